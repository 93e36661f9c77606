"""A final report whose seal cannot be made: the fault is the server's, so the answer is 503."""

import logging
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin
from rest_framework.response import Response

from records.seals import SealError

log = logging.getLogger(__name__)

NOT_ISSUED = "The report cannot be sealed, so it has not been issued yet."


def _told(error: SealError, user: object) -> str:
    """The cause may name the server's files, and anybody may ask for a final report."""
    log.error("%s %s", NOT_ISSUED, error)
    return f"{NOT_ISSUED} {error}" if getattr(user, "is_staff", False) else NOT_ISSUED


class UnsealedPages(MiddlewareMixin):
    """Answers a `SealError` on any page."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, SealError):
            return None
        context = {"title": "Not issued yet", "text": _told(error, request.user)}
        return render(request, "participants/wait.html", context, status=503)


def refuse(error: Exception, context: dict[str, Any]) -> Response | None:
    """The API's handler of exceptions. An upload of a bad key stays the sender's fault."""
    # That module can only be imported after the API's views, and middleware is loaded before them.
    from reading.web import api

    request = context["request"]
    if isinstance(error, SealError) and request.method in ("GET", "HEAD"):
        return Response({"detail": _told(error, request.user)}, status=503)
    return api.refuse(error, context)
