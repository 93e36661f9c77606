"""Where the uncertainty of the ozone cross-section cancels, and what is added where it does not."""

from dataclasses import dataclass

from analysis.budgets.models import MODELS
from analysis.cross_section import HEARN, Scale, scale_of
from analysis.outcome import FIRST_RULES
from comparisons.document.readings import (
    analysed_coefficient,
    budget_of,
    counts_cross_section,
    cross_section_u,
    is_photometer,
    uncertainties,
)
from comparisons.document.schema import Document, Role, Series
from instruments.budgets.schema import Budget


@dataclass(frozen=True)
class Added:
    """The relative uncertainties that the analysis adds in one leg."""

    reference: float
    national: float
    two_scales: bool = False
    """Whether the two standards rest on different named cross-sections."""
    counted_reference: float = 0.0
    counted_national: float = 0.0
    """Those that do not cancel either, but are in a standard's own u already."""

    @property
    def shared(self) -> bool:
        """Whether nothing is added to either standard."""
        return not (self.reference or self.national)


def scale_analysed(document: Document, role: Role, series: Series) -> Scale | None:
    """The named scale on which the series enters the analysis, if it is on one."""
    return scale_of(analysed_coefficient(document, role, series))


def compared_series(document: Document) -> dict[str, tuple[Series, Series]]:
    """The reference's and the national standard's, for each leg and the annex, by slot."""
    calibration = document.run("calibration")
    pairs = {}
    for slot, run in document.slots.items():
        reference = run.reference or (calibration.reference if calibration else None)
        if reference and run.national:
            pairs[slot] = reference, run.national
    return pairs


def added_uncertainties(document: Document, rules: str) -> dict[str, Added]:
    """For each leg and the annex, by slot."""
    return {
        slot: _added(document, *pair, rules) for slot, pair in compared_series(document).items()
    }


def _added(document: Document, reference: Series, national: Series, rules: str) -> Added:
    pair: dict[Role, Series] = {"reference": reference, "national": national}
    shares = {role: cross_section_u(document, role, pair[role]) or 0.0 for role in pair}
    if rules == FIRST_RULES:
        return Added(shares["reference"], shares["national"])
    scales = {role: scale_analysed(document, role, pair[role]) for role in pair}
    # The protocol's A 6. The first rule set let the uncertainty cancel between any two photometers.
    two_scales = all(scales.values()) and scales["reference"] is not scales["national"]
    photometers = [role for role in pair if is_photometer(document, role)]
    counted: dict[Role, float] = dict.fromkeys(pair, 0.0)
    for role in photometers if two_scales or len(photometers) == 1 else ():
        counted[role], scale = counted_share(document, pair[role]), scales[role]
        if counted[role]:
            shares[role] = 0.0
        elif two_scales and scale:
            shares[role] = scale.relative_u
        else:
            shares[role] = shares[role] or _share_in_budget(document, pair[role])
    return Added(shares["reference"], shares["national"], two_scales, *counted.values())


def _share_in_budget(document: Document, series: Series) -> float:
    """The cross-section's relative uncertainty, if the series' budget counts it."""
    budget = budget_of(document, series)
    if not (budget and counts_cross_section(document, series)):
        return 0.0
    estimate = next(each for each in budget.inputs().estimates if each.quantity.cross_section)
    return estimate.u / estimate.value


def counted_share(document: Document, series: Series) -> float:
    """The cross-section's relative uncertainty, if the series' own u holds it already.

    A budget may count it, and yet typed or declared values that are smaller cannot hold it.
    """
    share = _share_in_budget(document, series)
    cells = zip(series.x, uncertainties(document, series), strict=True)
    # A twentieth is allowed for the rounding of typed values.
    holds_it = all(u >= 0.95 * share * abs(x) for x, u in cells if x is not None and u is not None)
    return share if holds_it else 0.0


def budget_coefficient(document: Document, series: Series) -> float | None:
    """The absorption coefficient for which the series' budget was drawn up."""
    budget = budget_of(document, series)
    return coefficient_in(budget) if budget else None


def coefficient_in(budget: Budget) -> float | None:
    """The cross-section that a budget was drawn up for, as an absorption coefficient."""
    values = budget.inputs().values
    for quantity in MODELS[budget.model].quantities:
        if quantity.cross_section:
            # The two forms are proportional, so any scale gives the factor between them.
            factor: float = HEARN.absorption_coefficient / getattr(HEARN, quantity.name)
            return factor * values[quantity.name]
    return None


def on_one_scale(coefficient: float, other: float) -> bool:
    """The named scales are 1.3 % apart. A rounding, like 1.147e-17 cm² or 304, is within 0.2 %."""
    return abs(coefficient / other - 1) < 0.003
