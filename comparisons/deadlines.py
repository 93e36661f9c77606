"""What is due, from whom and by when, and the reminders of it."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime

from django.conf import settings
from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.urls import reverse
from django.utils import timezone

from comparisons import journey, storage
from comparisons.access import OPEN
from comparisons.conversation import participants_of, staff
from comparisons.journey import ANSWER_WITHIN
from comparisons.models import (
    Awaited,
    Comparison,
    DateRequest,
    Return,
    Review,
    Revision,
    Side,
    Stage,
)
from comparisons.parties import confirmed_by, yet_to_accept
from jobs.tasks import queue_mail
from participants.models import User

WARNED_DAYS = 7
"""The first reminder goes out so many days ahead."""
FORGOTTEN_DAYS = 28
"""What has been late for longer, say when qmk1 is upgraded, is only listed."""

_WAITS = {
    (Side.PILOT, Stage.SUBMITTED): "Review the data, and issue Draft A",
    (Side.PILOT, Stage.DRAFT_A): "Act on the answer to Draft A",
    (Side.PILOT, Stage.DRAFT_B): "Have Draft B approved, and publish it",
    (Side.PARTICIPANT, Stage.DRAFT_A): "Accept Draft A, or ask for changes",
    (Side.PARTICIPANT, Stage.ENTRY): "Submit the data again",
}


@dataclass(frozen=True)
class Deadline:
    """One thing that one side of a comparison must do by a given day."""

    comparison: Comparison
    day: date
    code: str
    task: str
    side: str
    """A `Side`, or "reviewer"."""
    review: Review | None = None

    @property
    def by_protocol(self) -> bool:
        """Whether it is one of the six-week limits. Any other is only an expectation."""
        return self.code in (Awaited.SHIPPING, Awaited.SECOND)

    @property
    def days_left(self) -> int:
        """Negative once the day has passed."""
        return (self.day - timezone.localdate()).days

    @property
    def url(self) -> str:
        """The page on which it is done, or for a review the one on which staff follow it."""
        pk = self.comparison.pk
        if self.code in (Awaited.CALIBRATION, Awaited.SECOND):
            return reverse("comparisons:run", args=[pk, self.code])
        if self.code == Awaited.SHIPPING:
            return reverse("comparisons:ship", args=[pk, "first"])
        pages = {"date": "date", "review": "reviewers", Stage.SUBMITTED: "review"}
        return reverse(f"comparisons:{pages.get(self.code, 'detail')}", args=[pk])


def deadlines(
    among: QuerySet[Comparison] | None = None, most: int | None = None, *, reviews: bool = True
) -> list[Deadline]:
    """The earliest first. With `most`, the time that this takes does not grow with the record."""
    rows = Comparison.objects.all() if among is None else among
    rows = rows.select_related("institute")
    found = [*_journeys(rows, most), *_waits(rows, most)]
    found += _requests(among, most)
    if reviews:
        found += _reviews(among, most)
    return sorted(found, key=lambda each: (each.day, each.comparison.pk))[:most]


def _journeys(rows: QuerySet[Comparison], most: int | None) -> Iterator[Deadline]:
    for row in rows.filter(awaited_by__isnull=False).order_by("awaited_by")[:most]:
        assert row.awaited_by
        side = Side.PILOT if row.awaited == Awaited.CALIBRATION else Side.PARTICIPANT
        yield Deadline(row, row.awaited_by, row.awaited, row.get_awaited_display(), side)


def _unanswered() -> QuerySet[Review]:
    return Review.objects.filter(removed=False, approval=None)


def _answer_by(since: datetime) -> date:
    return timezone.localdate(since) + ANSWER_WITHIN


def _waits(rows: QuerySet[Comparison], most: int | None) -> Iterator[Deadline]:
    for (side, stage), task in _WAITS.items():
        waiting = rows.filter(turn=side, stage=stage)
        if stage == Stage.ENTRY:
            waiting = waiting.filter(pk__in=Return.objects.values("comparison"))
        if stage == Stage.DRAFT_B:
            reviews = _of_the_latest(_unanswered()).filter(revision__comparison=OuterRef("pk"))
            waiting = waiting.exclude(Exists(reviews))
        for row in waiting.order_by("turn_since")[:most]:
            yield Deadline(row, _answer_by(row.turn_since), stage, task, side)


def _requests(among: QuerySet[Comparison] | None, most: int | None) -> Iterator[Deadline]:
    asked = DateRequest.objects.filter(
        answered=False, comparison__stage__in=OPEN, comparison__date=None
    )
    asked = asked if among is None else asked.filter(comparison__in=among)
    for request in asked.select_related("comparison__institute").order_by("asked_on")[:most]:
        day = request.asked_on + ANSWER_WITHIN
        yield Deadline(request.comparison, day, "date", "Agree a date", Side.PILOT)


def _of_the_latest(reviews: QuerySet[Review]) -> QuerySet[Review]:
    """At Draft B, the newest revision is always the one that counts."""
    later = Revision.objects.filter(
        comparison=OuterRef("revision__comparison"), number__gt=OuterRef("revision__number")
    )
    return reviews.exclude(Exists(later))


def _reviews(among: QuerySet[Comparison] | None, most: int | None) -> Iterator[Deadline]:
    asked = _of_the_latest(_unanswered()).filter(revision__comparison__stage=Stage.DRAFT_B)
    asked = asked if among is None else asked.filter(revision__comparison__in=among)
    asked = asked.select_related("reviewer", "revision__comparison__institute")
    for review in asked.defer("revision__content").order_by("due")[:most]:
        comparison = review.revision.comparison
        yield Deadline(comparison, review.due, "review", "Review Draft B", "reviewer", review)


def deadlines_for(
    user: User, among: QuerySet[Comparison], most: int | None = None
) -> list[Deadline]:
    """Who reviews a draft is not a laboratory's business."""
    return deadlines(among, most, reviews=user.is_staff)


def send_reminders() -> None:
    """One a week ahead, and one when the day has passed. It is safe to call at any time."""
    _catch_up()
    for deadline in deadlines():
        if -FORGOTTEN_DAYS <= deadline.days_left <= WARNED_DAYS:
            for reader in _whose(deadline):
                _remind(deadline, reader)


def _catch_up() -> None:
    """Give a date to the comparisons that were under way before qmk1 kept one."""
    undated = Comparison.objects.filter(stage=Stage.ENTRY, protocol="B", awaited_by=None)
    for comparison in undated.filter(linking=None):
        if journey.awaited(comparison)[1]:
            with transaction.atomic():
                journey.follow(storage.locked(comparison.pk))


def _whose(deadline: Deadline) -> list[User]:
    comparison = deadline.comparison
    if deadline.review:
        return [deadline.review.reviewer] if deadline.review.reviewer.is_active else []
    if deadline.side == Side.PILOT:
        return list(staff())
    people = participants_of(comparison)
    # Of two laboratories, one may have answered.
    if deadline.code == Stage.DRAFT_A:
        people = people.filter(institute__in=yet_to_accept(comparison))
    elif first := confirmed_by(comparison):
        people = people.exclude(institute=first)
    return list(people)


def _remind(deadline: Deadline, reader: User) -> None:
    comparison, late = deadline.comparison, deadline.days_left < 0
    page = deadline.review.get_absolute_url() if deadline.review else deadline.url
    paragraphs = [f"{deadline.task}: this {'was' if late else 'is'} due by {deadline.day}."]
    if deadline.by_protocol:
        paragraphs.append(
            "The protocol allows six weeks. A later day is accepted, but the report then prints "
            "it as a deviation."
        )
    paragraphs.append(f"Comparison: {comparison}\n{settings.SITE_URL}{page}\n")
    subject = f"BIPM.QM-K1, {comparison}: {'Overdue' if late else 'Reminder'}: {deadline.task}"
    # The key makes it one mail, however many servers look and however often.
    once = f"reminder:{comparison.pk}:{deadline.code}:{deadline.day}:{late}:{reader.pk}"
    queue_mail(reader.email, subject, "\n\n".join(paragraphs), once=once)
