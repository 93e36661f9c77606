"""What is allowed in a budget, but is more often a slip than meant."""

from collections.abc import Iterator

from analysis.budgets.propagation import Estimate, Inputs, coefficients, ozone_terms
from analysis.budgets.units import Unit
from instruments.budgets.places import name_place
from instruments.budgets.schema import Budget, Faults, Quantity
from reading.problems import Path, Problem
from typesetting.numbers import percent, plain, significant

_ONE_SRP_CELL = (85, 95)
_BOTH_SRP_CELLS = (170, 190)
_USUAL_TRANSMITTANCE = (0.9, 1.001)
_LARGEST_USUAL = {"absolute": 10, "relative": 0.05}


def warnings_of(budget: Budget) -> list[Problem]:
    """Each likely slip, with its place in the budget."""
    data = budget.dump()
    return [Problem(name_place(data, path), cause, path) for path, cause in _doubts(budget)]


def with_unit(figure: str, symbol: str) -> str:
    """The figure and its unit, joined by a space that does not break."""
    return f"{figure}\u00a0{symbol}" if symbol else figure


def _doubts(budget: Budget) -> Faults:
    inputs = budget.inputs()
    for estimate in inputs.estimates:
        name = estimate.quantity.name
        given = budget.quantities[name]
        if cause := _cell_doubt(budget, estimate) or _value_doubt(given, estimate):
            yield ("quantities", name, "value"), cause
        for cause in _uncertainty_doubts(estimate):
            yield ("quantities", name), cause
    if inputs.model.ozone:
        yield from _ozone_doubts(budget, inputs)


def _cell_doubt(budget: Budget, estimate: Estimate) -> str | None:
    """The two photometer models count the path differently, which is easily missed."""
    if estimate.quantity.name != "path_length":
        return None
    if budget.model == "photometer" and _within(estimate.value, _ONE_SRP_CELL):
        return "is the length of one cell of an SRP, but this model takes the path through both"
    if budget.model == "photometer_intensities" and _within(estimate.value, _BOTH_SRP_CELLS):
        return "is the path through both cells of an SRP, but this model takes the length of one"
    return None


def _value_doubt(given: Quantity, estimate: Estimate) -> str | None:
    usual, dimension, value = estimate.quantity.usual, estimate.quantity.dimension, given.value
    unit = given.unit_in(dimension)
    if value is None or usual is None or _within(unit.to_base(value), usual):
        return None
    low, high = (_in_unit(end, unit) for end in usual)
    cause = f"{with_unit(plain(value), unit.symbol)} is outside the usual {low} to {high}"
    fitting = [each.symbol for each in dimension.units if _within(each.to_base(value), usual)]
    return f"{cause}; is it in {fitting[0]}?" if fitting and fitting[0] else cause


def _uncertainty_doubts(estimate: Estimate) -> Iterator[str]:
    quantity = estimate.quantity
    if not estimate.u and not estimate.conventional:
        yield "has no uncertainty, and is taken as exact"
    elif estimate.conventional and not quantity.cross_section:
        yield "is marked conventional, so its uncertainty is left out"
    elif quantity.cross_section and not estimate.conventional:
        yield "is not marked conventional, so it counts even against a photometer that shares it"


def _ozone_doubts(budget: Budget, inputs: Inputs) -> Faults:
    values = inputs.values
    if "intensity" in values:
        ratio = values["intensity"] / values["reference_intensity"]
        if not _within(ratio, _USUAL_TRANSMITTANCE):
            yield (
                ("quantities", "intensity", "value"),
                f"is {significant(ratio, 4)} times the intensity without ozone, "
                "where a little under 1 is usual",
            )
    paths: list[Path] = [("quantities", name) for name in values]
    paths += [("terms", number) for number in range(len(budget.terms))]
    for path, row in zip(paths, coefficients(inputs), strict=True):
        if row.contribution > _LARGEST_USUAL[row.kind]:
            size = (
                f"{percent(row.contribution, 1)} of x"
                if row.kind == "relative"
                else with_unit(significant(row.contribution), "nmol/mol")
            )
            yield path, f"contributes {size}, which is unusually much; check its unit"
    if (declared := budget.declared) and declared.alpha:
        relative = ozone_terms(inputs).relative if declared.relative is None else declared.relative
        # The protocol's own alpha is a rounded square, so a little more is in order.
        if declared.alpha > 1.05 * relative**2:
            yield (
                ("declared", "alpha"),
                "is more than the square of the relative term, which can make a run's "
                "covariance matrix invalid",
            )


def _within(value: float, span: tuple[float, float]) -> bool:
    return span[0] <= value <= span[1]


def _in_unit(value: float, unit: Unit) -> str:
    return with_unit(plain(float(f"{unit.from_base(value):.5g}")), unit.symbol)
