"""Tokens for programs, and the login cookie for browsers."""

from typing import Any

from drf_spectacular.authentication import SessionScheme
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication, SessionAuthentication
from rest_framework.exceptions import AuthenticationFailed, PermissionDenied
from rest_framework.permissions import SAFE_METHODS, AllowAny
from rest_framework.request import Request

from participants import second_factor, tokens
from participants.models import ApiToken, User
from participants.reviewers import keep_to_reviews


class TokenAuthentication(BaseAuthentication):
    """`Authorization: Bearer qmk1_…`, or `Token` in place of `Bearer`."""

    def authenticate(self, request: Request) -> tuple[User, ApiToken] | None:
        """None if the request has no token. One that is unknown or has expired is refused."""
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() not in ("bearer", "token"):
            return None
        if (token := tokens.find_token(secret.strip())) is None:
            raise AuthenticationFailed("This token is not known. It may have been revoked.")
        if token.expired:
            raise AuthenticationFailed(f"This token expired on {token.expires:%Y-%m-%d}.")
        # Refused here, not in a permission class, which a view could replace and so forget.
        if token.read_only and request.method not in SAFE_METHODS:
            raise PermissionDenied("This token may only read.")
        _admit(request, token.user)
        tokens.note_use(token)
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return 'Bearer realm="qmk1"'


class CookieAuthentication(SessionAuthentication):
    """A browser's login, held to the same conditions as a token."""

    def authenticate(self, request: Request) -> tuple[Any, Any] | None:
        if found := super().authenticate(request):
            _admit(request, found[0])
        return found


def _admit(request: Request, user: User) -> None:
    if second_factor.is_owed(user):
        raise PermissionDenied("This account needs a second factor. Log in and set one up.")
    if user.only_reviews and not _is_public(request):
        keep_to_reviews(request._request, user)


def _is_public(request: Request) -> bool:
    view = (request.parser_context or {})["view"]
    return all(isinstance(each, AllowAny) for each in view.get_permissions())


class TokenScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    """Describes the token in the OpenAPI schema."""

    target_class = TokenAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: object) -> dict[str, str]:
        return {
            "type": "http",
            "scheme": "bearer",
            "description": "Create a token under Account, API tokens. Send it as "
            "`Authorization: Bearer qmk1_…`; `Token` in place of `Bearer` works too. A token has "
            "its owner's permissions until it expires. A read-only one cannot POST, PUT or DELETE.",
        }


class CookieScheme(SessionScheme):  # type: ignore[no-untyped-call]
    """Describes the login cookie in the OpenAPI schema."""

    target_class = "participants.api.authentication.CookieAuthentication"
