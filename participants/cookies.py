"""The names of our cookies. Over HTTPS each starts with `__Host-`, so no other host can set it."""

from django.conf import settings
from django.contrib.messages.storage.cookie import CookieStorage
from django.contrib.messages.storage.fallback import FallbackStorage
from django.contrib.messages.storage.session import SessionStorage
from django.http import HttpRequest


def named(name: str) -> str:
    """A cookie's full name on this installation."""
    return f"{settings.COOKIE_PREFIX}{name}"


class _NoticeCookie(CookieStorage):
    def __init__(self, request: HttpRequest) -> None:
        # Not on import: the commands that need no database have no settings for cookies.
        self.cookie_name = named("messages")
        super().__init__(request)


class Notices(FallbackStorage):
    """Django's store of one-time notices, whose cookie has no setting for its name."""

    storage_classes = (_NoticeCookie, SessionStorage)
