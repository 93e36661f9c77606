"""What a series says, where it leaves its uncertainties to its terms or to its budget."""

import math
from collections.abc import Mapping, Sequence
from datetime import date, datetime
from typing import Protocol

from analysis.budgets.propagation import OzoneTerms
from instruments.budgets.evaluation import terms_of
from instruments.budgets.schema import Budget
from instruments.series.schema import Series

CROSS_SECTIONS = ("cross_section", "absorption_coefficient")
"""What a budget may call the cross-section."""


class Budgeted(Protocol):
    """A document whose series may name its budgets."""

    @property
    def budgets(self) -> Mapping[str, Budget] | None: ...


def moment_of(text: str | None) -> date | None:
    """A date where only the day was given, and otherwise a date and time."""
    if text is None:
        return None
    return date.fromisoformat(text) if len(text) == 10 else datetime.fromisoformat(text)


def is_filled(column: Sequence[float | None] | None) -> bool:
    """A column with no value at all counts as not given."""
    return any(value is not None for value in column or ())


def has_terms(series: Series) -> bool:
    """Whether the series states its uncertainty as an absolute and a relative term."""
    terms = series.uncertainty
    return terms is not None and is_filled([terms.absolute, terms.relative])


def budget_of(document: Budgeted, series: Series) -> Budget | None:
    """The budget that the series names, if the document holds it."""
    return None if series.budget is None else (document.budgets or {}).get(series.budget)


def budget_terms(document: Budgeted, series: Series) -> OzoneTerms | None:
    """The terms of that budget, if it is one for ozone."""
    budget = budget_of(document, series)
    return terms_of(budget) if budget and budget.inputs().model.ozone else None


def uncertainties(document: Budgeted, series: Series) -> list[float | None]:
    """Each point's u before any conversion: typed, or from the terms, or else from the budget."""
    if series.u and is_filled(series.u):
        return list(series.u)
    terms = series.uncertainty if has_terms(series) else budget_terms(document, series)
    if terms is None or terms.absolute is None or terms.relative is None:
        return [None] * len(series.x)
    absolute, relative = terms.absolute, terms.relative
    return [None if x is None else math.hypot(absolute, relative * x) for x in series.x]


def alpha_of(document: Budgeted, series: Series) -> float:
    """As typed; else the budget's, if it was asked for or u comes from the budget; else 0."""
    if series.alpha is not None:
        return series.alpha
    if (is_filled(series.u) or has_terms(series)) and not series.alpha_from_budget:
        return 0.0
    terms = budget_terms(document, series)
    return terms.alpha if terms else 0.0


def counts_cross_section(document: Budgeted, series: Series) -> bool:
    """Whether the cross-section's uncertainty is in the series' own u already, by its budget."""
    budget = budget_of(document, series)
    return any(
        name in CROSS_SECTIONS and quantity.sources and not quantity.conventional
        for name, quantity in (budget.quantities.items() if budget else ())
    )
