"""A form sent after its login has ended is offered again, so that nothing typed is lost."""

from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import escape_leading_slashes
from django.views.decorators.http import require_safe

from participants.models import User

LAPSED = "lapsed"
"""In a session: whose login ran out in this browser."""
_HELD = "held"


def hold(request: HttpRequest) -> None:
    """Keep the form until the same person has logged in again."""
    if LAPSED in request.session and (form := _form_of(request)):
        request.session[_HELD] = form


def awaits(request: HttpRequest, user: User) -> bool:
    """At a login: whether a form is held for `user`. One held for someone else is dropped."""
    if request.session.pop(LAPSED, None) != user.pk:
        request.session.pop(_HELD, None)
    return _HELD in request.session


@require_safe
def unsaved(request: HttpRequest) -> HttpResponse:
    """Offer the held form, once."""
    if not (form := request.session.pop(_HELD, None)):
        return redirect("home")
    return render(request, "participants/unsaved.html", {"held": form})


@login_not_required
def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    """The CSRF check failed, as it does in every open tab after a new login."""
    # Only a browser can set this header. Another site's form is never offered for sending.
    ours = request.headers.get("Sec-Fetch-Site") == "same-origin"
    form = _form_of(request) if ours and request.user.is_authenticated else None
    return render(request, "participants/unsaved.html", {"held": form}, status=403)


def _form_of(request: HttpRequest) -> dict[str, Any] | None:
    if request.method != "POST" or request.headers.get("Sec-Fetch-Mode", "navigate") != "navigate":
        return None
    if request.FILES or any("password" in name for name in request.POST):
        return None
    fields = [
        (name, value)
        for name, values in request.POST.lists()
        for value in values
        if name != "csrfmiddlewaretoken"
    ]
    action = escape_leading_slashes(request.get_full_path())
    return {"action": action, "fields": fields} if fields else None
