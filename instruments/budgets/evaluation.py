"""What follows from a budget document."""

from dataclasses import asdict, dataclass, replace
from typing import Any

from analysis.budgets.models import MODELS
from analysis.budgets.propagation import (
    KEY_FRACTION,
    OzoneTerms,
    Propagation,
    ozone_terms,
    propagate,
)
from analysis.errors import AnalysisError
from instruments.budgets.schema import Budget
from instruments.budgets.warnings import warnings_of

LARGEST_GAP = 0.05
HIGHEST_FRACTION = 10_000


@dataclass(frozen=True)
class Gap:
    """A declared figure beside the computed one."""

    figure: str
    declared: float
    computed: float

    @property
    def size(self) -> float | None:
        """As a fraction of the computed figure; None where that is as good as zero."""
        if self.declared > 1e6 * self.computed:
            return None
        return self.declared / self.computed - 1 if self.computed else 0.0

    @property
    def large(self) -> bool:
        """Whether the declared and the computed figure differ enough to be pointed out."""
        # Rounded, so that a gap of exactly 5 % is not pushed over by the last bit.
        return self.size is None or round(abs(self.size), 12) > LARGEST_GAP


def terms_of(budget: Budget) -> OzoneTerms:
    """The figures that a comparison uses: the declared ones where given, else the computed."""
    if not MODELS[budget.model].ozone:
        raise AnalysisError(f"A {budget.model} budget does not describe an ozone standard.")
    terms = ozone_terms(budget.inputs())
    if not (declared := budget.declared):
        return terms
    relative = terms.relative if declared.relative is None else declared.relative
    return replace(
        terms,
        absolute=terms.absolute if declared.absolute is None else declared.absolute,
        relative=relative,
        alpha=relative * relative if declared.alpha is None else declared.alpha,
    )


def gaps_of(budget: Budget) -> list[Gap]:
    """Each declared figure, beside the one that the budget's sources give."""
    if not budget.declared:
        return []
    computed = ozone_terms(budget.inputs())
    return [
        Gap(figure, declared, getattr(computed, figure))
        for figure in ("absolute", "relative", "alpha")
        if (declared := getattr(budget.declared, figure)) is not None
    ]


def propagation_of(budget: Budget, at: float = KEY_FRACTION) -> Propagation:
    """The linear propagation, with each row in the unit that its quantity was given in."""
    if not 0 <= at <= HIGHEST_FRACTION:
        raise AnalysisError(
            f"The amount fraction must be from 0 to {HIGHEST_FRACTION} nmol/mol, but is {at:g}."
        )
    result = propagate(budget.inputs(), at)
    rows = (
        replace(row, u=row.u / factor, sensitivity=row.sensitivity * factor)
        for row, (_, factor) in zip(result.rows, row_units(budget), strict=True)
    )
    return replace(result, rows=tuple(rows))


def row_units(budget: Budget) -> list[tuple[str, float]]:
    """Each row's unit: its symbol, and its size in the unit of the mathematics."""
    model = MODELS[budget.model]
    units = [budget.quantities[each.name].unit_in(each.dimension) for each in model.quantities]
    return [(unit.symbol, unit.factor) for unit in units] + [
        (term.unit_in(model).symbol, term.factor_in(model)) for term in budget.terms
    ]


def dump_evaluation(budget: Budget, at: float = KEY_FRACTION) -> dict[str, Any]:
    """The JSON of the `budget` command and of the API, at full precision."""
    model, result = MODELS[budget.model], propagation_of(budget, at)
    data: dict[str, Any] = {
        "name": budget.name,
        "model": budget.model,
        "unit": model.unit.symbol,
        "value": result.value,
        "u": result.u,
        "rows": [
            {
                "quantity": row.name,
                "unit": symbol,
                "u": row.u,
                "sensitivity": row.sensitivity,
                "contribution": row.contribution,
                "index": row.index,
                "conventional": row.conventional,
            }
            for row, (symbol, _) in zip(result.rows, row_units(budget), strict=True)
        ],
        "warnings": [str(warning) for warning in warnings_of(budget)],
    }
    if model.ozone:
        data |= asdict(terms_of(budget))
        data["computed"] = asdict(ozone_terms(budget.inputs()))
        data["gaps"] = [
            {**asdict(gap), "gap": gap.size, "large": gap.large} for gap in gaps_of(budget)
        ]
    return data
