"""An account's life: invited, changed, given a password, deactivated.

`by=None` is the server's administrator, at the command line.
"""

import uuid
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from jobs.models import Job
from jobs.queue import jobs_under
from participants import actions, events, second_factor
from participants.access import require_staff
from participants.models import Institute, User
from participants.notices import announce
from participants.sessions import Login, end_session, end_sessions
from participants.tasks import send_password_link
from participants.tokens import revoke_token
from reading.problems import InvalidInput, Problem
from records.changes import Conflict, changes, fingerprint


def account_named(email: str) -> User | None:
    """The account with this address, in whatever case it is written."""
    return User.objects.filter(email__iexact=email.strip()).first()


@transaction.atomic
def register(
    email: str,
    *,
    name: str = "",
    role: str = User.Role.PARTICIPANT,
    institute: Institute | None = None,
    by: User | None,
) -> User:
    """An account with no password yet."""
    if by:
        require_staff(by)
    user = User(email=email.strip(), name=name, role=role, institute=institute)
    user.set_unusable_password()
    _check(user)
    user.save()
    events.account_changed(user, actions.CREATED, *changes(None, details_of(user)), by=by)
    return user


@transaction.atomic
def invite(email: str, *, by: User, **details: Any) -> User:
    """Create an account, and mail it the link at which to choose a password."""
    user = register(email, by=by, **details)
    send_link(user, by=by)
    return user


@transaction.atomic
def send_link(user: User, *, by: User | None) -> None:
    """E-mail the invitation or, to someone who has a password, a link to choose another."""
    if not user.is_active:
        raise InvalidInput(Problem("", "This account is deactivated. Reactivate it first."))
    what = "Invitation" if user.is_invited else "Link for a new password"
    key = f"password-link:{user.pk}:{uuid.uuid4()}"
    send_password_link.enqueue(key, f"{what} to {user.email}", account=user.pk, sender=by and by.pk)
    action = actions.INVITED if user.is_invited else actions.LINK_REQUESTED
    events.account_changed(user, action, by=by)


def withdraw_invitation(user: User) -> None:
    """Make the links of an unused invitation stop working. An account in use is left alone."""
    if user.is_invited:
        # A link is signed with the stored password, and this makes a new random one.
        user.set_unusable_password()
        user.save(update_fields=["password"])


def latest_link_job(user: User) -> Job | None:
    """The job of the last such mail, which shows whether it was sent."""
    return jobs_under(f"password-link:{user.pk}:").order_by("pk").last()


@transaction.atomic
def update(user: User, *, by: User, seen: str | None = None, **details: Any) -> None:
    """Change `email`, `name`, `role` or `institute`. Anyone may change their own name.

    `seen` is the fingerprint of the details as they were shown.
    """
    if user != by or set(details) != {"name"}:
        require_staff(by)
    user = User.objects.select_for_update().get(pk=user.pk)
    before, email = details_of(user), user.email
    for field, value in details.items():
        setattr(user, field, value)
    if not (differences := changes(before, details_of(user))):
        return
    if seen not in (None, fingerprint(before)):
        raise Conflict(differences)
    if user == by and user.role != by.role:
        raise _refusal("role", "You cannot change your own role. Ask a colleague.")
    if user.email != email and not user.is_invited:
        # Whoever could change the address could then reset the password, and act as this person.
        raise _refusal("email", "An account in use keeps its address. Invite the new address.")
    _check(user)
    user.save(update_fields=list(details))
    events.account_changed(user, actions.CHANGED, *differences, by=by)
    if user.email != email and user.is_active:
        send_link(user, by=by)


@transaction.atomic
def set_password(user: User, password: str, *, keep_session: str | None = None) -> None:
    """The password must have passed the validators."""
    first = user.is_invited
    user.set_password(password)
    user.save(update_fields=["password"])
    end_sessions(user, keep=keep_session)
    if first:
        events.account_changed(user, actions.FIRST_PASSWORD, by=user)
    else:
        announce(user, actions.PASSWORD_CHANGED, by=user)


@transaction.atomic
def deactivate(user: User, *, by: User) -> None:
    """Shut every way in. The account stays, since the audit trail names it."""
    _require_colleague(user, by)
    # Otherwise reactivation would revive it.
    withdraw_invitation(user)
    if User.objects.filter(pk=user.pk, is_active=True).update(is_active=False):
        end_sessions(user)
        for token in user.tokens.all():
            revoke_token(token, by=by)
        events.account_changed(user, actions.DEACTIVATED, by=by)


@transaction.atomic
def reactivate(user: User, *, by: User) -> None:
    """Let a deactivated account log in again. Staff only."""
    require_staff(by)
    if User.objects.filter(pk=user.pk, is_active=False).update(is_active=True):
        events.account_changed(user, actions.REACTIVATED, by=by)


def reset_second_factor(user: User, *, by: User) -> None:
    """Remove the second factor of someone else, who has lost it."""
    _require_colleague(user, by)
    second_factor.remove(user, by=by)


@transaction.atomic
def log_out_everywhere(user: User, *, by: User | None, keep_session: str | None = None) -> None:
    """End an account's logins, apart from `keep_session`. Only staff end another's."""
    if by and by != user:
        require_staff(by)
    end_sessions(user, keep=keep_session)
    action = actions.OTHERS_LOGGED_OUT if keep_session else actions.LOGGED_OUT
    events.account_changed(user, action, by=by)


@transaction.atomic
def end_login(user: User, login: Login) -> None:
    """`login` is one of the user's own, from `logins_of`."""
    end_session(login)
    events.account_changed(user, actions.LOGIN_ENDED, by=user)


def _require_colleague(user: User, by: User) -> None:
    require_staff(by)
    if user == by:
        raise InvalidInput(Problem("", "You cannot do this to your own account. Ask a colleague."))


def details_of(user: User) -> dict[str, str]:
    """The editable details by their labels, as the audit trail records them."""
    return {
        "E-mail address": user.email,
        "Name": user.name,
        "Role": user.get_role_display(),
        "Institute": str(user.institute or ""),
    }


def _check(user: User) -> None:
    if (other := account_named(user.email)) and other != user:
        among = "among the reviewers" if other.only_reviews else "among the pilot's staff"
        where = f"at {other.institute}" if other.institute else among
        state = "an" if other.is_active else "a deactivated"
        raise _refusal("email", f"{other.email} already has {state} account {where}.")
    if user.only_reviews and user.institute:
        raise _refusal("institute", "A reviewer has no institute. A participant can review too.")
    if user.role == User.Role.PARTICIPANT and not user.institute:
        raise _refusal("institute", "A participant needs an institute.")
    if not user.is_staff and user.institute and user.institute.is_pilot:
        # A participant sees its institute's work, and the pilot's includes the reference.
        raise _refusal("institute", f"{user.institute} is the pilot: its people are staff.")
    try:
        user.clean_fields()
    except ValidationError as error:
        field, causes = next(iter(error.message_dict.items()))
        raise _refusal(field, causes[0]) from None


def _refusal(field: str, cause: str) -> InvalidInput:
    return InvalidInput(Problem("", cause, (field,)))
