"""A balance's or an analyser's log, as readings and their times."""

from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta

import numpy as np

from analysis.outcome import Finding
from analysis.regression import Array
from dioxide.files import log_checks
from dioxide.files.log_roles import LogKind as LogKind
from dioxide.files.log_roles import Roles, assign, names_gases
from reading import missing
from reading.blocks import Block
from reading.choices import Choices
from reading.clocks import Times, clock_parts, count_seconds, read_clock, summed_clock
from reading.columns import Survey, survey_columns
from reading.measured import Measured, unit_among
from reading.numbers import Mark
from reading.problems import InvalidInput, Problem
from reading.reshaping import of_instrument, rows_by_instrument
from reading.schema import quote
from reading.units import KNOWN, units_of
from typesetting.numbers import plain

READER = 2
"""Stored with each log. One that the first release stored is read by `first_reader`."""
_DAY = 86400.0

LOG_TITLES: dict[LogKind, str] = {
    "balance": "Balance log",
    "noise": "Time series",
    "sequence": "Sequence log",
}


@dataclass(frozen=True)
class Readings:
    """One log as it was read."""

    values: Array
    """In grams for a balance, and as logged for an analyser."""
    times: Array | None
    """Seconds since the first reading."""
    labels: list[str] | None
    """The gas that was flowing, where the log says."""
    notes: list[str]
    """What was assumed, and what was left out."""
    findings: list[Finding] = field(default_factory=list)
    """What the user should check."""
    start: datetime | None = None
    """Of the first reading, where the log has dates."""
    unit: str = ""

    @property
    def facts(self) -> list[tuple[str, str]]:
        """What a preview shows of it: enough to notice a wrong column, unit or time format."""
        low, high = (plain(float(f"{v:.12g}")) for v in (self.values.min(), self.values.max()))
        facts = [("Readings", f"{len(self.values)}, from {low} to {high} {self.unit}".strip())]
        if self.start:
            facts.append(("First at", f"{self.start:%Y-%m-%d %H:%M:%S}"))
        if self.times is not None and len(self.times) > 1:
            step = plain(round(float(np.median(np.diff(self.times))), 6))
            facts += [("Usual interval", f"{step} s"), ("Duration", _duration(self.times[-1]))]
        if self.labels:
            facts.append(("Gases", ", ".join(list(dict.fromkeys(self.labels))[:30])))
        return facts


def _duration(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60} h {minutes % 60} min {rest} s".removeprefix("0 h ")


def read_log(
    data: bytes,
    kind: LogKind,
    column: str = "",
    mark: Mark | None = None,
    *,
    choices: Choices | None = None,
) -> Readings:
    """`column` is the header or the number of the readings, where several columns could be."""
    choices = choices or Choices()
    choices = replace(choices, decimal_mark=mark or choices.decimal_mark)
    survey = survey_columns(data, choices)
    del data  # The survey holds a long log once already.
    return read_surveyed(survey, assign(survey, kind, column, choices), kind, choices)


def read_surveyed(survey: Survey, roles: Roles, kind: LogKind, choices: Choices) -> Readings:
    """The readings and times, once each column's role is known."""
    if roles.reading is None:
        assert roles.doubt, "there is a reason for every column that is not found"
        raise InvalidInput(roles.doubt)
    notes, findings = list(survey.notes), list[Finding]()
    if len(set(survey.numbers) - set(roles.clock)) > 1:
        notes.append(f"The readings were taken from column {survey.name(roles.reading)}.")
    notes += survey.left_out(roles.by_column)
    findings += log_checks.of_header(survey, roles.reading, notes)
    whole = _of_one_instrument(survey, roles, choices, notes)
    block, stated = missing.without_stated(whole, [roles.reading], choices.missing)
    survey = replace(survey, block=block)
    counted = [column for column in roles.clock if column in survey.numbers][:1]
    measured = _read(survey, [roles.reading], choices, notes)[roles.reading]
    times = _times(survey, roles.clock, bool(counted), choices, notes)
    step = block.sheet.intervals.get(roles.reading) or (kind != "noise" and choices.interval)
    if times is None and step:
        times = Times(step * np.searchsorted(whole.rows, block.rows).astype(float))
        notes.append(f"The readings have no times, and are {step:g} s apart.")
    if times is None and kind != "noise":
        cause = "has no column of times; it needs dates, clock times or a column headed “time / s”"
        raise InvalidInput(Problem(block.place, f"{cause}, or else an interval", ("roles",)))
    if times and times.guess:
        findings.append(Finding("time-format", times.guess))
    seconds = times.seconds if times else None
    values, kept = measured.values, ~missing.coded(measured.values)
    if not kept.all():
        stated.append(missing.report(block, f"column {survey.name(roles.reading)}", values, ~kept))
        if not kept.any():
            raise InvalidInput(Problem(survey.place(roles.reading), "has only missing-value codes"))
        block, values = block.only(kept), values[kept]
        seconds = None if seconds is None else seconds[kept]
    if stated and seconds is None and choices.interval:
        # Without times, the readings on both sides of a gap would pass for neighbours.
        seconds = choices.interval * np.searchsorted(whole.rows, block.rows).astype(float)
    notes += stated
    findings += [Finding("missing-values", note) for note in stated]
    findings += log_checks.strays(block, values, kind)
    if kind == "balance":
        values = values * _grams(survey, roles.reading, measured, choices, notes)
        findings += log_checks.of_rate(seconds, values)
    unit = "g" if kind == "balance" else " ".join(sorted(measured.units))
    labels = None
    if roles.gas is not None and kind == "sequence":
        labels = _labels(block, roles.gas)
        if not names_gases(survey.described[roles.gas]):
            notes.append(f"The gases' names were taken from column {survey.name(roles.gas)}.")
    start = (
        times.start + timedelta(seconds=times.seconds[kept.argmax()])
        if times and times.start
        else None
    )
    return Readings(
        values,
        None if seconds is None else seconds - seconds[0],
        labels,
        notes,
        findings,
        start,
        unit,
    )


def _read(
    survey: Survey, columns: list[int], choices: Choices, notes: list[str]
) -> dict[int, Measured]:
    try:
        return survey.read(columns, choices, notes)
    except InvalidInput as error:
        # Whatever stands in a reading's place, the user may have such rows left out.
        problems = (replace(p, path=p.path or ("missing",)) for p in error.problems)
        raise InvalidInput(*problems) from None


def _of_one_instrument(survey: Survey, roles: Roles, choices: Choices, notes: list[str]) -> Block:
    if roles.instrument is None:
        if choices.instrument:
            cause = "has no column that names instruments"
            raise InvalidInput(Problem(survey.block.place, cause, ("roles",)))
        return survey.block
    names = list(rows_by_instrument(survey.block, roles.instrument))
    if len(names) > 1 and not choices.instrument:
        cause = f"names several instruments in turn, {', '.join(map(quote, names))}; choose one"
        raise InvalidInput(Problem(survey.place(roles.instrument), cause, ("instrument",)))
    notes.append(f"Only the rows of {quote(choices.instrument or names[0])} were read.")
    return of_instrument(survey.block, roles.instrument, choices.instrument or names[0])


def _times(
    survey: Survey, clock: list[int], counted: bool, choices: Choices, notes: list[str]
) -> Times | None:
    if not clock:
        return None
    block, about = survey.block, survey.described[clock[0]]
    if parts := clock_parts(block, {column: survey.described[column] for column in clock}):
        times = summed_clock(parts, survey.read(parts, replace(choices, unit=None), []))
    elif counted:
        times = count_seconds(block, clock[0], about, survey.count(clock[0], choices), choices)
    else:
        times = read_clock(block, clock, about, choices)
    notes += times.notes
    steps = np.diff(times.seconds)
    if (steps > 0).all():
        return times
    backwards = (steps < 0).any()
    late = int(np.argmax(steps < 0 if backwards else steps == 0)) + 1
    place = block.sheet.place(block.rows[late], clock[0], about.text)
    finer = choices.interval and choices.interval < 0.95 * steps[steps > 0].min(initial=_DAY)
    if backwards or (np.count_nonzero(steps == 0) < 0.3 * len(steps) and not finer):
        raise InvalidInput(Problem(place, "this time is not later than the one before it"))
    return _refined(times, choices.interval, place, notes)


def _refined(times: Times, interval: float | None, place: str, notes: list[str]) -> Times:
    """Times that are too coarse to tell the rows apart, as when a spreadsheet drops the seconds."""
    coarse = "several rows have this time, so the log has lost its seconds or their fractions"
    if not interval:
        raise InvalidInput(Problem(place, f"{coarse}; state the interval", ("interval",)))
    steps = np.diff(times.seconds)
    grain = float(steps[steps > 0].min()) if steps.any() else _DAY
    even = interval * np.arange(len(times.seconds), dtype=float)
    if np.ptp(even - times.seconds) > grain:
        cause = f"{coarse}, and readings {interval:g} s apart do not fit the times that are left"
        raise InvalidInput(Problem(place, cause, ("interval",)))
    notes.append(f"Several rows share each time; they were taken to be {interval:g} s apart.")
    return replace(times, seconds=even)


def _grams(
    survey: Survey, column: int, measured: Measured, choices: Choices, notes: list[str]
) -> float:
    place = survey.place(column)
    unit = choices.unit_of(column)
    if unit and unit not in units_of("mass"):
        raise InvalidInput(Problem(place, f"is a mass, and cannot be in {unit}", ("unit",)))
    unit = unit or unit_among(measured.units, survey.described[column], "mass", place)
    if unit is None and (unit := survey.unit_in_titles("mass")):
        notes.append(f"The lines above the table give the unit, {unit}.")
    if unit is None:
        notes.append(f"Column {survey.name(column)} names no unit, and was read in grams.")
    return KNOWN[unit or "g"].size


def _labels(block: Block, column: int) -> list[str]:
    """A gas may be named in the first row of its step only."""
    names: dict[str, str] = {}
    labels, name = [], ""
    for row in block.rows:
        if text := block.sheet.text(row, column):
            name = names.setdefault(text, text)
        labels.append(name)
    return labels
