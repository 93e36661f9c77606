from typing import TYPE_CHECKING

from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from participants import costly, limits
from participants.addresses import network_of

if TYPE_CHECKING:
    from rest_framework.views import APIView


class SharedThrottle(BaseThrottle):
    """Counts by account, so that colleagues behind one address do not share an allowance."""

    wait_s = 0

    def allow_request(self, request: Request, view: "APIView") -> bool:
        """Count the request against its account, or else against its network."""
        try:
            limits.count("api", request.user.pk or network_of(request))
            costly.count_if_costly(request._request, request.user.pk)
        except limits.TooOften as refusal:
            self.wait_s = refusal.wait_s
            return False
        return True

    def wait(self) -> int:
        return self.wait_s
