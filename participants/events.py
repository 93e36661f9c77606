"""Security events. Each is one line of JSON in the log; a change to an account is audited too."""

import json
import logging

from django.db import transaction
from django.http import HttpRequest

from participants.addresses import address_of
from participants.models import User
from records import audit
from records.changes import Change

_log = logging.getLogger("qmk1.security")


def log(event: str, request: HttpRequest | None = None, **facts: object) -> None:
    """Accounts are named by number. The query string is left out: a link's key travels there."""
    where = {"address": address_of(request), "path": request.path[:200]} if request else {}
    _log.info(json.dumps({"event": event, **facts, **where}))


def account_changed(user: User, action: str, *changes: Change, by: User | None) -> None:
    """Record the change in the audit trail, and log it once it is committed."""
    audit.record(user, action, changes or [Change("", "", "")], by=by)
    transaction.on_commit(lambda: log(action, account=user.pk, by=by and by.pk))
