"""A budget as it is printed: on a page, in a PDF and by the command. Needs no database."""

import math
from dataclasses import dataclass
from decimal import Decimal

from analysis.budgets import models
from analysis.budgets.models import MODELS
from analysis.budgets.propagation import KEY_FRACTION, OzoneTerms, Row
from instruments.budgets.evaluation import Gap, gaps_of, propagation_of, row_units, terms_of
from instruments.budgets.schema import Budget, Source
from instruments.budgets.warnings import with_unit
from typesetting.numbers import MINUS, MISSING, matching, percent, plain, scientific, significant

EQUATIONS = {
    "photometer": r"x = -\frac{k_{\text{B}} T}{σ L P} ln(D)",
    "photometer_intensities": (
        r"x = -\frac{1}{a l} \frac{T}{273.15 \text{K}} \frac{101.325 \text{kPa}}{P} ln(I/I_0)"
    ),
    "empirical": r"x = (1 + r) (x_{read} + e)",
    "permeation": (
        r"x = \frac{P V_{\text{m}}}{F M_{\text{NO₂}}} - "
        r"\frac{x_{\text{HNO₃}} M_{\text{HNO₃}}}{M_{\text{NO₂}}}"
    ),
}

FIGURE_NAMES = {
    "absolute": "Absolute term",
    "relative": "Relative term",
    "alpha": "Covariance coefficient α",
}


@dataclass(frozen=True)
class SourceLine:
    """One source of uncertainty, as text."""

    name: str
    distribution: str
    u: str
    given: str = ""
    """The half-width or expanded uncertainty that `u` was derived from."""


@dataclass(frozen=True)
class TableRow:
    """One quantity or term, with its sources, as text."""

    label: str
    symbol: str
    value: str
    sources: tuple[SourceLine, ...]
    u: str
    sensitivity: str
    contribution: str
    """These two and `symbol` are in the notation of `typesetting.equations`."""
    index: float | None
    """None for a conventional quantity."""
    mark: str = "left out"
    """What stands in the place of a conventional quantity's index."""


@dataclass(frozen=True)
class DeclaredLine:
    """A declared figure beside the computed one, as text."""

    label: str
    declared: str
    computed: str
    gap: str
    large: bool


@dataclass(frozen=True)
class BudgetTable:
    """The whole budget, with every figure already rounded."""

    name: str
    note: str
    equation: str
    unit: str
    rows: tuple[TableRow, ...]
    at: str = ""
    """The amount fraction that the shares of an ozone budget are for."""
    formula: str = ""
    """u(x) as a comparison uses it."""
    full_formula: str = ""
    """The same with the conventional quantities, where they have an uncertainty."""
    alpha: str = ""
    declared: tuple[DeclaredLine, ...] = ()
    declared_source: str = ""
    result: str = ""
    """For a budget that has one value."""

    @property
    def has_conventional(self) -> bool:
        """Whether a row is listed but left out, so that the table needs its footnote."""
        return any(row.index is None and row.mark == TableRow.mark for row in self.rows)


def budget_table(budget: Budget, at: float = KEY_FRACTION) -> BudgetTable:
    """The table. An ozone budget's contributions are those at `at` nmol/mol."""
    model = MODELS[budget.model]
    head = (budget.name, budget.note or "", EQUATIONS[model.name], model.unit.symbol)
    rows = _rows(budget, at)
    if not model.ozone:
        return BudgetTable(*head, rows, result=_result(budget))
    terms, declared = terms_of(budget), {gap.figure: gap for gap in gaps_of(budget)}
    absolute, relative, alpha = (
        _figure(figure, getattr(terms, figure), as_entered=figure in declared)
        for figure in FIGURE_NAMES
    )
    return BudgetTable(
        *head,
        rows,
        at=plain(at),
        formula=_formula(absolute, relative),
        full_formula=_full_formula(absolute, terms),
        alpha=alpha if terms.alpha else "",
        declared=tuple(map(_declared_line, declared.values())),
        declared_source=(budget.declared and budget.declared.source) or "",
    )


def symbol_of(quantity: models.Quantity) -> str:
    """The symbol in the notation of `typesetting.equations`, with an upright subscript."""
    letter, _, subscript = quantity.symbol.partition("_")
    return rf"{letter}_{{\text{{{subscript}}}}}" if subscript else letter


def _rows(budget: Budget, at: float) -> tuple[TableRow, ...]:
    model = MODELS[budget.model]
    # At x = 1, the figures of a relative row are its coefficients of x.
    figures, shares = propagation_of(budget, 1).rows, propagation_of(budget, at).rows
    heads = [_quantity_head(budget, quantity) for quantity in model.quantities] + [
        (f"Further {term.kind} term", "", "", (_source_line(term, term.unit_in(model).symbol),))
        for term in budget.terms
    ]
    symbolic = _symbolic_sensitivities(budget) if model.ozone else {}
    rows = []
    for number, (unit, _) in enumerate(row_units(budget)):
        row = figures[number]
        times_x = " x" if model.ozone and row.kind == "relative" else ""
        rows.append(
            TableRow(
                *heads[number],
                u=with_unit(significant(row.u), unit) if row.u else MISSING,
                sensitivity=symbolic.get(number) or _sensitivity(row, times_x),
                contribution=_contribution(row, times_x, model.ozone),
                index=None if row.conventional else shares[number].index,
            )
        )
    return tuple(rows)


def _quantity_head(
    budget: Budget, quantity: models.Quantity
) -> tuple[str, str, str, tuple[SourceLine, ...]]:
    given = budget.quantities[quantity.name]
    unit = given.unit_in(quantity.dimension)
    value = with_unit(plain(given.value), unit.symbol) if quantity.fixed is None else ""
    if unit.offset:
        kelvins = plain(round(unit.to_base(given.value or 0), 9))
        value += f" ({with_unit(kelvins, quantity.dimension.base.symbol)})"
    sources = tuple(
        _source_line(source, given.source_unit(source, quantity.dimension).symbol)
        for source in given.sources
    )
    exact = (SourceLine("Taken as exact", "", MISSING),)
    return quantity.label, symbol_of(quantity), value, sources or exact


def _source_line(source: Source, unit: str) -> SourceLine:
    if source.half_width is not None:
        given = f"half-width {with_unit(plain(source.half_width), unit)}"
    elif source.U is not None:
        given = f"expanded {with_unit(plain(source.U), unit)}, k\u00a0=\u00a0{plain(source.k)}"
    else:
        given = ""
    u = significant(source.standard) if given else plain(source.u)
    return SourceLine(source.name, source.distribution.capitalize(), with_unit(u, unit), given)


def _symbolic_sensitivities(budget: Budget) -> dict[int, str]:
    """±x/y, for each row where the derivative shows x to be proportional to y or to 1/y."""
    inputs, rows = budget.inputs(), propagation_of(budget, 1).rows
    found = {}
    for number, estimate in enumerate(inputs.estimates):
        unit = budget.quantities[estimate.quantity.name].unit_in(estimate.quantity.dimension)
        power = rows[number].sensitivity / unit.factor * estimate.value
        if estimate.quantity.kind == "relative" and math.isclose(abs(power), 1):
            found[number] = f"{MINUS if power < 0 else ''}x/{symbol_of(estimate.quantity)}"
    return found


def _sensitivity(row: Row, times_x: str) -> str:
    if math.isclose(row.sensitivity, 1):
        return times_x.strip() or "1"
    large = abs(row.sensitivity) >= 1000
    return (scientific(row.sensitivity) if large else significant(row.sensitivity, 3)) + times_x


def _contribution(row: Row, times_x: str, ozone: bool) -> str:
    if not row.contribution:
        return MISSING
    if times_x or not ozone:
        return scientific(row.contribution, 3 if ozone else 2) + times_x
    return significant(row.contribution, 3)


def _figure(figure: str, value: float, *, as_entered: bool = False) -> str:
    """A computed figure has three digits, so that the formula gives u to two."""
    if not as_entered:
        return significant(value, 3) if figure == "absolute" else scientific(value)
    entered = len(Decimal(f"{value:.15g}").normalize().as_tuple().digits)
    return plain(value) if figure == "absolute" else scientific(value, entered)


def _formula(absolute: str, relative: str) -> str:
    return rf"u(x) = \sqrt{{({absolute})^2 + ({relative} x)^2}}"


def _full_formula(absolute: str, terms: OzoneTerms) -> str:
    if not terms.conventional_relative:
        return ""
    return _formula(absolute, scientific(math.hypot(terms.relative, terms.conventional_relative)))


def _declared_line(gap: Gap) -> DeclaredLine:
    unit = "nmol/mol" if gap.figure == "absolute" else ""
    size = percent(gap.size, 1)
    # A declared α of 0 is the choice to state no covariance, not another estimate of it.
    left_out = gap.figure == "alpha" and not gap.declared
    if left_out:
        size = "not included"
    return DeclaredLine(
        FIGURE_NAMES[gap.figure],
        with_unit(_figure(gap.figure, gap.declared, as_entered=True), unit),
        with_unit(_figure(gap.figure, gap.computed), unit),
        f"+{size}" if gap.size and gap.size >= 0.0005 else size,
        gap.large and not left_out,
    )


def _result(budget: Budget) -> str:
    result, unit = propagation_of(budget), rf"\text{{{MODELS[budget.model].unit.symbol}}}"
    return (
        f"x = {matching(result.value, result.u)} {unit}, u(x) = {significant(result.u)} {unit}, "
        f"U = {significant(200 * result.u / result.value)} % (k = 2)"
    )
