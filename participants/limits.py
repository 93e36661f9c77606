"""Limits on how often something may be tried. `settings.LIMITS` names them."""

import math
import time

from django.conf import settings
from django.db import connection
from django.db.models import F
from django.utils.crypto import salted_hmac

from participants.models import Tally

# One statement, so that simultaneous tries on several servers are each counted.
_COUNT = """
    INSERT INTO participants_tally AS tally (name, tries, ends) VALUES (%(name)s, 1, %(ends)s)
    ON CONFLICT (name) DO UPDATE SET
        tries = CASE WHEN tally.ends > %(now)s THEN tally.tries + 1 ELSE 1 END,
        ends = CASE WHEN tally.ends > %(now)s THEN tally.ends ELSE excluded.ends END
    RETURNING tries, ends
"""


class TooOften(Exception):
    """A limit was reached. `wait_s` says when the next attempt is allowed."""

    def __init__(self, limit: str, wait_s: int) -> None:
        self.limit, self.wait_s = limit, wait_s
        minutes = math.ceil(wait_s / 60)
        wait = "a minute" if minutes == 1 else f"{minutes} minutes"
        super().__init__(f"There have been too many attempts. Try again in {wait}.")


def count(limit: str, who: object) -> None:
    """Count one try, or raise `TooOften`. Call it outside any transaction that may roll back."""
    most, period_s = settings.LIMITS[limit]
    now = int(time.time())
    with connection.cursor() as cursor:
        cursor.execute(_COUNT, {"name": _name(limit, who), "now": now, "ends": now + period_s})
        [(tries, ends)] = cursor.fetchall()
    if tries > most:
        raise TooOften(limit, ends - now)


def refund(limit: str, who: object) -> None:
    """Take back a try that proved right.

    Counting only after a failure would let any number of simultaneous guesses through.
    """
    Tally.objects.filter(name=_name(limit, who), tries__gt=0).update(tries=F("tries") - 1)


def forget_ended() -> None:
    """Delete the counts whose time is over."""
    Tally.objects.filter(ends__lte=time.time()).delete()


def _name(limit: str, who: object) -> str:
    # Keyed, since people do type their password into the box for the e-mail address.
    return salted_hmac(limit, repr(who), algorithm="sha256").hexdigest()
