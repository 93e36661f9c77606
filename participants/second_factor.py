"""Codes from an authenticator app (TOTP, RFC 6238), and recovery codes for when it is lost."""

import textwrap
import time

import pyotp
from django.conf import settings
from django.db import transaction
from django.utils.crypto import constant_time_compare

from participants import actions
from participants.models import RecoveryCode, SecondFactor, User
from participants.notices import announce
from participants.sessions import end_sessions
from participants.tokens import digest
from reading.problems import InvalidInput, Problem

STEP_S = 30
RECOVERY_CODES = 10
WRONG_CODE = "This code is wrong, or has been used. Wait for the app's next code and try again."


def is_required(user: User) -> bool:
    """Whether this installation demands a second factor of this account."""
    rule = settings.SECOND_FACTOR
    return rule == "everyone" or (rule == "staff" and user.is_staff)


def is_owed(user: User) -> bool:
    """Until it is set up, such a user can do nothing else, by page or by API."""
    return is_required(user) and not user.has_second_factor


def step_of(seed: str, code: str) -> int | None:
    """The step that gives `code`: the present one, or a neighbour for a clock that is off."""
    now, generator = int(time.time()) // STEP_S, pyotp.HOTP(seed)
    steps = (now - 1, now, now + 1)
    return next((s for s in steps if constant_time_compare(generator.at(s), _plain(code))), None)


@transaction.atomic
def enable(user: User, seed: str, code: str, *, keep_session: str | None = None) -> list[str]:
    """Turn it on once `code` shows that the app has the seed. Returns the recovery codes."""
    if (step := step_of(seed, code)) is None:
        raise InvalidInput(Problem("", WRONG_CODE, ("code",)))
    factor, created = SecondFactor.objects.get_or_create(
        user=user, defaults={"seed": seed, "last_step": step}
    )
    if not created:
        raise InvalidInput(Problem("", "This account already has a second factor."))
    end_sessions(user, keep=keep_session)
    announce(user, actions.FACTOR_SET_UP, by=user)
    return _new_recovery_codes(factor)


@transaction.atomic
def remove(user: User, *, by: User | None, keep_session: str | None = None) -> None:
    """Remove the second factor, end the other logins, and tell the owner."""
    if SecondFactor.objects.filter(user=user).delete()[0]:
        end_sessions(user, keep=keep_session)
        announce(user, actions.FACTOR_REMOVED, by=by)


@transaction.atomic
def renew_recovery_codes(user: User) -> list[str]:
    """New codes in place of the old ones. The owner is told."""
    announce(user, actions.CODES_RENEWED, by=user)
    return _new_recovery_codes(user.second_factor)


@transaction.atomic
def spend_code(user: User, code: str) -> bool:
    """Whether `code` is right. It is then used up, even against a simultaneous request."""
    factor = user.second_factor
    # A recovery code is tried first: it needs no seed, and so works even if that cannot be read.
    # Base 32 has no 0, 1 or 8, so these are misread letters.
    recovery_code = _plain(code).translate(str.maketrans("018", "OIB"))
    if factor.recovery_codes.filter(digest=digest(recovery_code)).delete()[0]:
        announce(user, actions.CODE_USED, by=user)
        return True
    step = step_of(factor.seed, code)
    if step is None:
        return False
    unspent = SecondFactor.objects.filter(pk=factor.pk, last_step__lt=step)
    return bool(unspent.update(last_step=step))


def _new_recovery_codes(factor: SecondFactor) -> list[str]:
    # 28 characters of base 32 are 140 bits.
    codes = [pyotp.random_base32()[:28] for _ in range(RECOVERY_CODES)]
    factor.recovery_codes.all().delete()
    RecoveryCode.objects.bulk_create(RecoveryCode(factor=factor, digest=digest(c)) for c in codes)
    return ["-".join(textwrap.wrap(code, 4)) for code in codes]


def _plain(code: str) -> str:
    return "".join(filter(str.isalnum, code)).upper()
