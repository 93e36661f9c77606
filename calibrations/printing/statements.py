"""The sentences that the page, the PDF and the XML have in common."""

from analysis.cross_section import describe
from calibrations.document.checks import profile_name
from calibrations.document.outcome import Outcome, State
from calibrations.document.readings import interval_of
from calibrations.document.schema import Document
from calibrations.printing.record import Replaced
from typesetting import numbers

SYNTHETIC = "Synthetic data. The readings were invented, and no such calibration was made."
DRAFT = "Draft. It has not been approved, and is not a certificate."
SCOPE = (
    "The results relate only to the instrument named here, in its state at the time of the "
    "calibration. This certificate may be reproduced only in full, unless the laboratory agrees."
)
COVERAGE = (
    "An expanded uncertainty is the standard uncertainty times the coverage factor k = 2. For a "
    "normal distribution, it covers about 95 %. It is that of the calibration function, and "
    "leaves out the instrument's repeatability and drift in later use."
)


def method(document: Document, outcome: Outcome) -> str:
    """How the instrument was compared, and how the line was fitted."""
    weights = "their variances" if outcome.weighting == "diagonal" else "their covariance matrices"
    procedure = (
        f" The laboratory's procedure is {document.procedure}." if document.procedure else ""
    )
    return (
        "The instrument was compared directly with the standard, at several amount fractions of "
        "ozone in air. One straight line was fitted to the points of all cycles by generalised "
        f"least squares (ISO/TS 28037), with the readings weighted by {weights}. All known "
        f"covariances were propagated to the line.{procedure}"
    )


def scale(outcome: Outcome) -> str:
    """Which cross-section the results rest on, and how its uncertainty counts."""
    coefficient, u = outcome.absorption_coefficient, outcome.cross_section_u
    if coefficient:
        text = f"The results rest on the ozone absorption coefficient {describe(coefficient)}."
    elif u == 0:
        return "No uncertainty of an ozone cross-section has to be added to the results."
    else:
        text = "The ozone absorption coefficient that the results rest on is not stated."
    if u is None:
        return f"{text} Its uncertainty is not known, and is in none of the results."
    if u == 0:
        return f"{text} Its uncertainty is already in the budget of a standard."
    return (
        f"{text} Its relative standard uncertainty is {numbers.percent(u)}. That cancels between "
        "photometers on this scale, and counts in any other use."
    )


def conformity(document: Document, outcome: Outcome) -> str:
    """Whether the instrument meets the profile, or that none was applied."""
    if outcome.passed is None:
        return "No acceptance limit was applied, and no statement of conformity is made."
    subject = "After the adjustment, the instrument" if document.adjusted else "The instrument"
    verb = "meets" if outcome.passed else "does not meet"
    return f"{subject} {verb} {profile_name(document)}."


def as_found(state: State) -> str:
    """The verdict before the adjustment. Empty if there is none."""
    if state.passed is None:
        return ""
    where = "within" if state.passed else "outside"
    return f"As found, it was {where} the limits that apply to a single cycle."


def adjustment(document: Document, outcome: Outcome) -> str:
    """What was adjusted, or that nothing was."""
    if not document.adjusted:
        return "No adjustment was made."
    done = (document.adjustment or "").strip() or "It is not described."
    before = "" if outcome.as_found else " There are no readings from before it."
    return f"The instrument was adjusted.{before} {done}"


def amendment(replaced: Replaced) -> str:
    """Which certificate this one replaces, and why."""
    return (
        f"This certificate replaces certificate {replaced.number} of {replaced.issued}. "
        f"Reason: {replaced.reason}"
    )


def interval(document: Document, outcome: Outcome) -> str:
    """ISO/IEC 17025, 7.8.4.3: a certificate names one only as agreed with the customer."""
    if not (document.interval_months and outcome.due):
        return ""
    if interval_of(document) != document.interval_months:
        return (
            f"By the US EPA's interval, the next calibration is due by {outcome.due}. That is "
            f"sooner than the {document.interval_months} months agreed with the customer."
        )
    return f"As agreed with the customer, the next calibration is due by {outcome.due}."
