"""Leads back to a comparison from the pages of the registers, which know nothing of it.

A cookie holds the number of the comparison that was last open. Going home forgets it.
"""

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from comparisons.access import comparisons_for
from comparisons.models import Comparison
from participants.cookies import named
from participants.models import User

_COOKIE = "comparison"
_ELSEWHERE = ("dioxide", "calibrations")
"""These are other work, to which no comparison leads."""


def remember(response: HttpResponse, comparison: Comparison) -> HttpResponse:
    """Note in a cookie which comparison the user was last on."""
    response.set_cookie(
        named(_COOKIE),
        str(comparison.pk),
        path=settings.SESSION_COOKIE_PATH,
        secure=bool(settings.SESSION_COOKIE_SECURE),
        httponly=True,
        samesite="Lax",
    )
    return response


def forget(request: HttpRequest, response: HttpResponse) -> HttpResponse:
    """Drop that cookie, since the user has left the comparison."""
    if named(_COOKIE) in request.COOKIES:
        response.delete_cookie(named(_COOKIE), path=settings.SESSION_COOKIE_PATH, samesite="Lax")
    return response


def left_behind(request: HttpRequest) -> Comparison | None:
    """The comparison that the user came from, if it is theirs to see."""
    number, route = request.COOKIES.get(named(_COOKIE), ""), request.resolver_match
    if not (number.isascii() and number.isdigit() and len(number) < 19):
        return None
    if not route or route.namespace in _ELSEWHERE or route.view_name == "home":
        return None
    if not isinstance(request.user, User):
        return None
    return comparisons_for(request.user).filter(pk=int(number)).first()
