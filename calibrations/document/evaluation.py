"""From a complete document to its result."""

from dataclasses import replace

from analysis.calibration.acceptance import DESIGN, Check, Means, judge_as_found, reverify, verify
from analysis.calibration.function import Calibrated, calibrate, change_between
from calibrations.document import readings
from calibrations.document.outcome import Outcome, State
from calibrations.document.rules import RULES, Case
from calibrations.document.schema import Document
from calibrations.document.validation import gaps
from reading.problems import InvalidInput
from records.changes import fingerprint


def input_hash(document: Document) -> str:
    """The digest of the whole document, to which a result belongs."""
    return fingerprint(document.dump())


def evaluate(document: Document) -> Outcome:
    """Raises `InvalidInput` for a document with gaps, and `AnalysisError` if no line fits."""
    if problems := gaps(document):
        raise InvalidInput(*problems)
    left = _state(document, as_found=False)
    found = _state(document, as_found=True) if any(c.as_found for c in document.cycles) else None
    earlier, months = document.previous.function, readings.interval_of(document)
    outcome = Outcome(
        **vars(left),
        as_found=found,
        change=change_between(earlier.line, (found or left).function) if earlier else None,
        weighting=document.weighting or "diagonal",
        absorption_coefficient=readings.scale_coefficient(document),
        cross_section_u=readings.cross_section_u(document),
        due=readings.months_after(document.last_day, months) if months else None,
    )
    case = Case(document, outcome)
    return replace(outcome, findings=tuple(f for rule in RULES for f in rule.findings(case)))


def _state(document: Document, *, as_found: bool) -> State:
    certificate = document.traceability.certificate
    calibrated = calibrate(
        readings.cycles_of(document, as_found=as_found),
        basis=certificate.function.line if certificate else None,
        cross_section_u=readings.cross_section_u(document),
        weighting=document.weighting or "diagonal",
        place="The cycles as found" if as_found else "The cycles",
    )
    checks = _checks(document, calibrated, as_found=as_found)
    if all(check.passed and check.code in DESIGN for check in checks):
        # Enough cycles and points say nothing of the instrument, so they alone cannot pass it.
        checks = ()
    passed = all(check.passed for check in checks) if checks else None
    return State(**vars(calibrated), checks=checks, passed=passed)


def _checks(document: Document, calibrated: Calibrated, *, as_found: bool) -> tuple[Check, ...]:
    limits, verification = readings.limits_of(document), document.previous.verification
    if limits is None:
        return ()
    last = Means(verification.mean_slope, verification.mean_intercept) if verification else None
    if as_found:
        return judge_as_found(calibrated, limits, last)
    if document.purpose == "reverification":
        return reverify(calibrated, limits, last, adjusted=document.adjusted)
    return verify(calibrated, limits)
