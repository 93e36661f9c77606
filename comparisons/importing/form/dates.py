"""The begin and end of each run, read together, since one date may settle another."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from comparisons.storage import Data
from reading.moments import NO_DAY, Order, has_clock, is_swappable, meanings, settle, style
from reading.problems import InvalidInput, Problem
from reading.schema import quote


@dataclass(frozen=True)
class Written:
    """A date as the form has it, and the key of the run at which it will be stored."""

    run: Data
    key: str
    text: str
    place: str


def put_dates(dates: Sequence[Written], stated: Order | None, notes: list[str]) -> bool:
    """Write each date into its run. Returns whether the user's word was needed for any."""
    problems, asked = [], False
    for written in dates:
        text, found = written.text, meanings(written.text)
        if _is_exact(text):
            written.run[written.key] = re.sub(r" (\d\d:\d\d)(:00$)?", r"T\1", text, count=1)
            continue
        if not found or NO_DAY.year in {moment.year for moment in found.values()}:
            cause = f"{quote(text)} is not a date; write it like 2022-06-22 01:54"
            problems.append(Problem(written.place, cause))
            continue
        order, why = next(iter(found)), ""
        if is_swappable(text):
            settled = _settled(written, dates)
            asked |= not settled
            if not (chosen := settled or stated):
                one, other = (f"{moment.day} {moment:%B %Y}" for moment in found.values())
                cause = f"{quote(text)} could be {one} or {other}; say which comes first"
                problems.append(Problem(written.place, cause, ("date_order",)))
                continue
            order, why = chosen, ", as the other dates show" if settled else ", as chosen"
        written.run[written.key] = iso = as_moment(found[order], has_clock(text))
        notes.append(f"{quote(text)} was read as {iso.replace('T', ' ')}{why}.")
    if problems:
        raise InvalidInput(*problems)
    return asked


def as_moment(moment: datetime, with_clock: bool = True) -> str:
    """In the document's notation. Seconds are written only if there are any."""
    if not with_clock:
        return moment.date().isoformat()
    return moment.isoformat(timespec="seconds" if moment.second else "minutes")


def _is_exact(text: str) -> bool:
    try:
        datetime.fromisoformat(text)
    except ValueError:
        return False
    return bool(re.match(r"[12]\d{3}-\d\d-\d\d($|[T ])", text))


def _settled(written: Written, dates: Sequence[Written]) -> Order | None:
    """Two laboratories fill in one form, so only dates that are written alike speak for another."""
    alike = [other for other in dates if style(other.text) == style(written.text)]
    own = [other for other in alike if other.run is written.run]
    if order := settle(other.text for other in own) or settle(other.text for other in alike):
        return order
    ends = {other.key: meanings(other.text) for other in own}
    began, ended = ends.get("began", {}), ends.get("ended", {})
    forwards = [
        each for each in began if each in ended and began[each].date() <= ended[each].date()
    ]
    return forwards[0] if len(forwards) == 1 else None
