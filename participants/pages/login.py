"""Logging in: the password, then the code of a second factor."""

import time

from django.contrib import auth, messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from participants import events, logins
from participants.forms import CodeForm, LoginForm, posted, refusals_on, status_of
from participants.models import User
from participants.pages import unsaved
from participants.second_factor import WRONG_CODE

_AWAITED = "awaiting code"
_CODE_WITHIN_S = 600


@login_not_required
def login(request: HttpRequest) -> HttpResponse:
    """The password. A refusal does not say whether the account exists."""
    form = LoginForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            if user := logins.check_password(request, **form.cleaned_data):
                return admit(request, user)
            form.add_error(None, "This e-mail address and password do not match an account.")
    context = {"form": form, "lapsed": unsaved.LAPSED in request.session}
    return render(request, "participants/login.html", context, status=status_of(form))


def admit(request: HttpRequest, user: User) -> HttpResponse:
    """Go on with someone who has shown the password, or has just chosen it."""
    target = request.GET.get("next", "")
    if not (target.startswith("/") and url_has_allowed_host_and_scheme(target, None)):
        target = reverse("home")
    if not user.has_second_factor:
        return _enter(request, user, target)
    request.session.cycle_key()
    request.session[_AWAITED] = {
        "user": user.pk,
        "password": user.get_session_auth_hash(),
        "until": time.time() + _CODE_WITHIN_S,
        "target": target,
    }
    return redirect("participants:login_code")


@login_not_required
def login_code(request: HttpRequest) -> HttpResponse:
    """The code, which must follow the right password within ten minutes."""
    awaited = request.session.get(_AWAITED, {"user": 0})
    user = User.objects.filter(pk=awaited["user"], is_active=True).first()
    if not (
        user
        and user.has_second_factor
        and awaited["password"] == user.get_session_auth_hash()
        and awaited["until"] > time.time()
    ):
        messages.info(request, "Give your password first, and the code within ten minutes.")
        return redirect("participants:login")
    form = CodeForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            if logins.check_code(request, user, form.cleaned_data["code"]):
                del request.session[_AWAITED]
                return _enter(request, user, awaited["target"])
            form.add_error("code", WRONG_CODE)
    return render(request, "participants/login_code.html", {"form": form}, status=status_of(form))


@login_not_required
@require_POST
def logout(request: HttpRequest) -> HttpResponse:
    if request.user.is_authenticated:
        events.log("Logged out", request, account=request.user.pk)
    auth.logout(request)
    return redirect("participants:login")


def _enter(request: HttpRequest, user: User, target: str) -> HttpResponse:
    response = redirect("participants:unsaved" if unsaved.awaits(request, user) else target)
    logins.log_in(request, user, response)
    return response
