"""Which column of a log is what."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from analysis.regression import Array
from reading.choices import Choices
from reading.clocks import clock_parts, find_clocks, finest
from reading.columns import Survey
from reading.description import Description
from reading.measured import holds_units
from reading.problems import InvalidInput, Problem
from reading.reshaping import instrument_column, take_turns
from reading.schema import quote
from reading.units import dimension_of
from reading.values import first_values, moment_texts

LogKind = Literal["balance", "noise", "sequence"]

ROLES = {
    "reading": "Reading",
    "time": "Date or time",
    "gas": "Name of the gas",
    "instrument": "Name of the instrument",
    "ignore": "Left out",
}
_PLAINEST = re.compile(r"(?i)\b(response|readings?|signal|y|no2|value|mass|masse|weight|m)\b")
"""Of several headers that could name the readings, one with such a word is taken."""
_STANDARDS = re.compile(r"(?i)\b(standards?|[cp]rm|ps[gm]m?|[eé]talon|patr[oó]n)\b")


@dataclass
class Roles:
    """Positions in the sheet."""

    clock: list[int] = field(default_factory=list)
    reading: int | None = None
    gas: int | None = None
    instrument: int | None = None
    doubt: Problem | None = None
    """Why there is no column of readings yet."""

    @property
    def by_column(self) -> dict[int, str]:
        """The role of each column that has one."""
        single = {self.gas: "gas", self.instrument: "instrument", self.reading: "reading"}
        named = {column: role for column, role in single.items() if column is not None}
        return dict.fromkeys(self.clock, "time") | named


def assign(survey: Survey, kind: LogKind, wanted: str, choices: Choices) -> Roles:
    """`wanted` is the header or the number of the readings, if the user has named it."""
    survey.check_roles(choices.roles, ROLES)
    free = {c: about for c, about in survey.described.items() if c not in choices.roles}
    roles = Roles(
        clock=sorted(c for c, role in choices.roles.items() if role == "time"),
        reading=_chosen(survey, choices, "reading"),
        gas=_chosen(survey, choices, "gas"),
        instrument=_chosen(survey, choices, "instrument"),
    )
    if roles.reading is None and wanted:
        roles.reading = _named(survey, wanted)
        free.pop(roles.reading, None)
    roles.clock = roles.clock or _clock(survey, free, kind, choices)
    free = {c: about for c, about in free.items() if c not in roles.clock}
    if roles.instrument is None:
        roles.instrument = _instruments(survey, free, kind)
    free = {c: about for c, about in free.items() if c != roles.instrument}
    if roles.reading is None:
        try:
            roles.reading = _readings(survey, free, kind)
        except InvalidInput as error:
            roles.doubt = error.problems[0]
    if roles.reading is not None and "time" not in choices.roles.values():
        roles.clock = _own_clock(survey, roles.clock, roles.reading, free)
    if roles.gas is None and kind == "sequence":
        roles.gas = _gases(survey, {c: about for c, about in free.items() if c != roles.reading})
    return roles


def _chosen(survey: Survey, choices: Choices, role: str) -> int | None:
    columns = [column for column, each in choices.roles.items() if each == role]
    if len(columns) > 1:
        cause = (
            f"is chosen as the {ROLES[role].lower()}, and so is column {survey.name(columns[0])}"
        )
        raise InvalidInput(Problem(survey.place(columns[1]), cause, ("roles", columns[1])))
    return columns[0] if columns else None


def _named(survey: Survey, wanted: str) -> int:
    """By its whole header, its number, or its header without the unit."""
    plain = wanted.strip().casefold()
    texts = {column: survey.described[column].text.casefold() for column in survey.numbers}
    for found in (
        [c for c, text in texts.items() if plain in (text, str(c + 1))],
        [c for c, text in texts.items() if re.match(rf"{re.escape(plain)} ?[ (\[/]", text)],
    ):
        shown = [c for c in found if c not in survey.block.sheet.hidden_columns] or found
        values = [c for c in shown if not survey.described[c].is_spread] or shown
        if len(values) == 1:
            return values[0]
    names = ", ".join(map(survey.name, survey.numbers[:10])) or "none"
    cause = f"has no column of readings called {quote(wanted)}; it has {names}"
    raise InvalidInput(Problem(survey.block.place, cause, ("column",)))


def _clock(
    survey: Survey, free: dict[int, Description], kind: LogKind, choices: Choices
) -> list[int]:
    block = survey.block
    values = {c: first_values(block, c) for c in survey.numbers if c in free}
    counts = [c for c, each in values.items() if _is_timed(free[c]) and _mostly_rises(each)]
    if clocks := find_clocks(block, [c for c in block.columns if c in free]):
        clock = finest(block, clocks)
        # A date, or a clock without seconds, gives way to a count that tells the rows apart.
        texts = moment_texts(block, clock, block.rows[:1000])
        finer = [c for c in counts if len(set(values[c])) > 1.2 * len(set(texts))]
        return finer[:1] or clock
    if len(block.columns) == 1:
        return []
    if found := list(clock_parts(block, free)) or counts[:1]:
        return found
    first = block.columns[0]
    if first not in values or not _mostly_rises(values[first]):
        return []
    about, by_one = free[first], _counts_by_one(values[first])
    if about.says("counter", "point") and not about.named_units("time"):
        return [] if by_one else [first]
    # Seconds, one by one, look like a counter; an interval that was given settles it.
    timeless = (
        not about.unknown and not about.named_units("time") if about.text else kind == "noise"
    )
    counts_rows = timeless and values[first][0] in (0, 1)
    return [] if by_one and (counts_rows or choices.interval) else [first]


def _own_clock(
    survey: Survey, clock: list[int], reading: int, free: dict[int, Description]
) -> list[int]:
    """Where each channel has its own column of times, that is the nearest one on its left."""
    if len(clock) != 1 or not (header := survey.described[clock[0]].text):
        return clock
    alike = [c for c in survey.block.columns if c in free and free[c].text == header]
    return [c for c in alike if clock[0] < c < reading][-1:] or clock


def _is_timed(about: Description) -> bool:
    """“T” is as likely to be a temperature, which does not keep rising."""
    return about.says("time") or bool(re.match(r"(?i)t\b", about.words)) or _is_time_unit(about)


def _is_time_unit(about: Description) -> bool:
    units = about.named_units("time") | about.cell_units
    only_that = not about.unknown and not about.topics and len(about.words) > 1
    return any(dimension_of(unit) == "time" for unit in units) and (only_that or not about.words)


def _mostly_rises(values: Array) -> bool:
    """Several rows may share a time, but then it never goes back."""
    steps = np.diff(values)
    rising = np.count_nonzero(steps > 0)
    return bool(rising >= 0.75 * len(steps) or (rising > 1 and (steps >= 0).all()))


def _counts_by_one(values: Array) -> bool:
    steps = np.diff(values)
    return bool((values % 1 == 0).all() and np.count_nonzero(steps == 1) >= 0.75 * len(steps))


def _instruments(survey: Survey, free: dict[int, Description], kind: LogKind) -> int | None:
    if kind == "sequence":
        # There the names that change are those of the gases, unless they change with every row.
        free = {
            c: about
            for c, about in free.items()
            if about.says("instrument") and take_turns(survey.block, c)
        }
    return instrument_column(survey.block, free)


def _readings(survey: Survey, free: dict[int, Description], kind: LogKind) -> int:
    block = survey.block
    columns = [column for column in survey.numbers if column in free]
    # A column that is headed as the readings counts even if it is broken, and is then refused.
    broken = [c for c in free if c not in block.columns and re.match(r"(?i)no2\b", free[c].words)]
    columns += [c for c in broken if kind != "balance" and not free[c].topics]
    if len(columns) > 1:
        columns = [c for c in columns if not _only_counts(survey, c)]
    narrowings: tuple[Callable[[int], bool], ...] = (
        lambda c: c not in block.sheet.hidden_columns,
        lambda c: not free[c].is_spread,
        lambda c: _says_reading(free[c], kind),
        lambda c: bool(_PLAINEST.search(free[c].words)),
        lambda c: free[c].quantity not in ("other", "remark", "nominal", "time"),
    )
    for fits in narrowings:
        columns = [column for column in columns if fits(column)] or columns
    if len(columns) == 1:
        return columns[0]
    cause = "has no column of readings"
    if columns:
        names = ", ".join(map(survey.name, columns[:10]))
        cause = f"could have its readings in any of the columns {names}; say which column it is"
    raise InvalidInput(Problem(block.place, cause, ("column",)))


def _says_reading(about: Description, kind: LogKind) -> bool:
    if kind == "balance":
        in_grams = any(dimension_of(unit) == "mass" for unit in about.units | about.cell_units)
        return about.says("mass") or in_grams or bool(re.match(r"(?i)m\b", about.words))
    return about.says("response") or bool(re.search(r"(?i)\b(no2|value|o3)\b", about.words))


def _only_counts(survey: Survey, column: int) -> bool:
    about, values = survey.described[column], first_values(survey.block, column)
    counter = _counts_by_one(values) and (values[0] in (0, 1) or about.says("counter", "point"))
    return counter or _numbers_gases(survey, column)


def _numbers_gases(survey: Survey, column: int) -> bool:
    about = survey.described[column]
    if about.cell_units:  # Gases that are called “5 ppm” and “10 ppm”.
        texts = [survey.block.sheet.text(row, column) for row in survey.block.sample()]
        return about.says("gas") or (not about.topics and 5 * len(set(texts)) < len(texts))
    return about.says("gas") and bool((first_values(survey.block, column) % 1 == 0).all())


def names_gases(about: Description) -> bool:
    """Whether a column of words is headed for the gases."""
    named = about.says("gas") or bool(_STANDARDS.search(about.words))
    return named and not about.says("remark")


def _gases(survey: Survey, free: dict[int, Description]) -> int | None:
    """A column that is headed for them, or else the one that changes most: a flag seldom does."""
    block, ranks = survey.block, {}
    clocks = {column for clock in find_clocks(block) for column in clock}
    for column, about in free.items():
        if column in clocks or (column in block.columns and not _numbers_gases(survey, column)):
            continue
        if holds_units(block, column, about):
            continue
        texts = [
            block.sheet.text(row, column) for row in block.rows[:: len(block.rows) // 5000 + 1]
        ]
        count, filled = len(set(texts)), all(texts)
        # Remarks stand in a few rows, and a row's own name is in one only.
        if count > 1 and (filled or not about.says("remark")):
            headed = names_gases(about) and count < len(texts)
            # A gas flows for several rows, where a message or a file's name is new in each.
            stays = not take_turns(block, column)
            ranks[column] = (headed and stays, not about.says("remark"), stays, filled, count)
    return max(ranks, key=lambda column: ranks[column], default=None)
