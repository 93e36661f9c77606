"""The reviewers of Draft B (protocol, A 10). Each is named for one revision, and sees only that."""

import re
from collections.abc import Iterable
from datetime import date
from email.utils import getaddresses

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from pydantic import RootModel

from comparisons import storage
from comparisons.conversation import required_text, staff
from comparisons.journey import ANSWER_WITHIN
from comparisons.models import Comparison, Review, ReviewApproval, Revision, Stage
from comparisons.parties import is_party
from comparisons.planning import FURTHEST
from comparisons.trail import REVIEWED
from jobs.tasks import queue_mail
from participants import accounts
from participants.access import require_staff
from participants.models import User
from reading.problems import InvalidInput, Problem
from reading.schema import Name, parse, quote
from records.audit import record
from records.changes import Change

MOST_REVIEWERS = 30
Person = tuple[str, str]
"""A name, which may be empty, and an e-mail address."""


def reviews_for(user: User) -> QuerySet[Review]:
    """The user's own tasks, newest first."""
    rows = Review.objects.filter(reviewer=user, removed=False).order_by("-pk")
    return rows.select_related("revision__comparison__institute", "approval")


def reviews_of(revision: Revision | None) -> list[Review]:
    """The reviews of a revision, without those that staff took back."""
    rows = Review.objects.filter(revision=revision, removed=False)
    return list(rows.select_related("reviewer", "approval")) if revision else []


def earlier_reviewers(comparison: Comparison) -> QuerySet[User]:
    """Those who have reviewed before, and could be named for this comparison's revision."""
    known = User.objects.filter(
        pk__in=Review.objects.filter(removed=False).values("reviewer"), is_active=True
    )
    named = [review.reviewer_id for review in reviews_of(comparison.latest_revision)]
    free = known.exclude(pk__in=named).exclude(role=User.Role.STAFF)
    return free.exclude(institute__in=comparison.laboratories)


def is_open(revision: Revision) -> bool:
    """Whether this revision is Draft B now."""
    comparison = revision.comparison
    return comparison.stage == Stage.DRAFT_B and comparison.latest_revision == revision


def is_readable(revision: Revision) -> bool:
    """A draft that was recalled or replaced is closed to its reviewers."""
    return is_open(revision) or hasattr(revision, "publication")


def approval_of(revision: Revision | None) -> tuple[date, str] | None:
    """The day and a reference for the report, once every named reviewer has approved."""
    reviews = reviews_of(revision)
    if not reviews or not all(review.approved for review in reviews):
        return None
    last = max(review.approval.created for review in reviews)
    who = "the named reviewer" if len(reviews) == 1 else f"the {len(reviews)} named reviewers"
    return timezone.localdate(last), f"review of Draft B by {who}"


def read_people(text: str) -> list[Person]:
    """Addresses as a mail program writes them: `Name <address>`, by line, comma or semicolon."""
    people = []
    for entry in filter(None, map(str.strip, text.replace(";", "\n").splitlines())):
        found = getaddresses([entry.strip(",")])
        # People leave out the quotes that a name like "Surname, Forename" needs.
        if one := re.fullmatch(r'([^@<>"]+)<([^<>]+)>,?', entry):
            found = [(one[1].strip(), one[2].strip())]
        if not found or any("@" not in address or " " in address for _, address in found):
            cause = f"{quote(entry)} is not an address like “Name <name@example.org>”"
            raise InvalidInput(Problem("Reviewers", cause, ("people",)))
        people += found
    return people


def _lock_open(revision: Revision) -> Revision:
    """A step and a review cannot interleave, so no approval arrives after a recall."""
    revision.comparison = storage.locked(revision.comparison_id)
    if not is_open(revision):
        raise InvalidInput(Problem(str(revision), "it is not Draft B now, so its review is closed"))
    return revision


@transaction.atomic
def name(
    comparison: Comparison, people: Iterable[Person], due: date | None = None, *, by: User
) -> list[Review]:
    """Send Draft B to these people. Whoever has no account is invited to one that only reviews.

    Naming somebody again moves their date.
    """
    require_staff(by)
    comparison, today = storage.locked(comparison.pk), timezone.localdate()
    revision, due = comparison.latest_revision, due or today + ANSWER_WITHIN
    if comparison.stage != Stage.DRAFT_B or not revision:
        raise InvalidInput(Problem("Reviewers", "they are named once Draft B is issued"))
    if not today <= due <= today + FURTHEST:
        cause = f"{due} lies {'in the past' if due < today else 'over ten years ahead'}"
        raise InvalidInput(Problem("Answer by", cause, ("due",)))
    distinct = {email.strip().lower(): (called, email.strip()) for called, email in people}
    if not 0 < len(distinct) <= MOST_REVIEWERS:
        cause = f"name at least one, and at most {MOST_REVIEWERS} at a time"
        raise InvalidInput(Problem("Reviewers", cause, ("people",)))
    return [_ask(revision, _account(comparison, *each, by), due, by) for each in distinct.values()]


def _account(comparison: Comparison, called: str, email: str, by: User) -> User:
    try:
        called = parse(RootModel[Name], called, lambda path: "Name").root if called else ""
        known = accounts.account_named(email)
        user = known or accounts.invite(email, name=called, role=User.Role.REVIEWER, by=by)
    except InvalidInput as refusal:
        cause = f"{quote(email)}: {str(refusal).rstrip('.')}"
        raise InvalidInput(Problem("Reviewers", cause, ("people",))) from None
    if obstacle := _unfit(comparison, user):
        raise InvalidInput(Problem("Reviewers", f"{user.email} {obstacle}", ("people",)))
    if known and known.is_invited:
        # The earlier link may have run out, or have been withdrawn.
        accounts.send_link(known, by=by)
    return user


def _unfit(comparison: Comparison, user: User) -> str | None:
    if not user.is_active:
        return "has a deactivated account"
    if user.is_staff:
        return "is of the pilot's staff, who wrote the report"
    if is_party(comparison, user):
        return f"is of {user.institute}, which takes part in this comparison"
    return None


def _ask(revision: Revision, reviewer: User, due: date, by: User) -> Review:
    review, _ = Review.objects.update_or_create(
        revision=revision, reviewer=reviewer, defaults={"due": due, "removed": False}
    )
    if not review.approved:
        _note(review, "Named", f"answer by {due}", by)
        text = f"{by} asks you to review Draft B, and to approve it or comment on it by {due}."
        if reviewer.is_invited:
            text += " First choose a password, with the link in your invitation."
        _tell_reviewer(review, "Please review Draft B", text)
    return review


@transaction.atomic
def remove(review: Review, *, by: User) -> None:
    """Take the task back, and the draft with it. An approval that was given stands.

    An unused invitation that was only for this task stops working.
    """
    require_staff(by)
    review = _fresh(review)
    if review.approved:
        raise InvalidInput(Problem(str(review), "it is approved, and an approval stands"))
    review.removed = True
    review.save(update_fields=["removed"])
    reads_another = any(is_readable(each.revision) for each in reviews_for(review.reviewer))
    if review.reviewer.role == User.Role.REVIEWER and not reads_another:
        accounts.withdraw_invitation(review.reviewer)
    _note(review, "Removed", "", by)
    _discharge(review, f"{by} no longer asks you to review this draft.")


def close(comparison: Comparison) -> None:
    """Before a step away from Draft B: tell those who still owe an answer."""
    if comparison.stage == Stage.DRAFT_B:
        for review in reviews_of(comparison.latest_revision):
            if not review.approved:
                _discharge(review, "The pilot has closed the review of this draft.")


def _discharge(review: Review, text: str) -> None:
    _mail(review, [review.reviewer], "No review needed", text, reverse("home"))


def _fresh(review: Review) -> Review:
    revision = _lock_open(review.revision)
    found = revision.reviews.filter(pk=review.pk, removed=False).first()
    if found is None:
        raise InvalidInput(Problem(str(review), "the pilot no longer asks for it"))
    return found


@transaction.atomic
def comment(review: Review, text: str, *, by: User) -> None:
    """The reviewer's comment to the pilot, or the pilot's reply."""
    if by != review.reviewer:
        require_staff(by)
    review = _fresh(review)
    text = review.comments.create(by=by, text=required_text(text, "Comment")).text
    if by == review.reviewer:
        _tell_staff(review, "A reviewer commented on Draft B", f"{by} writes:\n\n{text}")
    else:
        _tell_reviewer(review, "A reply on Draft B", f"{by} writes:\n\n{text}")


@transaction.atomic
def approve(review: Review, text: str = "", *, by: User) -> None:
    """Approve this revision, and no later one. `text` is a last comment."""
    if by != review.reviewer:
        raise PermissionDenied("Only the reviewer can approve.")
    review = _fresh(review)
    if obstacle := _unfit(review.revision.comparison, by):
        raise PermissionDenied(f"{by.email} {obstacle}.")
    if review.approved:
        if text.strip():
            comment(review, text, by=by)
        return
    told = f"{by} approved revision {review.revision.number}."
    if text.strip():
        told += f"\n\n{review.comments.create(by=by, text=required_text(text, 'Comment')).text}"
    ReviewApproval.objects.create(review=review)
    _note(review, "Approved", "", by)
    if approval_of(review.revision):
        comparison = review.revision.comparison
        page = settings.SITE_URL + reverse("comparisons:step", args=[comparison.pk, "publish"])
        told += f"\n\nEvery named reviewer has now approved. Publish the report:\n{page}"
        comparison.turn_since = timezone.now()
        comparison.save(update_fields=["turn_since"])
    _tell_staff(review, "A reviewer approved Draft B", told)


def _note(review: Review, what: str, detail: str, by: User) -> None:
    place = f"{review.revision}, {review.reviewer.email}"
    change = Change(place, "", ", ".join(filter(None, (what, detail))))
    record(review.revision.comparison, REVIEWED, [change], by=by)


def _tell_reviewer(review: Review, subject: str, text: str) -> None:
    _mail(review, [review.reviewer], subject, text, review.get_absolute_url())


def _tell_staff(review: Review, subject: str, text: str) -> None:
    page = reverse("comparisons:reviewers", args=[review.revision.comparison_id])
    _mail(review, staff(), subject, text, page)


def _mail(review: Review, readers: Iterable[User], subject: str, text: str, page: str) -> None:
    comparison, number = review.revision.comparison, review.revision.number
    body = f"{text}\n\nComparison: {comparison}, revision {number}\n{settings.SITE_URL}{page}\n"
    for reader in readers:
        queue_mail(reader.email, f"BIPM.QM-K1, {comparison}: {subject}", body)
