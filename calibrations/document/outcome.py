"""What the analysis of a calibration gives. The field names are those of the result's JSON."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

from pydantic import TypeAdapter, ValidationError

from analysis.calibration.acceptance import DESIGN, Check
from analysis.calibration.function import Calibrated, Change
from analysis.outcome import NOISE, Finding, Weighting
from reading.problems import InvalidInput, Problem
from reading.schema import dotted

RULES = "calibration-1"


@dataclass(frozen=True)
class State(Calibrated):
    """The instrument before or after an adjustment: its function, and its checks."""

    checks: tuple[Check, ...]
    passed: bool | None
    """None without a profile, or if none of its limits applies to the readings."""

    @property
    def out_of_limits(self) -> bool:
        """Whether the readings failed, and not merely the design, as with too few cycles."""
        return any(not check.passed and check.code not in DESIGN for check in self.checks)


@dataclass(frozen=True)
class Outcome(State):
    """The instrument as it was left."""

    as_found: State | None
    change: Change | None
    """Since its last calibration, to the state in which it arrived."""
    weighting: Weighting
    absorption_coefficient: float | None
    """That of the scale which the results are on."""
    cross_section_u: float | None
    due: date | None
    findings: tuple[Finding, ...] = ()
    rules: str = RULES

    @property
    def arrived(self) -> State:
        """The state in which the instrument came: as found, if that was measured apart."""
        return self.as_found or self


_OUTCOME = TypeAdapter(Outcome)


def dump_outcome(outcome: Outcome) -> dict[str, Any]:
    """The outcome as JSON, at full precision."""
    data: dict[str, Any] = _OUTCOME.dump_python(outcome, mode="json")
    return data


def load_outcome(data: object) -> Outcome:
    """An outcome from JSON. A fault is refused with its place."""
    try:
        return _OUTCOME.validate_python(data)
    except ValidationError as error:
        problems = (
            Problem(f"Result, {dotted(each['loc'])}".rstrip(", "), each["msg"])
            for each in error.errors()
        )
        raise InvalidInput(*problems) from None


def outcome_differences(stored: Outcome, new: Outcome) -> list[str]:
    """Where two results differ by more than numerical noise, each as "place: a against b".

    Findings are compared by their codes and levels: a reworded message is not a changed result.
    """
    values = [dict(_leaves(_comparable(each), ())) for each in (stored, new)]
    line = new.function
    found = []
    for path in {**values[0], **values[1]}:
        a, b = (each.get(path) for each in values)
        if isinstance(a, int | float) and isinstance(b, int | float):
            ratio = "slope" in str(path[-1]) or path[-1] in ("covariance", "cross_section_u")
            same = abs(a - b) <= NOISE * max(line.u_slope if ratio else line.u_intercept, 1e-3 * b)
        else:
            same = a == b
        if not same:
            found.append(f"{dotted(path)}: {a} against {b}")
    return found


def _comparable(outcome: Outcome) -> dict[str, Any]:
    codes = sorted(f"{finding.code} ({finding.level})" for finding in outcome.findings)
    data = dump_outcome(outcome)
    data["findings"] = ", ".join(codes) or "none"
    # Between points that tie, noise decides which one is named.
    for state in filter(None, (data, data["as_found"])):
        del state["worst_point"]
        for check in state["checks"]:
            del check["point"]
    return data


def _leaves(value: Any, path: tuple[str | int, ...]) -> Iterator[tuple[tuple[str | int, ...], Any]]:
    if isinstance(value, dict | list):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _leaves(inner, (*path, key))
    else:
        yield path, value
