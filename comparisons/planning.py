"""Asking for a date (the protocol's form R4), agreeing one, and recording a shipment."""

from datetime import date, timedelta

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from analysis.rules.schedule import LONGEST_INTERVAL
from comparisons import editing, journey, register, storage
from comparisons.access import OPEN
from comparisons.calendars import AGREED, as_attachment, occasion
from comparisons.conversation import announce, mail, participants_of, required_text, staff
from comparisons.models import Awaited, Comparison, DateRequest, Side, Stage
from comparisons.parties import is_party
from comparisons.sections import runs_in
from comparisons.selectors import planned_visits
from comparisons.stages import advance
from comparisons.storage import Data
from comparisons.trail import SCHEDULED
from participants.access import require_staff
from participants.models import User
from reading.problems import InvalidInput, Problem
from records.audit import record
from records.changes import Change

NOTICE_MONTHS = 3
"""The protocol (3) asks a laboratory to register so long ahead."""
FURTHEST = timedelta(days=3653)
"""Ten years. A day beyond that is a mistyped year."""
SHIPMENTS = {"first": "Shipped to the pilot on", "second": "Sent back on"}


def period(first: date | None, last: date | None) -> str:
    """One day, or a range of days, in words. Empty without a first day."""
    if not first:
        return ""
    return f"{first} to {last}" if last and last != first else str(first)


def is_short_notice(request: DateRequest) -> bool:
    """Whether the earliest day is nearer than the calendar months that the protocol asks for."""
    asked, earliest = request.asked_on, request.earliest
    months = 12 * (earliest.year - asked.year) + earliest.month - asked.month
    return (months, earliest.day) < (NOTICE_MONTHS, asked.day)


def open_request(comparison: Comparison) -> DateRequest | None:
    """The request that awaits an answer, as long as a date can still be agreed."""
    if not may_be_planned(comparison):
        return None
    return DateRequest.objects.filter(comparison=comparison, answered=False).first()


def may_be_planned(comparison: Comparison) -> bool:
    """Until the run that the date is for has been made."""
    return comparison.stage in OPEN and comparison.date is None


def other_visits(comparison: Comparison, most: int = 12) -> list[tuple[Comparison, str]]:
    """The days that are taken, from today on, so that staff do not give them twice."""
    today = timezone.localdate()
    coming = Q(planned_for__gte=today) | Q(planned_until__gte=today)
    rows = planned_visits().filter(coming).exclude(pk=comparison.pk)[:most]
    return [(row, period(row.planned_for, row.planned_until)) for row in rows]


def _check_days(first: date, last: date | None, keys: dict[str, str]) -> None:
    """`keys` has the two arguments' names, each with its label."""
    today = timezone.localdate()
    for (key, label), day in zip(keys.items(), (first, last), strict=True):
        if day and day > today + FURTHEST:
            raise InvalidInput(Problem(label, f"{day} lies over ten years ahead", (key,)))
        # A day's grace, for a time zone that is behind ours.
        if day and day < today - timedelta(days=1):
            raise InvalidInput(Problem(label, f"{day} lies in the past", (key,)))
        if day and day < first:
            raise InvalidInput(Problem(label, f"{day} lies before {first}", (key,)))


def _locked_for_planning(comparison: Comparison) -> Comparison:
    comparison = storage.locked(comparison.pk)
    if not may_be_planned(comparison):
        cause = "it can be set only during the data entry, and before the run is made"
        raise InvalidInput(Problem("Date", cause))
    return comparison


def _note(text: str) -> str:
    return required_text(text, "Note") if text.strip() else ""


@transaction.atomic
def register_for(
    protocol: str, earliest: date, latest: date | None = None, note: str = "", *, by: User
) -> Comparison:
    """A laboratory's registration: a planned comparison that waits for its date."""
    if by.is_staff or not by.institute:
        raise PermissionDenied("A laboratory asks for a date. Staff plan a comparison with one.")
    comparison = register.start(by.institute, protocol, by=by)
    Comparison.objects.filter(pk=comparison.pk).update(stage=Stage.PLANNED)
    return ask(comparison, earliest, latest, note, by=by)


@transaction.atomic
def ask(
    comparison: Comparison, earliest: date, latest: date | None = None, note: str = "", *, by: User
) -> Comparison:
    """Ask for days between these two. A date that was agreed stands until another is."""
    if by.is_staff or not is_party(comparison, by):
        raise PermissionDenied("A laboratory asks for a date, and the pilot's staff agree one.")
    comparison = _locked_for_planning(comparison)
    _check_days(earliest, latest, {"earliest": "Earliest day", "latest": "Latest day"})
    given = {"earliest": earliest, "latest": latest or earliest, "note": _note(note), "by": by}
    request, _ = DateRequest.objects.update_or_create(
        comparison=comparison,
        defaults=given | {"asked_on": timezone.localdate(), "answered": False},
    )
    if comparison.stage == Stage.PLANNED:
        comparison.pass_turn(Side.PILOT)
        comparison.save(update_fields=["turn", "turn_since"])
    days = period(earliest, latest)
    record(comparison, SCHEDULED, [Change("Days asked for", "", days)], by=by)
    text = f"Protocol {comparison.protocol}. Days that suit for {occasion(comparison)}: {days}."
    if is_short_notice(request):
        text += " That is less than the three months' notice that the protocol asks for."
    text = f"{text}\n\n{request.note}".strip()
    announce(comparison, "Asked for a date", text, by=by, code="ask_for_date")
    return comparison


@transaction.atomic
def agree(
    comparison: Comparison,
    first_day: date,
    last_day: date | None = None,
    note: str = "",
    *,
    by: User,
) -> Comparison:
    """Fix or move the date. The laboratories and all staff get it with a calendar file."""
    require_staff(by)
    comparison = _locked_for_planning(comparison)
    _check_days(first_day, last_day, {"first_day": "First day", "last_day": "Last day"})
    before = period(comparison.planned_for, comparison.planned_until)
    days = period(first_day, last_day)
    comparison.planned_for, comparison.planned_until = first_day, last_day
    if comparison.stage == Stage.PLANNED:
        comparison.pass_turn(Side.PARTICIPANT)
    comparison.save()
    DateRequest.objects.filter(comparison=comparison).update(answered=True)
    journey.follow(comparison)
    record(comparison, SCHEDULED, [Change("Agreed days", before, days)], by=by)
    text = f"Agreed for {occasion(comparison)}: {days}."
    unmeasured = "first" not in journey.journey_of(comparison).made
    if journey.travels(comparison) and not comparison.rests_on_id and unmeasured:
        text += (
            " Make the first comparison at most six weeks before you ship the transfer standard. "
            f"A run from {first_day - LONGEST_INTERVAL} on is safe."
        )
    text, event = f"{text}\n\n{_note(note)}".strip(), "Agreed a date"
    readers = list(participants_of(comparison))
    comparison.messages.create(by=by, code=AGREED, event=event, text=text, readers=len(readers))
    file = as_attachment(comparison)
    mail(comparison, [*readers, *staff()], event, text, by=by, code=AGREED, attachment=file)
    return comparison


def call_off(comparison: Comparison, *, by: User) -> None:
    """After a withdrawal: take a visit that is still to come out of everybody's calendar."""
    last = comparison.planned_until or comparison.planned_for
    if last and last >= timezone.localdate() and comparison.date is None:
        text = f"These days are free again: {period(comparison.planned_for, last)}."
        file = as_attachment(comparison)
        readers = [*participants_of(comparison), *staff()]
        mail(comparison, readers, "Cancelled the date", text, by=by, code="", attachment=file)


def may_ship(comparison: Comparison, leg: str, user: User) -> bool:
    """The laboratory sends its standard, or staff say that it did. Only staff send it back."""
    own = user.is_staff or (leg == "first" and is_party(comparison, user))
    return own and leg in SHIPMENTS


@transaction.atomic
def ship(comparison: Comparison, leg: str, day: date, *, by: User) -> Comparison:
    """Record that the transfer standard left for the pilot ("first") or for home ("second")."""
    if not may_ship(comparison, leg, by):
        raise PermissionDenied("The pilot's staff record that the standard was sent back.")
    comparison = storage.locked(comparison.pk)
    _check_shipment(comparison, leg, day)
    if comparison.stage == Stage.PLANNED:
        advance("begin", comparison, by)
    was_calibrated = comparison.awaited == Awaited.SECOND

    def note_the_day(data: Data) -> None:
        runs_in(data)[leg]["shipped"] = day.isoformat()

    if comparison.runs.filter(slot=leg).exists():
        comparison = editing.update(comparison, note_the_day, by=by)
    else:
        change = Change(SHIPMENTS[leg], comparison.shipped.get(leg, ""), day.isoformat())
        record(comparison, SCHEDULED, [change], by=by)
        comparison.shipped[leg] = day.isoformat()
        comparison.save(update_fields=["shipped"])
        journey.follow(comparison, by)
    if leg == "second" and was_calibrated and comparison.awaited_by:
        text = f"It left on {day}. Make the second comparison by {comparison.awaited_by}."
        announce(comparison, "Sent the transfer standard back", text, by=by, code="ship")
    return comparison


def _check_shipment(comparison: Comparison, leg: str, day: date) -> None:
    def refusal(cause: str) -> InvalidInput:
        return InvalidInput(Problem(SHIPMENTS[leg], cause, ("day",)))

    if not journey.travels(comparison):
        raise refusal("no transfer standard travels to the pilot in this comparison")
    if comparison.stage not in OPEN:
        raise refusal("the data are locked")
    if day > timezone.localdate() + timedelta(days=1):
        raise refusal(f"{day} lies in the future; record it once the standard has left")
    way = journey.journey_of(comparison)
    made, back = way.made, way.shipped.get("second")
    if leg == "first" and back and day > back:
        raise refusal(f"{day} lies after the standard was sent back, on {back}")
    slot, name = ("first", "first comparison") if leg == "first" else ("calibration",) * 2
    if slot not in made and day < timezone.localdate() - FURTHEST:
        raise refusal(f"{day} lies over ten years back")
    if slot in made and day < made[slot]:
        raise refusal(f"{day} lies before the end of the {name}, {made[slot]}")
