"""The browsers in which someone is logged in, and for how long."""

import time
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from django.conf import settings
from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.models import Session
from django.http import HttpRequest
from django.utils import timezone
from django.utils.crypto import salted_hmac

from participants.addresses import address_of
from participants.models import User


@dataclass(frozen=True)
class Login:
    """One browser in which an account is logged in."""

    key: str
    address: str
    started: datetime
    seen: datetime

    @property
    def handle(self) -> str:
        """Names it in a page. The key itself would let its reader take the login over."""
        return salted_hmac("login handle", self.key, algorithm="sha256").hexdigest()[:20]


def note_start(request: HttpRequest, **signal: Any) -> None:
    """Note when and from where a login began."""
    now = time.time()
    request.session.update({"started": now, "seen": now, "address": address_of(request)})


def note_activity(request: HttpRequest) -> None:
    """Note that the login is still in use."""
    # Noting each request would make every page a write to the database.
    if time.time() - request.session["seen"] > settings.LOGIN_IDLE_S / 100:
        request.session["seen"] = time.time()


def has_lapsed(started: float, seen: float) -> bool:
    """Whether a login has been idle for too long, or has lasted too long in all."""
    now = time.time()
    return now - seen > settings.LOGIN_IDLE_S or now - started > settings.LOGIN_LONGEST_S


def logins_of(user: User) -> list[Login]:
    """Latest activity first."""
    logins = [
        Login(key, data["address"], _moment(data["started"]), _moment(data["seen"]))
        for key, data in _sessions_of(user)
        if not has_lapsed(data.get("started", 0), data.get("seen", 0))
    ]
    return sorted(logins, key=lambda login: login.seen, reverse=True)


def end_sessions(user: User, *, keep: str | None = None) -> None:
    """End an account's logins, apart from the one with the key `keep`."""
    Session.objects.filter(pk__in=[key for key, _ in _sessions_of(user) if key != keep]).delete()


def end_session(login: Login) -> None:
    Session.objects.filter(pk=login.key).delete()


def end_all_sessions() -> None:
    """End every login of every account."""
    Session.objects.all().delete()


def _sessions_of(user: User) -> Iterator[tuple[str, dict[str, Any]]]:
    # Django does not index sessions by user. There are few: only a right password makes one.
    for session in Session.objects.filter(expire_date__gt=timezone.now()):
        if (data := session.get_decoded()).get(SESSION_KEY) == str(user.pk):
            yield session.pk, data


def _moment(unix_time: float) -> datetime:
    return datetime.fromtimestamp(unix_time, UTC)
