"""What the documents say of each standard: its condition, its budgets and its scale."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from analysis.cross_section import describe
from analysis.outcome import PRESENT_RULES
from comparisons.document.readings import (
    AlphaOrigin,
    alpha_of,
    alpha_origin,
    budget_of,
    budget_terms,
    coefficient_of,
    factor_of,
    has_terms,
    is_filled,
    is_photometer,
    read_series,
)
from comparisons.document.schema import ROLE_NAMES, RUN_NAMES, Document, Instrument, Role, Series
from comparisons.printing.cross_section import BudgetCrossSection, cross_section_in_budget
from comparisons.printing.naming import days_of, listed, names_of, written_period
from comparisons.printing.sheets import roles_of
from instruments.budgets.schema import Budget
from instruments.budgets.table import BudgetTable, budget_table
from typesetting.numbers import fixed, plain, scientific


@dataclass(frozen=True)
class Basis:
    """Where a standard's uncertainties came from, in the runs that share it."""

    runs: str
    """Like "the first comparison and the calibration"; empty if it holds for all."""
    typed: bool
    """Whether u was entered for each point."""
    formula: str
    """u(x) from the two terms, if they were entered."""
    alpha: str
    """Empty for zero."""
    budget_alpha: str
    """The budget's, where the run uses another."""
    budget_key: str
    """Numbers the budget's table, and is empty where the series names no budget."""
    table: BudgetTable | None
    """Given where a budget first appears."""
    alpha_origin: AlphaOrigin = "absent"
    cross_section: BudgetCrossSection | None = None
    """What the table says of its cross-section."""


@dataclass(frozen=True)
class Standard:
    """One standard, as the documents describe it."""

    role: Role
    title: str
    """Like "national standard SRP20"."""
    instrument: Instrument
    coefficient: str
    modifications: list[tuple[str, str]]
    bases: list[Basis]


@dataclass(frozen=True)
class ScaleRow:
    """The scale on which one series was entered, and the factor that converts it."""

    run: str
    standard: str
    entered: str
    factor: str


_Printed = tuple[Budget, BudgetCrossSection | None]


def standards_of(document: Document, rules: str = PRESENT_RULES) -> list[Standard]:
    """The standards, in the order of their roles."""
    titled, printed = names_of(document).titled, list[_Printed]()
    standards = []
    for role in roles_of(document):
        instrument = document.instruments.by_role.get(role, Instrument())
        coefficient = instrument.absorption_coefficient
        described = describe(coefficient) if coefficient else ""
        standards.append(
            Standard(
                role=role,
                title=titled[role],
                instrument=instrument,
                coefficient=described if is_photometer(document, role) else "Not a UV photometer",
                modifications=list(_modifications(document, instrument)),
                bases=list(_bases(document, role, rules, printed)),
            )
        )
    return standards


def scale_rows(document: Document) -> list[ScaleRow]:
    """The absorption coefficient of each photometer's readings, and what they are multiplied by."""
    return [
        ScaleRow(
            run=RUN_NAMES[slot],
            standard=ROLE_NAMES[role].capitalize(),
            entered=describe(value) if (value := coefficient_of(document, role, series)) else "",
            factor=fixed(factor_of(document, role, series), 6),
        )
        for slot, run in document.slots.items()
        for role, series in read_series(run).items()
        if is_photometer(document, role)
    ]


def _modifications(document: Document, instrument: Instrument) -> Iterator[tuple[str, str]]:
    days = days_of(document.runs)
    for each in sorted(instrument.modifications or (), key=lambda each: each.date):
        # As text, a year or a month sorts before every one of its own days.
        later = days and each.date > days[-1].isoformat()
        when = written_period(each.date) + (", after these measurements" if later else "")
        yield when, each.description


def _bases(document: Document, role: Role, rules: str, printed: list[_Printed]) -> Iterator[Basis]:
    """`printed` collects the budgets, so that one which is shared has just one table."""
    uses: dict[Basis, list[str]] = {}
    for slot, run in document.slots.items():
        if series := read_series(run).get(role):
            basis = _basis(document, series)
            if budget := budget_of(document, series):
                entry = budget, cross_section_in_budget(document, rules, slot, role)
                basis = _with_budget(basis, entry, printed, uses)
            uses.setdefault(basis, []).append(f"the {RUN_NAMES[slot].lower()}")
    for basis, runs in uses.items():
        yield replace(basis, runs=listed(runs) if len(uses) > 1 else "")


def _basis(document: Document, series: Series) -> Basis:
    alpha, typed = alpha_of(document, series), is_filled(series.u)
    terms = budget_terms(document, series)
    used, due = scientific(alpha) if alpha else "", ""
    if terms and (terms.alpha or alpha):
        due = scientific(terms.alpha) if terms.alpha else "0"
    return Basis(
        runs="",
        typed=typed,
        formula="" if typed else _formula(series),
        alpha=used,
        budget_alpha="" if due == used else due,
        budget_key="",
        table=None,
        alpha_origin=alpha_origin(document, series),
    )


def _with_budget(
    basis: Basis, entry: _Printed, printed: list[_Printed], earlier: Iterable[Basis]
) -> Basis:
    budget, cross_section = entry
    table = None
    if entry not in printed:
        printed.append(entry)
        table = budget_table(budget)
        table = cross_section.put_in(table, budget) if cross_section else table
    basis = replace(basis, budget_key=f"budget-{printed.index(entry)}", cross_section=cross_section)
    # A run that is like an earlier one joins it, whichever of the two prints the table.
    alike = (each for each in earlier if replace(each, table=None) == basis)
    return next(alike, replace(basis, table=table))


def _formula(series: Series) -> str:
    if not (series.uncertainty and has_terms(series)):
        return ""
    absolute, relative = plain(series.uncertainty.absolute), plain(series.uncertainty.relative)
    return rf"u(x) = \sqrt{{({absolute})^2 + ({relative} x)^2}}"
