"""`Idempotency-Key`: a program that lost an answer can send its POST again, and nothing doubles.

It follows the IETF's draft "The Idempotency-Key HTTP Header Field", except that a repeat which
overtakes the first request waits for it. Only a success is kept, so a refused request can be
mended and sent under the same key.
"""

import hashlib
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django.core.exceptions import RequestDataTooBig
from django.db import transaction
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils import timezone
from django.utils.deprecation import MiddlewareMixin
from rest_framework.exceptions import APIException
from rest_framework.response import Response

from participants import limits
from participants.models import User
from records.models import KeptAnswer

HEADER = "Idempotency-Key"
LONGEST_KEY = 255
KEPT_FOR = timedelta(days=7)
_KEPT_HEADERS = ("Content-Type", "Content-Disposition", "Location", "ETag", "Retry-After")


class RepeatedPosts(MiddlewareMixin):
    """It calls the view itself, and so must be the last middleware that looks at a view."""

    def process_view(
        self, request: HttpRequest, view: Any, args: Any, kwargs: Any
    ) -> HttpResponse | None:
        """Step in only for a POST to the API that has the header and a known sender."""
        key, route = request.headers.get(HEADER), request.resolver_match
        if key is None or request.method != "POST" or not (route and "api" in route.namespaces):
            return None
        door = view.cls(**view.initkwargs)
        try:
            asked = hashlib.sha256(f"{request.get_full_path()}\n".encode() + request.body)
            api_request = door.initialize_request(request)
            user = api_request.user
        except (APIException, RequestDataTooBig):
            # The view refuses these in its own words.
            return None
        if not isinstance(user, User):
            return None
        key = key.strip().strip('"')
        if not (0 < len(key) <= LONGEST_KEY and key.isprintable()):
            detail = f"{HEADER}: it must have 1 to {LONGEST_KEY} printable characters."
            return JsonResponse({"detail": detail}, status=400)
        KeptAnswer.objects.filter(created__lt=timezone.now() - KEPT_FOR).delete()
        return _once(user, key, asked.hexdigest(), lambda: view(request, *args, **kwargs))


@transaction.atomic
def _once(user: User, key: str, asked: str, answer: Callable[[], HttpResponse]) -> HttpResponse:
    """One transaction holds the work and its answer, so a crash keeps both or neither."""
    # Of two requests at once, the later waits here for the earlier one's row.
    kept, first = KeptAnswer.objects.get_or_create(by=user, key=key, defaults={"request": asked})
    if not first:
        try:
            limits.count("api", user.pk)
        except limits.TooOften as refusal:
            wait = {"Retry-After": refusal.wait_s}
            return JsonResponse({"detail": str(refusal)}, status=429, headers=wait)
        if kept.request != asked:
            detail = f"This {HEADER} was used for another request. Give each request its own."
            return JsonResponse({"detail": detail}, status=422)
        headers = kept.headers | {"Idempotent-Replayed": "true"}
        return HttpResponse(bytes(kept.content), status=kept.status, headers=headers)
    response = answer()
    if isinstance(response, Response):
        response.render()
    if response.status_code >= 300:
        kept.delete()
        return response
    kept.status, kept.content = response.status_code, response.content
    kept.headers = {name: response[name] for name in _KEPT_HEADERS if name in response}
    kept.save()
    return response
