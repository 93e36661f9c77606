"""What a calibration is searched for. A broken rule is a finding, never a refusal."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import combinations
from typing import Literal

from analysis.cross_section import HEARN, describe, scale_of
from analysis.rules.rule import OURS, Breach, rule
from analysis.rules.wording import apart, listed, with_expanded
from calibrations.document.checks import worded
from calibrations.document.outcome import Outcome, State
from calibrations.document.readings import coefficient_of, series_of
from calibrations.document.schema import ROLE_NAMES, Cited, Document
from instruments.series.readings import alpha_of, counts_cross_section
from typesetting import numbers

RANGE_MARGIN = 0.03
"""Of the calibrated span: the 15 nmol/mol in 500 by which the protocol lets a point miss."""
FAR_FROM_NOMINAL = 50
FAR_SLOPE, FAR_INTERCEPT = 0.25, 25
"""No working photometer is so far out. One that reads in µg/m³ gives a slope of 0.5."""
WEAK_SLOPE = 0.05
"""Ten times the relative uncertainty that a photometer's slope usually has."""
MOST_NAMED = 6


@dataclass(frozen=True)
class Case:
    """What the rules judge: a document and its outcome."""

    document: Document
    outcome: Outcome

    @property
    def cited(self) -> Cited | None:
        """The key comparison or the certificate on which the standard rests."""
        basis = self.document.traceability
        return basis.comparison or basis.certificate

    @property
    def basis(self) -> str:
        """What the standard rests on, to follow "its"."""
        certificate, cited = self.document.traceability.certificate, self.cited
        name = (
            f"calibration (certificate {certificate.number})" if certificate else "key comparison"
        )
        return f"{name} of {cited.date}" if cited else ""

    def states(self) -> Iterator[tuple[str, State]]:
        """As found, and after the adjustment. A single state has an empty name."""
        if self.outcome.as_found:
            yield "As found", self.outcome.as_found
        yield "After the adjustment" if self.outcome.as_found else "", self.outcome


def _some(places: list[str]) -> str:
    more = len(places) - MOST_NAMED
    return "; ".join(places[:MOST_NAMED]) + (f"; and {more} more" if more > 0 else "")


def _sentence(state: str, text: str) -> str:
    return f"{state}, {text}" if state else text[0].upper() + text[1:]


def _differ(one: float | None, other: float | None) -> bool:
    if not (one and other):
        return False
    return (scale_of(one) or one) != (scale_of(other) or other)


def lies_between(modified: str, result: date, used: date) -> Literal["lies", "may lie"] | None:
    """Whether a standard was modified after its own result, and before it was used."""
    # A modification's date may be a year or a month, which compare as text.
    start, end = (day.isoformat()[: len(modified)] for day in (result, used))
    if modified == result.isoformat() or not start <= modified <= end:
        return None
    return "lies" if start < modified < end else "may lie"


@rule(
    "overdue-standard",
    "deviation",
    when="the calibration ends after the standard's own result fell due, or precedes that result",
    source="ISO/IEC 17025, 6.4.7",
)
def overdue_standard(case: Case) -> Iterator[Breach]:
    """The standard was used after its result ran out, or before it had one."""
    cited, day = case.cited, case.document.last_day
    if cited and cited.due and day > cited.due:
        yield Breach(f"The standard was overdue on {day}: its {case.basis} held until {cited.due}.")
    if cited and day < cited.date:
        yield Breach(f"The standard was used on {day}, before its {case.basis}.")


@rule(
    "modified-standard",
    "deviation",
    when="a modification of the standard is dated after its own result and not after the "
    "calibration, or its absorption coefficient has changed since. A month or a year counts if "
    "any of its days does",
    source="ISO/IEC 17025, 6.4.13",
)
def modified_standard(case: Case) -> Iterator[Breach]:
    """The standard was modified, or set to another scale, after its own result."""
    if not (cited := case.cited):
        return
    for change in case.document.instruments.standard.modifications or ():
        if lies := lies_between(change.date, cited.date, case.document.last_day):
            yield Breach(
                f"The standard has a modification dated {change.date}, which {lies} between its "
                f"{case.basis} and this calibration."
            )
    then, now = cited.absorption_coefficient, coefficient_of(case.document, "standard")
    if then and now and _differ(then, now):
        text = f"The standard is set to {describe(now)}, but had {describe(then)} in its "
        if case.document.traceability.certificate:
            yield Breach(
                f"{text}{case.basis}. That function does not fit its readings any more: the "
                f"results are off by {numbers.percent(abs(then / now - 1))}."
            )
        else:
            # A national standard's degree of equivalence outlasts the agreed change of scale.
            yield Breach(f"{text}{case.basis}.", slight=bool(scale_of(then) and scale_of(now)))


@rule(
    "beyond-range",
    "deviation",
    when="the standard reads outside the range of its own result, by over 3 % of that range",
    source=OURS,
)
def beyond_range(case: Case) -> Iterator[Breach]:
    """The standard was used well outside the range that its own result covers."""
    if not (case.cited and case.cited.range):
        return
    low, high = case.cited.range
    margin = RANGE_MARGIN * (high - low)
    read = [x for series in series_of(case.document, "standard") for x in series.x if x is not None]
    if beyond := [x for x in (min(read), max(read)) if not low - margin <= x <= high + margin]:
        yield Breach(
            f"The standard was used at {listed(map(numbers.fraction, beyond))} nmol/mol, but its "
            f"{case.basis} covers {numbers.fraction(low)} nmol/mol to "
            f"{numbers.fraction(high)} nmol/mol."
        )


@rule(
    "failed-standard",
    "deviation",
    when="the standard failed its own calibration, disagreed in its key comparison, or is in doubt",
    source="ISO/IEC 17025, 6.4.9",
)
def failed_standard(case: Case) -> Iterator[Breach]:
    """The standard failed its own comparison or calibration, or is in doubt."""
    if case.cited and case.cited.passed is False:
        certified = case.document.traceability.certificate
        verb = "was outside its limits" if certified else "did not agree with the reference"
        yield Breach(f"The standard {verb} in its {case.basis}.")
    yield from map(Breach, case.document.traceability.doubts or ())


@rule("outside-limit", "warning", when="a limit of the profile is not met", source="the profile")
def outside_limit(case: Case) -> Iterator[Breach]:
    """The instrument misses a limit of the acceptance profile."""
    for name, state in case.states():
        failed = [worded(case.document, check) for check in state.checks if not check.passed]
        places = [
            f"{each.name[0].lower()}{each.name[1:]}{f' ({each.where})' if each.where else ''}: "
            f"{each.value}, against {each.limit}"
            for each in failed
        ]
        if places:
            count = "one limit is" if len(places) == 1 else f"{len(places)} limits are"
            yield Breach(_sentence(name, f"{count} not met: {_some(places)}."))


@rule(
    "nothing-judged",
    "warning",
    when="there is a profile, but none of its limits applies to these readings",
    source="ISO/IEC 17025, 7.8.6.2",
)
def nothing_judged(case: Case) -> Iterator[Breach]:
    """There is a profile, but none of its limits applies to these readings."""
    if case.document.profile != "none" and case.outcome.passed is None:
        yield Breach(
            f"None of the laboratory's limits applies to the readings of this "
            f"{case.document.purpose}, so there is no verdict."
        )


@rule(
    "far-from-standard",
    "warning",
    when="the slope is over 0.25 from 1, or the intercept over 25 nmol/mol from 0",
    source=OURS,
)
def far_from_standard(case: Case) -> Iterator[Breach]:
    """The function is so far from y = x that a wrong unit is likely."""
    for name, state in case.states():
        line = state.function
        if abs(line.slope - 1) > FAR_SLOPE or abs(line.intercept) > FAR_INTERCEPT:
            text = (
                f"the instrument is far from the standard: the function has the slope "
                f"{numbers.slope(line.slope)} and the intercept {numbers.fraction(line.intercept)} "
                "nmol/mol. All readings are taken to be in nmol/mol; check their unit."
            )
            yield Breach(_sentence(name, text))


@rule(
    "weak-function",
    "warning",
    when="the slope's standard uncertainty is over 5 % of it",
    source=OURS,
)
def weak_function(case: Case) -> Iterator[Breach]:
    """The slope is too uncertain for the function to be of use."""
    for name, state in case.states():
        if (share := state.function.u_slope / state.function.slope) > WEAK_SLOPE:
            text = (
                f"the slope has a relative standard uncertainty of {numbers.percent(share)}. Check "
                "that the points span the range, that the readings are in nmol/mol, and that no "
                "relative term was given in per cent."
            )
            yield Breach(_sentence(name, text))


@rule(
    "uncorrelated-standard",
    "warning",
    when="a standard without a function of its own has no `alpha`, although its *u* more than "
    "doubles over the range",
    source="JCGM 100, 5.2",
)
def uncorrelated_standard(case: Case) -> Iterator[Breach]:
    """The standard's u grows with x, but nothing says whether its readings are correlated."""
    document = case.document
    # An alpha of 0 is the laboratory's word that the readings are independent.
    stated = (s.alpha is not None or alpha_of(document, s) for s in series_of(document, "standard"))
    if document.traceability.certificate or all(stated):
        return
    points = [point for cycle in case.outcome.cycles for point in cycle.points]
    low, *_, top = sorted(points, key=lambda point: point.standard)
    if top.u_standard > 2 * low.u_standard:
        yield Breach(
            "The standard's uncertainty grows with the amount fraction, but it has no covariance "
            "coefficient α. An error of its scale is then averaged away over the points, and the "
            "uncertainties of the results may be much too small."
        )


@rule("poor-fit", "warning", when="GoF > 2; it names the point", source="ISO 6143")
def poor_fit(case: Case) -> Iterator[Breach]:
    """The goodness of fit is over 2."""
    for name, state in case.states():
        if state.function.gof > 2:
            gof, _ = apart(numbers, state.function.gof, 2)
            text = "the goodness of fit is {}, which is over 2, at cycle {}, point {}."
            yield Breach(_sentence(name, text.format(gof, *state.worst_point)))


@rule(
    "unstable-point",
    "warning",
    when="an *s* is over 2 nmol/mol, and over 1.5 % of its mean",
    source="BIPM.QM-K1, B 5.2",
)
def unstable_point(case: Case) -> Iterator[Breach]:
    """A point's readings scatter by more than both 2 nmol/mol and 1.5 % of their mean."""
    places = [
        f"cycle {number}, point {point}, {ROLE_NAMES[role]} ({numbers.plain(s)} nmol/mol)"
        for number, cycle in enumerate(case.document.cycles, start=1)
        for role, series in cycle.series.items()
        for point, (x, s) in enumerate(zip(series.x, series.s or (), strict=False), start=1)
        if x is not None and s is not None and s > max(2, 0.015 * x)
    ]
    if places:
        text = "The standard deviation is over 2 nmol/mol, and over 1.5 % of the mean, at"
        yield Breach(f"{text} {_some(places)}.")


@rule(
    "off-nominal",
    "warning",
    when="the standard is over 50 nmol/mol from the nominal value",
    source=OURS,
)
def off_nominal(case: Case) -> Iterator[Breach]:
    """The standard read far from the nominal value."""
    places = [
        f"cycle {cycle.number}, point {number} "
        f"({numbers.fraction(point.standard)} for {numbers.plain(point.nominal)})"
        for _, state in case.states()
        for cycle in state.cycles
        for number, point in enumerate(cycle.points, start=1)
        if abs(point.standard - point.nominal) > FAR_FROM_NOMINAL
    ]
    if places:
        yield Breach(f"The standard is over 50 nmol/mol from the nominal value at {_some(places)}.")


@rule(
    "identical-series",
    "warning",
    when="both instruments of a cycle, or two cycles, have the same readings at every point",
    source=OURS,
)
def identical_series(case: Case) -> Iterator[Breach]:
    """Both instruments, or two cycles, have the same readings, as after a wrong paste."""
    read = [[series.x for series in cycle.series.values()] for cycle in case.document.cycles]
    if same := [f"cycle {n}" for n, (one, other) in enumerate(read, start=1) if one == other]:
        yield Breach(f"The standard and the instrument have the same readings in {_some(same)}.")
    pairs = combinations(enumerate(read, start=1), 2)
    if twice := [f"cycles {m} and {n}" for (m, one), (n, other) in pairs if one == other]:
        yield Breach(f"The same readings stand twice, in {_some(twice)}.")


@rule(
    "counted-cross-section",
    "warning",
    when="the standard's budget counts the cross-section, which the function should leave out",
    source=OURS,
)
def counted_cross_section(case: Case) -> Iterator[Breach]:
    """The standard's budget counts the uncertainty of the cross-section."""
    document = case.document
    if any(counts_cross_section(document, each) for each in series_of(document, "standard")):
        yield Breach(
            "The standard's budget counts the uncertainty of the cross-section, so every "
            "uncertainty here includes it."
        )


@rule(
    "changed",
    "note",
    when="the slope or the intercept has moved by more than its *U* since the last calibration",
    source=OURS,
)
def changed(case: Case) -> Iterator[Breach]:
    """The function has changed significantly since the last calibration."""
    if (change := case.outcome.change) and change.significant:
        slope = with_expanded(numbers, 100 * change.slope, 50 * change.U_slope, "%")
        intercept = with_expanded(numbers, change.intercept, change.U_intercept / 2, "nmol/mol")
        yield Breach(
            f"Since the last calibration, the slope has changed by {slope} and the intercept by "
            f"{intercept} (k = 2)."
        )


@rule(
    "two-scales",
    "note",
    when="the instrument is set to another cross-section than the results rest on",
    source=OURS,
)
def two_scales(case: Case) -> Iterator[Breach]:
    """The instrument is set to another cross-section than the one that the results rest on."""
    ours, its = case.outcome.absorption_coefficient, coefficient_of(case.document, "candidate")
    if ours and its and _differ(ours, its):
        yield Breach(
            f"The instrument is set to {describe(its)}, and the results rest on {describe(ours)}. "
            f"That alone gives the function a slope of {numbers.slope(its / ours)}."
        )


@rule(
    "old-cross-section",
    "note",
    when="a calibration from 2025 on rests on Hearn's value",
    source="BIPM.QM-K1, 4",
)
def old_cross_section(case: Case) -> Iterator[Breach]:
    """Work from 2025 or later still rests on Hearn's cross-section."""
    if case.document.date.year >= 2025 and scale_of(case.outcome.absorption_coefficient) is HEARN:
        yield Breach(
            "The results rest on Hearn's cross-section of 1961. CCQM.O3.2019 has been in use "
            "since 1 January 2025."
        )


@rule(
    "correlated-standard",
    "note",
    when="a standard whose own function is applied has an `alpha`",
    source="BIPM.QM-K1, B 8",
)
def correlated_standard(case: Case) -> Iterator[Breach]:
    """A calibrated standard has an α, although its calibration removes an error of scale."""
    document = case.document
    standards = series_of(document, "standard")
    if document.traceability.certificate and any(alpha_of(document, each) for each in standards):
        yield Breach(
            "The standard's readings are taken as correlated, although its own calibration "
            "removes a constant error of scale. The uncertainties may be too large."
        )


RULES = (
    overdue_standard,
    modified_standard,
    beyond_range,
    failed_standard,
    outside_limit,
    nothing_judged,
    far_from_standard,
    weak_function,
    uncorrelated_standard,
    poor_fit,
    unstable_point,
    off_nominal,
    identical_series,
    counted_cross_section,
    changed,
    two_scales,
    old_cross_section,
    correlated_standard,
)
