"""API tokens: made, recognised and revoked."""

import hashlib
import secrets
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from participants import actions, events
from participants.models import ApiToken, User
from records.changes import Change

PREFIX = "qmk1_"
"""Lets a scanner for leaked secrets know a token when it sees one."""


def digest(secret: str) -> str:
    """A plain hash is enough for a random secret of 112 bits or more (ASVS 5.0, 6.5.2)."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


@transaction.atomic
def create_token(user: User, name: str, *, read_only: bool = False, days: int = 90) -> str:
    """The token itself, which cannot be had again."""
    secret = PREFIX + secrets.token_hex(32)
    token = ApiToken.objects.create(
        user=user,
        name=name,
        digest=digest(secret),
        ending=secret[-4:],
        read_only=read_only,
        expires=timezone.now() + timedelta(days=days),
    )
    kind = "read only" if read_only else "read and write"
    events.account_changed(user, actions.TOKEN_CREATED, Change(str(token), "", kind), by=user)
    return secret


@transaction.atomic
def revoke_token(token: ApiToken, *, by: User | None) -> None:
    """Delete the token, and record that in the account's audit trail."""
    events.account_changed(token.user, actions.TOKEN_REVOKED, Change(str(token), "", ""), by=by)
    token.delete()


def find_token(secret: str) -> ApiToken | None:
    """The token of an active account that has this secret. It may have expired."""
    tokens = ApiToken.objects.select_related("user__second_factor")
    return tokens.filter(digest=digest(secret), user__is_active=True).first()


def note_use(token: ApiToken) -> None:
    """Note the day of use. This writes at most once a day."""
    today = timezone.now().date()
    ApiToken.objects.filter(pk=token.pk).exclude(last_used=today).update(last_used=today)
