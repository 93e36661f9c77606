"""The rules that need more of a document than its numbers: its budgets and its modifications."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from analysis.comparison import Comparison
from analysis.comparison import Run as AnalysedRun
from analysis.cross_section import SCALES, describe
from analysis.rules.rule import OURS, Breach, rule
from analysis.rules.schedule import days_of
from analysis.rules.wording import at_points, in_fractions, listed
from comparisons.document.budget_findings import differing_points, differing_terms, forgotten_alpha
from comparisons.document.cross_sections import (
    added_uncertainties,
    budget_coefficient,
    counted_share,
    on_one_scale,
)
from comparisons.document.readings import (
    alpha_of,
    alpha_origin,
    budget_terms,
    coefficient_of,
    is_filled,
    is_photometer,
    read_series,
)
from comparisons.document.schema import ROLE_NAMES, RUN_NAMES, Document, Role, Series
from typesetting import numbers


@dataclass(frozen=True)
class Record:
    """What these rules judge: a document, its arrays, and the name of the rule set."""

    document: Document
    comparison: Comparison
    rules: str

    def series(self) -> Iterator[tuple[AnalysedRun, Role, Series]]:
        """Each series that has readings, with its run and its role."""
        analysed = {run.name: run for run in self.comparison.all_runs}
        for slot, run in self.document.slots.items():
            for role, series in read_series(run).items():
                yield analysed[RUN_NAMES[slot]], role, series


def _in_runs(causes: dict[tuple[Role, str], list[str]]) -> Iterator[Breach]:
    """One breach for what holds of a standard in several runs."""
    for (role, cause), runs in causes.items():
        yield Breach(f"{listed(runs).capitalize()}, {ROLE_NAMES[role]}: {cause}")


@rule(
    "budget-mismatch",
    "warning",
    when="a typed *u*, or a typed term, is not the named budget's within its rounding; or the RS "
    "has a typed *u* but no `alpha`, although its budget gives one",
    source=OURS,
)
def budget_mismatch(record: Record) -> Iterator[Breach]:
    """Typed uncertainties that differ from their budget's, and a forgotten covariance."""
    document = record.document
    for run, role, series in record.series():
        if not (terms := budget_terms(document, series)):
            continue
        place, typed = (
            f"{run.name}, {ROLE_NAMES[role]}",
            f"the {ROLE_NAMES[role]}'s typed uncertainty",
        )
        used = "The analysis uses the typed values."
        if is_filled(series.u):
            yield from at_points(
                run,
                differing_points(series, terms),
                [in_fractions("Typed *u*"), in_fractions("Budget's *u*")],
                one=f"{typed} is {{0}} nmol/mol, but its budget gives {{1}} nmol/mol. {used}",
                several=f"{typed} differs from its budget's by more than its rounding. {used}",
                show=numbers,
            )
        elif differences := "; ".join(differing_terms(series, terms)):
            yield Breach(
                f"{place}: the typed uncertainty differs from the budget's by more than its "
                f"rounding: {differences}. {used}"
            )
        if role == "reference" and (cause := forgotten_alpha(document, series, terms)):
            yield Breach(f"{place}: {cause}")


@rule(
    "budget-scale",
    "warning",
    when="a budget's cross-section is of another scale than its instrument, or the instrument "
    "is no photometer",
    source=OURS,
)
def budget_scale(record: Record) -> Iterator[Breach]:
    """A budget that was drawn up for another cross-section, or for another kind of instrument."""
    causes: dict[tuple[Role, str], list[str]] = {}
    for run, role, series in record.series():
        used = coefficient_of(record.document, role, series)
        drawn_up = budget_coefficient(record.document, series)
        if drawn_up and not is_photometer(record.document, role):
            cause = "its budget is that of an ultraviolet photometer, which it is said not to be."
            causes.setdefault((role, cause), []).append(run.name)
        elif used and drawn_up and not on_one_scale(used, drawn_up):
            named = (s.name for s in SCALES if on_one_scale(s.absorption_coefficient, drawn_up))
            scale = next(named, f"of {describe(round(drawn_up, 2))}")
            cause = (
                f"its budget was drawn up for the cross-section {scale}, but its readings were "
                f"taken with {describe(used)}."
            )
            causes.setdefault((role, cause), []).append(run.name)
    return _in_runs(causes)


@rule(
    "counted-cross-section",
    "warning",
    when="the budget of the RS or of the NS counts the uncertainty of a cross-section that cancels",
    source="A 6",
)
def counted_cross_section(record: Record) -> Iterator[Breach]:
    """A budget that counts the cross-section's uncertainty where it cancels."""
    document = record.document
    if not (is_photometer(document, "reference") and is_photometer(document, "national")):
        return iter(())
    added = added_uncertainties(document, record.rules)
    apart = {RUN_NAMES[slot] for slot, each in added.items() if each.two_scales}
    if apart - {RUN_NAMES["annex"]}:
        apart.add(RUN_NAMES["calibration"])
    cause = (
        "its budget counts the uncertainty of the cross-section, which cancels between two "
        "photometers on one scale. Each U(D) is therefore too large."
    )
    causes: dict[tuple[Role, str], list[str]] = {}
    for run, role, series in record.series():
        if role != "check" and run.name not in apart and counted_share(document, series):
            causes.setdefault((role, cause), []).append(run.name)
    return _in_runs(causes)


@rule(
    "inherited-covariance",
    "warning",
    when="the NS takes its `alpha` from its budget, and its owner has not said so",
    source="A 7",
)
def inherited_covariance(record: Record) -> Iterator[Breach]:
    """A national standard taken as correlated only because its budget has an α."""
    causes: dict[tuple[Role, str], list[str]] = {}
    for run, role, series in record.series():
        if role == "national" and alpha_origin(record.document, series) == "inherited":
            cause = (
                "its readings are taken as correlated, with its budget's α = "
                f"{numbers.scientific(alpha_of(record.document, series))}, but the participant "
                "has not said whether they are. The protocol includes this covariance only if "
                "the participant gives it."
            )
            causes.setdefault((role, cause), []).append(run.name)
    return _in_runs(causes)


_BETWEEN = "A month or a year counts if any of its days lies between"


@rule(
    "modified-transfer",
    "warning",
    when=f"a modification of the TS is dated between two of its runs. {_BETWEEN}",
    source=OURS,
)
def modified_transfer(record: Record) -> Iterator[Breach]:
    return _modified(record, "transfer", record.comparison.runs)


@rule(
    "modified-national",
    "warning",
    when=f"a modification of the NS is dated between the two legs. {_BETWEEN}",
    source=OURS,
)
def modified_national(record: Record) -> Iterator[Breach]:
    return _modified(record, "national", record.comparison.legs.values())


def _modified(record: Record, role: Role, runs: Iterable[AnalysedRun]) -> Iterator[Breach]:
    instrument = record.document.instruments.by_role.get(role)
    periods = sorted(filter(None, map(days_of, runs)))
    if not instrument or len(periods) < 2:
        return
    start, end = periods[0][1].isoformat(), periods[-1][0].isoformat()
    for change in instrument.modifications or ():
        # A modification's date may be a year or a month, which compare as text.
        length = len(change.date)
        if start[:length] <= change.date <= end[:length]:
            certain = start[:length] < change.date < end[:length]
            yield Breach(
                f"The {ROLE_NAMES[role]} has a modification dated {change.date}, which "
                f"{'lies' if certain else 'may lie'} between its runs of {start} and {end}."
            )


RULES = (
    budget_mismatch,
    budget_scale,
    counted_cross_section,
    inherited_covariance,
    modified_transfer,
    modified_national,
)
