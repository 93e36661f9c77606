"""Where protocol B's transfer standard is on its way, and by when it must move on.

The protocol (B 4) allows six weeks from the first comparison to the shipping, and six from the
shipping back, or else from the calibration, to the second. The finding `leg-interval` judges that
afterwards. This module tells it beforehand.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

from analysis.rules.schedule import LONGEST_INTERVAL
from comparisons.access import OPEN
from comparisons.conversation import announce
from comparisons.document.schema import Document
from comparisons.models import Awaited, Comparison, Side, Stage
from comparisons.sections import runs_in
from comparisons.storage import Data
from participants.models import User
from reading.problems import InvalidInput, Problem

LEGS = ("first", "second")
ANSWER_WITHIN = timedelta(weeks=4)
"""How long a side is expected to take for its turn. The limit is ours, and nothing enforces it."""


@dataclass(frozen=True)
class Journey:
    """The known days of the transfer standard's way."""

    made: dict[str, date]
    """By slot, the last day of each run that has a date."""
    shipped: dict[str, date]
    """Under "first" the day it left for the pilot, and under "second" the day it was sent back."""


def travels(comparison: Comparison) -> bool:
    """A linked comparison has no such limits, and its standard need not go to the pilot."""
    return comparison.protocol == "B" and not comparison.linking_id


def journey_of(comparison: Comparison) -> Journey:
    """From the runs' details alone, without loading a reading."""
    made, shipped = {}, dict(comparison.shipped)
    for slot, details in comparison.runs.values_list("slot", "details"):
        if moment := details.get("ended") or details.get("began"):
            made[slot] = _day(moment)
        if details.get("shipped"):
            shipped[slot] = details["shipped"]
    return Journey(made, {slot: _day(moment) for slot, moment in shipped.items()})


def _day(moment: str) -> date:
    return date.fromisoformat(moment[:10])


def awaited(comparison: Comparison) -> tuple[str, date | None]:
    """What must happen next and by when, or "" and None. It ends with the first submission."""
    if not travels(comparison) or comparison.stage not in OPEN or comparison.returns.exists():
        return "", None
    journey = journey_of(comparison)
    if "second" in journey.made:
        return "", None
    if since := journey.shipped.get("second") or journey.made.get("calibration"):
        return Awaited.SECOND, since + LONGEST_INTERVAL
    if since := journey.shipped.get("first"):
        agreed = comparison.planned_until or comparison.planned_for
        usual = since + ANSWER_WITHIN
        return Awaited.CALIBRATION, agreed if agreed and agreed >= since else usual
    if since := journey.made.get("first"):
        return Awaited.SHIPPING, since + LONGEST_INTERVAL
    return "", None


def follow(comparison: Comparison, by: User | None = None) -> None:
    """Store what is awaited, and pass the turn with the standard. The caller holds the lock."""
    before, (code, day) = comparison.awaited, awaited(comparison)
    if (code, day) == (before, comparison.awaited_by):
        return
    comparison.awaited, comparison.awaited_by = code, day
    if comparison.stage == Stage.ENTRY and Awaited.CALIBRATION in (before, code):
        comparison.pass_turn(Side.PILOT if code == Awaited.CALIBRATION else Side.PARTICIPANT)
    comparison.save(update_fields=["awaited", "awaited_by", "turn", "turn_since"])
    if by is None or code == before:
        return
    # The day may have been typed into the run, so this is the one place that hears of it.
    if code == Awaited.CALIBRATION:
        text = f"It left on {journey_of(comparison).shipped['first']}."
        announce(comparison, "Shipped the transfer standard", text, by=by, code="ship")
    elif code == Awaited.SECOND and before and by.is_staff:
        text = f"Once it is back, make the second comparison by {day}."
        announce(comparison, "Calibrated the transfer standard", text, by=by, code="calibrate")


def guard_return(comparison: Comparison, before: Document, after: Document, by: User) -> None:
    """The laboratory's six weeks count from the day that staff recorded, so only they change it."""
    old, new = (run and run.shipped for run in (before.run("second"), after.run("second")))
    if old == new or not after.run("second"):
        return
    recorded = comparison.shipped.get("second")
    if by.is_staff:
        comparison.shipped.pop("second", None)
        comparison.shipped |= {"second": new[:10]} if new else {}
        comparison.save(update_fields=["shipped"])
    elif recorded and new and new[:10] != recorded:
        cause = f"the pilot recorded {recorded}; if that is wrong, send the pilot a comment"
        raise InvalidInput(Problem("Second comparison, sent back on", cause))


def out_of_order(comparison: Comparison) -> Iterator[tuple[str, str]]:
    """The slot and a sentence for each day that lies before one which should precede it."""
    way = journey_of(comparison)
    course = [
        ("first", "the first comparison", way.made.get("first")),
        ("first", "the shipment to the pilot", way.shipped.get("first")),
        ("calibration", "the calibration", way.made.get("calibration")),
        ("second", "the shipment back", way.shipped.get("second")),
        ("second", "the second comparison", way.made.get("second")),
    ]
    known = [(slot, name, day) for slot, name, day in course if day and travels(comparison)]
    for (first, earlier, since), (second, later, day) in pairwise(known):
        if day < since:
            own = first if second == "calibration" else second
            yield own, f"{later} ({day}) lies before {earlier} ({since})"


def take_shipping_days(comparison: Comparison, data: Data) -> None:
    """An alteration: a leg that has now been begun takes the day that was recorded for it."""
    for slot, run in runs_in(data).items():
        if day := comparison.shipped.get(slot):
            run["shipped"] = run.get("shipped") or day
