"""What a page shows of a budget beside its table: the shares, and the plot of u(x)."""

from dataclasses import dataclass

from django.utils.safestring import SafeString

from analysis.budgets.models import MODELS
from analysis.budgets.propagation import OzoneTerms
from instruments.budgets.evaluation import terms_of
from instruments.budgets.schema import Budget
from instruments.budgets.table import BudgetTable, budget_table
from instruments.budgets.warnings import warnings_of
from reading.problems import Problem
from typesetting.plots import Axis, Curve, Plot

PLOTTED = range(0, 501, 10)
SAMPLED = (0, 80, 420)
"""Zero, and the two points of the KCDB."""


@dataclass(frozen=True)
class BudgetDisplay:
    """All that a budget's page shows of it."""

    table: BudgetTable
    shares: list[tuple[str, float]]
    """In percent of u², largest first."""
    warnings: list[Problem]
    samples: list[tuple[int, float]]
    plot: SafeString | None


def display_of(budget: Budget) -> BudgetDisplay:
    """Only an ozone budget has sample values and a plot."""
    table = budget_table(budget)
    names = [row.label if row.symbol else row.sources[0].name or row.label for row in table.rows]
    shares = [
        (name, row.index)
        for name, row in zip(names, table.rows, strict=True)
        if row.index is not None
    ]
    terms = terms_of(budget) if MODELS[budget.model].ozone else None
    return BudgetDisplay(
        table,
        sorted(shares, key=lambda share: -share[1]),
        warnings_of(budget),
        [(x, terms.u(x)) for x in SAMPLED] if terms else [],
        uncertainty_plot(terms).svg() if terms else None,
    )


def uncertainty_plot(terms: OzoneTerms) -> Plot:
    """u(x), with a second curve if the budget lists the cross-section as conventional."""
    own = [terms.u(x) for x in PLOTTED]
    full = [terms.u(x, with_conventional=True) for x in PLOTTED]
    curves = (
        [
            Curve(PLOTTED, own, "Without the cross-section"),
            Curve(PLOTTED, full, "With it", style=1),
        ]
        if terms.conventional_relative
        else [Curve(PLOTTED, own)]
    )
    return Plot(
        "Standard uncertainty against amount fraction",
        x=Axis("*x* / (nmol/mol)", limits=(PLOTTED[0], PLOTTED[-1])),
        y=Axis("*u*(*x*) / (nmol/mol)", limits=(0, 1.08 * full[-1] or 1)),
        layers=curves,
        width=380,
        height=230,
    )
