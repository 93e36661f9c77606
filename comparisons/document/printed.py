"""The results that a report printed, and how they compare with the recomputed ones.

The file has the shape of the result's JSON, and any figure may be left out.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from analysis import published
from analysis.outcome import Finding, Leg, LegKind, Outcome
from comparisons.document.schema import RUN_NAMES
from reading.limits import MOST_POINTS
from reading.problems import InvalidInput, Path, Problem
from reading.schema import Number, Strict, dotted, parse
from typesetting import numbers


class PrintedLine(Strict):
    """A fitted line, as far as the report gave it."""

    slope: Number | None = None
    u_slope: Number | None = None
    intercept: Number | None = None
    u_intercept: Number | None = None
    covariance: Number | None = None
    ssd: Number | None = None
    gof: Number | None = None


class PrintedPoint(Strict):
    """One row of the report's table of results."""

    nominal: Number
    national: Number | None = None
    u_national: Number | None = None
    reference: Number | None = None
    u_reference: Number | None = None
    d: Number | None = None
    u_d: Number | None = None
    U_d: Number | None = None
    residual: Number | None = None


class PrintedLeg(Strict):
    """The printed results of one run of the national standard."""

    kind: LegKind
    fit: PrintedLine | None = None
    points: Annotated[list[PrintedPoint], Field(max_length=MOST_POINTS)] = []
    other_fit: PrintedLine | None = None


class Printed(Strict):
    """All the results that one report printed. Any figure may be missing."""

    calibration: PrintedLine | None = None
    legs: Annotated[list[PrintedLeg], Field(max_length=2)] = []
    transfer_drift: Number | None = None


@dataclass(frozen=True)
class Agreement:
    """How the printed figures compare with the recomputed ones."""

    figures: int
    """How many were compared."""
    findings: tuple[Finding, ...]


_UNCOMPARED = {
    *("format", "protocol", "participant", "measured", "instruments", "source", "note"),
    *(Outcome.__dataclass_fields__.keys() - Printed.model_fields.keys()),
}
"""What says whose results these are, and the rest of the result's JSON."""


def parse_printed(data: object) -> Printed:
    """Check a file of printed results. Keys that only describe the report are passed over."""
    if isinstance(data, dict):
        if "runs" in data:
            raise InvalidInput(Problem("", "This holds a comparison's readings, not its results"))
        data = {key: value for key, value in data.items() if key not in _UNCOMPARED}
    return parse(Printed, data)


def compare_printed(printed: Printed, outcome: Outcome) -> Agreement:
    """Raises `InvalidInput` for results that this comparison cannot have given."""
    checks = list(_checks(printed, outcome))
    if not checks:
        raise InvalidInput(Problem("", "There is no printed figure to compare"))
    findings = (published.mismatch(check, numbers) for check in checks)
    return Agreement(len(checks), tuple(finding for finding in findings if finding))


def _checks(printed: Printed, outcome: Outcome) -> Iterator[published.Check]:
    if printed.calibration:
        if not outcome.calibration:
            raise _foreign(("calibration",), "calibration")
        figures = printed.calibration.dump()
        yield from published.checks(RUN_NAMES["calibration"], figures, outcome.calibration)
    legs = {leg.kind: leg for leg in outcome.legs}
    for index, leg in enumerate(printed.legs):
        if leg.kind not in legs:
            raise _foreign(("legs", index, "kind"), RUN_NAMES[leg.kind].lower())
        yield from _leg(leg, legs[leg.kind], ("legs", index))
    if printed.transfer_drift is not None:
        if outcome.transfer_drift is None:
            raise _foreign(("transfer_drift",), "pair of legs to give a drift")
        u = outcome.u_transfer_drift or min(leg.fit.u_slope for leg in outcome.legs)
        yield published.Check(
            "Both comparisons", published.DRIFT, printed.transfer_drift, outcome.transfer_drift, u
        )


def _leg(printed: PrintedLeg, leg: Leg, path: Path) -> Iterator[published.Check]:
    name = RUN_NAMES[leg.kind]
    if printed.fit:
        yield from published.checks(name, printed.fit.dump(), leg.fit)
    # A report may print only some points. Those of one nominal value pair off in their order.
    unpaired: dict[float, list[int]] = defaultdict(list)
    for index, point in enumerate(leg.points):
        unpaired[point.nominal].append(index)
    for entry, given in enumerate(printed.points):
        nominal = numbers.plain(given.nominal)
        if not unpaired[given.nominal]:
            further = "further " if leg.at(given.nominal) else ""
            what = f"{further}point of nominal value {nominal} in the {name.lower()}"
            raise _foreign((*path, "points", entry, "nominal"), what)
        index = unpaired[given.nominal].pop(0)
        place = f"{name}, point {index + 1} (nominal {nominal})"
        yield from published.checks(place, given.dump(), leg.points[index])


def _foreign(path: Path, what: str) -> InvalidInput:
    cause = f"the comparison has no {what}; are these the results of another one?"
    return InvalidInput(Problem(dotted(path), cause, path))
