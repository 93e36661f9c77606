"""An earlier result as it was printed, whichever door it came through, and what it must obey."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date

from django.utils import timezone
from pydantic import RootModel

from reading.moments import ORDERS, Order, meanings
from reading.numbers import tidy
from reading.problems import InvalidInput, Problem
from reading.schema import Name, Text, parse, quote
from typesetting import numbers

Figures = dict[str, float]
"""By the keys of `FIGURES`. What was not printed is absent."""

FIGURES = {
    "d_80": "D at 80 nmol/mol",
    "U_d_80": "U(D) at 80 nmol/mol",
    "d_420": "D at 420 nmol/mol",
    "U_d_420": "U(D) at 420 nmol/mol",
    "slope": "slope",
    "u_slope": "u(slope)",
}
CHECK = "check"
"""The part of an entry that holds the check standard's slope. The others are legs."""
LEGS = {"only": None, "first": 1, "second": 2}
PART_NAMES = {"only": "", "first": "leg 1", "second": "leg 2", CHECK: "check standard"}

FIRST_YEAR = 1980
_PAIRS = (
    ("d_80", "U_d_80", -80, 80),
    ("d_420", "U_d_420", -420, 420),
    ("slope", "u_slope", 0.5, 1.5),
)
"""A value, its uncertainty, and the range outside which the value can only be a slip."""

_YEAR_FIRST = re.compile(r"([0-9]{4})(?:[-/]([0-9]{1,2})|\.([0-9]{2}))")
_YEAR_LAST = re.compile(r"([0-9]{1,2})[-/.]([0-9]{4})")


@dataclass(frozen=True)
class Entry:
    """One comparison's printed figures, by part: its legs, and the check standard."""

    institute: str
    """The acronym."""
    month: date
    source: str
    parts: dict[str, Figures] = field(default_factory=dict)
    """By the keys of `PART_NAMES`."""
    synthetic: bool = False
    name: str = ""
    country: str = ""

    def __str__(self) -> str:
        return f"{self.institute} {self.month:%Y-%m}"

    @property
    def legs(self) -> dict[str, Figures]:
        """One leg, or both: where one of two is known, the other is there without figures."""
        names = ("first", "second") if self.parts.keys() & {"first", "second"} else ("only",)
        return {name: self.parts.get(name, {}) for name in names}


def name_figure(part: str, key: str) -> str:
    """What a message calls one figure of one part."""
    return ", ".join(filter(None, (PART_NAMES[part], FIGURES[key])))


def parse_month(text: str, order: Order | None = None) -> date:
    """The first day of a month like 2022-06, 06/2022 or Jun-22, or of any day's month.

    Raises `ValueError`, whose text is the cause.
    """
    plain = tidy(text)
    if not plain:
        raise ValueError("is empty")
    if found := _YEAR_FIRST.fullmatch(plain):
        plain = f"{found[1]}-{found[2] or found[3]}-01"
    elif found := _YEAR_LAST.fullmatch(plain):
        plain = f"{found[2]}-{found[1]}-01"
    days = meanings(plain) or (meanings(f"1 {plain}") if plain[0].isalpha() else {})
    orders = [order] if order in days else ORDERS
    months = {days[each].date().replace(day=1) for each in orders if each in days}
    if len(months) != 1:
        cause = "could be either of two months" if months else "is not a month"
        raise ValueError(f"{quote(text)} {cause}; write it like 2022-06")
    month = months.pop()
    if not date(FIRST_YEAR, 1, 1) <= month <= timezone.localdate():
        raise ValueError(f"{quote(text)} does not lie between {FIRST_YEAR} and today")
    return month


def figure_faults(figures: Figures) -> Iterator[tuple[str, str]]:
    """The key of each figure that cannot be right, and why."""
    for key, u_key, low, high in _PAIRS:
        value, u = figures.get(key), figures.get(u_key)
        if value is None and u is not None:
            yield key, "is missing, although its uncertainty is given"
        if u is None and value is not None:
            yield u_key, "is missing; a value needs its uncertainty"
        if value is not None and not low <= value <= high:
            limits = f"{numbers.plain(low)} and {numbers.plain(high)}"
            yield key, f"must lie between {limits}, but is {numbers.plain(value)}"
        if u is not None and not (math.isfinite(u) and 0 < u <= high):
            yield u_key, f"must be over 0 and at most {high}, but is {numbers.plain(u)}"


def validate(entry: Entry) -> None:
    """Refuse an entry that lacks its institute or source, or whose figures cannot be right."""
    parse(RootModel[Name], entry.institute, lambda path: "Institute")
    parse(RootModel[Text], entry.source, lambda path: f"{entry}, source")
    problems = [
        Problem(f"{entry}, {name_figure(part, key)}", cause, (part, key))
        for part, figures in entry.parts.items()
        for key, cause in figure_faults(figures)
    ]
    if not entry.institute.strip():
        problems.append(Problem("Institute", "is empty"))
    if not entry.source.strip():
        problems.append(Problem(f"{entry}, source", "say where this result was printed"))
    if "only" in entry.parts and len(entry.legs) == 2:
        problems.append(Problem(str(entry), "has numbered legs, and also one without a number"))
    if problems:
        raise InvalidInput(*problems)
