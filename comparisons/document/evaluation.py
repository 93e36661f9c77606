"""The analysis of a document, and its result as JSON."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import fields, replace
from typing import Any

from pydantic import TypeAdapter, ValidationError

from analysis.findings import with_level
from analysis.outcome import (
    FIRST_RULES,
    NOISE,
    PRESENT_RULES,
    Finding,
    Leg,
    LegDifference,
    Line,
    Outcome,
    Point,
    Weighting,
)
from analysis.protocols import OTHER, outcome_of, regress, solve
from analysis.rules.rule import Case
from comparisons.document.inputs import comparison_of, run_of
from comparisons.document.readings import (
    alpha_of,
    analysed_coefficient,
    coefficient_of,
    factor_of,
    is_photometer,
    read_series,
    runs_with_paths,
    uncertainties,
)
from comparisons.document.rule_sets import rule_set
from comparisons.document.schema import RUN_NAMES, Document, Run
from comparisons.document.validation import run_gaps
from reading.problems import InvalidInput, Problem
from reading.schema import dotted
from typesetting import numbers

__all__ = [
    "alpha_of",
    "coefficient_of",
    "dump_outcome",
    "evaluate",
    "factor_of",
    "input_hash",
    "load_outcome",
    "outcome_differences",
    "own_line",
    "uncertainties",
    "weighting_of",
]

_OUTCOME = TypeAdapter(Outcome)
_UNCERTAINTY_OF = {
    "slope": "u_slope",
    "intercept": "u_intercept",
    "national": "u_national",
    "reference": "u_reference",
    "d": "u_d",
    "residual": "u_d",
}


def weighting_of(document: Document) -> Weighting:
    """The document's weighting, which is the protocol's diagonal one unless it names another."""
    return document.weighting or "diagonal"


def evaluate(
    document: Document, weighting: Weighting | None = None, rules: str = PRESENT_RULES
) -> Outcome:
    """Raises `InvalidInput` for a document with gaps, and `AnalysisError` where no line fits.

    To check a stored result or an issued report, give the `rules` that it names.
    """
    judge, comparison = rule_set(rules).judge, comparison_of(document, rules)
    chain = solve(comparison, weighting or weighting_of(document))
    other = solve(comparison, OTHER[chain.weighting])
    outcome = replace(
        outcome_of(comparison, chain, other),
        rules=rules,
        absorption_coefficient=_one_scale(document),
    )
    return judge(document, Case(comparison, chain, other, outcome, numbers))


def _one_scale(document: Document) -> float | None:
    coefficients = {
        analysed_coefficient(document, role, series)
        for run in document.slots.values()
        for role, series in read_series(run).items()
        if is_photometer(document, role)
    }
    return coefficients.pop() if len(coefficients) == 1 else None


def own_line(document: Document, run: Run) -> Line:
    """The national against the transfer standard in one leg, whatever the other runs lack."""
    path = next(path for path, each in runs_with_paths(document) if each.kind == run.kind)
    if problems := run_gaps(document, run, path):
        raise InvalidInput(*problems)
    leg = run_of(document, run, RUN_NAMES[run.kind])
    return regress(leg.abscissa.series, leg.ordinate.series, weighting_of(document), leg.name).line


def input_hash(document: Document) -> str:
    """The SHA-256 of the document without its contact, as JSON with sorted keys and no spaces."""
    # A database may drop the sign of −0.0, which must not make a result look out of date.
    data = json.loads(
        json.dumps(document.without_contact().dump()), parse_float=lambda text: float(text) + 0.0
    )
    canonical = json.dumps(data, sort_keys=True, separators=(",", ":"), ensure_ascii=False)
    return hashlib.sha256(canonical.encode()).hexdigest()


def dump_outcome(outcome: Outcome) -> dict[str, Any]:
    """The outcome as JSON, at full precision."""
    data: dict[str, Any] = _OUTCOME.dump_python(outcome, mode="json")
    return data


def load_outcome(data: object) -> Outcome:
    """An outcome from JSON. The first rule set stored no levels, so its findings get them here."""
    try:
        outcome = _OUTCOME.validate_python(data)
    except ValidationError as error:
        problems = (
            Problem(f"Result, {dotted(each['loc'])}".rstrip(", "), each["msg"], each["loc"])
            for each in error.errors()
        )
        raise InvalidInput(*problems) from None
    if outcome.rules == FIRST_RULES:
        return replace(outcome, findings=tuple(map(with_level, outcome.findings)))
    return outcome


def outcome_differences(a: Outcome, b: Outcome) -> list[str]:
    """Where two results differ by more than numerical noise, each as "place: a against b".

    Findings are compared by their codes and levels: a reworded message is not a changed result.
    """
    differences = [
        *_lines("Calibration", a.calibration, b.calibration),
        *_lines("Calibration, other weighting", a.other_calibration, b.other_calibration),
        *_lines("Check standard", a.check, b.check),
    ]
    legs = [{**{leg.kind: leg for leg in each.legs}, "annex": each.annex} for each in (a, b)]
    for slot in ("direct", "first", "second", "annex"):
        differences += _legs(RUN_NAMES[slot], legs[0].get(slot), legs[1].get(slot))
    for name, one, other in (
        ("Transfer standard's drift", a.transfer_drift, b.transfer_drift),
        ("Uncertainty of the drift", a.u_transfer_drift, b.u_transfer_drift),
        ("Absorption coefficient", a.absorption_coefficient, b.absorption_coefficient),
        ("Uncertainty of the cross-section", a.cross_section_u, b.cross_section_u),
    ):
        differences += _values(name, one, other, 1e-8)
    differences += _drifts(a, b)
    codes = [", ".join(sorted(map(_coded, each.findings))) or "none" for each in (a, b)]
    kinds = [", ".join(leg.kind for leg in each.legs) for each in (a, b)]
    weightings = [str(each.weighting) for each in (a, b)]
    words = {"Legs": kinds, "Weighting": weightings, "Rules": [a.rules, b.rules], "Findings": codes}
    for name, (left, right) in words.items():
        if left != right:
            differences.append(f"{name}: {left} against {right}")
    return differences


def _coded(finding: Finding) -> str:
    return f"{finding.code} (note)" if finding.level == "note" else finding.code


def _drifts(a: Outcome, b: Outcome) -> Iterator[str]:
    noise = NOISE * min(a.u_zero_drift or 0, b.u_zero_drift or 0)
    yield from _values("Drift of the zero", a.zero_drift, b.zero_drift, noise)
    yield from _values("Uncertainty of the zero's drift", a.u_zero_drift, b.u_zero_drift, noise)
    place = "Difference between the legs"
    yield from _values(f"{place}, points", len(a.leg_differences), len(b.leg_differences), 0)
    for number, pair in enumerate(zip(a.leg_differences, b.leg_differences, strict=False), start=1):
        for field in fields(LegDifference):
            one, other = (getattr(each, field.name) for each in pair)
            noise = NOISE * min(each.u for each in pair)
            yield from _values(f"{place}, point {number}, {field.name}", one, other, noise)


def _values(place: str, a: float | None, b: float | None, noise: float) -> Iterator[str]:
    if a != b and (a is None or b is None or not abs(a - b) <= noise):
        yield f"{place}: {numbers.plain(a)} against {numbers.plain(b)}"


def _presence(place: str, a: object, b: object) -> Iterator[str]:
    if (a is None) != (b is None):
        yield f"{place}: {'absent against present' if a is None else 'present against absent'}"


def _figures(place: str, a: Line | Point, b: Line | Point) -> Iterator[str]:
    for field in fields(a):
        one, other = getattr(a, field.name), getattr(b, field.name)
        # The smaller of the two scales, so that neither result can widen the tolerance.
        scale = min(_scale(each, field.name) for each in (a, b))
        yield from _values(f"{place}, {field.name}", one, other, NOISE * scale)


def _scale(figures: Line | Point, name: str) -> float:
    if isinstance(figures, Line) and name == "covariance":
        return figures.u_slope * figures.u_intercept
    size = abs(float(getattr(figures, _UNCERTAINTY_OF.get(name, name))))
    return max(1.0, size) if name in ("ssd", "gof") else size


def _lines(place: str, a: Line | None, b: Line | None) -> Iterator[str]:
    return _figures(place, a, b) if a and b else _presence(place, a, b)


def _legs(place: str, a: Leg | None, b: Leg | None) -> Iterator[str]:
    if not (a and b):
        yield from _presence(place, a, b)
        return
    yield from _lines(place, a.fit, b.fit)
    yield from _lines(f"{place}, other weighting", a.other_fit, b.other_fit)
    yield from _values(f"{place}, number of points", len(a.points), len(b.points), 0)
    for number, (one, other) in enumerate(zip(a.points, b.points, strict=False), start=1):
        yield from _figures(f"{place}, point {number}", one, other)
