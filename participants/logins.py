"""Checking passwords and codes, within the limits on guessing."""

import secrets
from collections.abc import Callable
from typing import TypeVar

from django.conf import settings
from django.contrib import auth
from django.http import HttpRequest, HttpResponse

from participants import accounts, cookies, events, limits, second_factor
from participants.addresses import network_of
from participants.models import User

Verdict = TypeVar("Verdict")

_KNOWN_FOR_S = 365 * 86_400


def check_password(request: HttpRequest, email: str, password: str) -> User | None:
    """The user, if the password is right. Raises `TooOften`, known address or not."""
    account = accounts.account_named(email)
    who, network = account.pk if account else email.casefold(), network_of(request)
    # A browser that has logged in before has a count of its own, so that guessing from elsewhere
    # cannot lock its owner out.
    mark = request.get_signed_cookie(_cookie(), None, _salt(account), max_age=_KNOWN_FOR_S)
    counts: dict[str, object] = (
        {"login from a known browser": mark}
        if account and mark
        else {
            "login from an address": network,
            "login to an account from an address": (who, network),
            "login to an account": who,
        }
    )

    def authenticate() -> User | None:
        return auth.authenticate(request, username=email, password=password)

    return _guess(request, account, "password", counts, authenticate)


def confirm_password(request: HttpRequest, user: User, password: str) -> bool:
    """For someone who is logged in, before a change to how they log in."""
    counts: dict[str, object] = {"password asked again": user.pk}
    return _guess(request, user, "password", counts, lambda: user.check_password(password))


def check_code(request: HttpRequest, user: User, code: str) -> bool:
    """Whether the code is right. A right one is used up, and a wrong one is counted."""
    counts: dict[str, object] = {"second factor": user.pk}
    return _guess(request, user, "code", counts, lambda: second_factor.spend_code(user, code))


def request_reset(request: HttpRequest, email: str) -> None:
    """Nothing tells the caller whether the address has an account."""
    limits.count("reset from an address", network_of(request))
    limits.count("reset of an account", email.casefold())
    user = accounts.account_named(email)
    events.log("Password reset asked for", request, account=user and user.pk)
    # Databases match some other letters to "i" or "s", and each such spelling has its own count.
    if user and user.is_active and user.email.casefold() == email.casefold():
        accounts.send_link(user, by=None)


def log_in(request: HttpRequest, user: User, response: HttpResponse) -> None:
    """Start the session of someone who has shown every factor, and mark the browser as known."""
    auth.login(request, user)
    # Django keeps the key when the same user logs in again.
    request.session.cycle_key()
    events.log("Logged in", request, account=user.pk, second_factor=user.has_second_factor)
    response.set_signed_cookie(
        _cookie(),
        secrets.token_hex(16),
        _salt(user),
        max_age=_KNOWN_FOR_S,
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Strict",
    )
    request.session.clear_expired()
    limits.forget_ended()


def _guess(
    request: HttpRequest,
    user: User | None,
    secret: str,
    counts: dict[str, object],
    check: Callable[[], Verdict],
) -> Verdict:
    try:
        for limit, who in counts.items():
            limits.count(limit, who)
    except limits.TooOften as refusal:
        events.log("Too many attempts", request, account=user and user.pk, limit=refusal.limit)
        raise
    if verdict := check():
        for limit, who in counts.items():
            limits.refund(limit, who)
    else:
        events.log(f"Wrong {secret}", request, account=user and user.pk)
    return verdict


def _cookie() -> str:
    return cookies.named("browser")


def _salt(user: User | None) -> str:
    # Whoever once had the password must not keep its marks, each with an allowance of guesses.
    return f"known browser {user and (user.pk, user.password)}"
