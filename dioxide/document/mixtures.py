"""The reference mixtures, each as a budget of the `permeation` model."""

import math
from collections.abc import Sequence
from typing import Any

from analysis.budgets.propagation import Propagation
from analysis.errors import AnalysisError
from analysis.gas.balance import examine_balance
from analysis.gas.mixtures import dilution_covariance, shared_covariance, u_flow, u_nitric_acid
from analysis.gas.sequence import thin_trace
from analysis.gas.trend import permeation_rate, trend
from analysis.regression import Array
from dioxide.document.outcome import Rate, Reference
from dioxide.document.schema import Facility, Gas, Mixture, Stretch
from dioxide.files.logs import Readings
from instruments.budgets.schema import FORMAT, Budget, parse_budget
from reading.problems import InvalidInput


def rate_of(facility: Facility, balance: Readings | None, stretch: Stretch | None = None) -> Rate:
    """Without a `stretch`, the whole log is fitted and not examined, as in rule set 1."""
    typed_u = facility.u_permeation_rate or 0.0
    if facility.permeation_rate is not None:
        return Rate(facility.permeation_rate, typed_u, None, None)
    if balance is None or balance.times is None:
        raise AnalysisError("Type the permeation rate, or upload the balance's log.")
    if stretch is not None:
        found = examine_balance(
            balance.times,
            balance.values,
            stretch.start,
            stretch.end,
            stretch.steps,
            omit_outliers=stretch.omit_outliers,
        )
        u = math.hypot(found.fit.u, typed_u)
        return Rate(found.fit.rate, u, found.fit, found.residuals, found)
    fit = permeation_rate(balance.times, balance.values)
    residuals = thin_trace(balance.times, trend(balance.times, balance.values).residuals, 600)
    return Rate(fit.rate, math.hypot(fit.u, typed_u), fit, residuals)


def hno3_of(gas: Gas) -> float:
    """The gas's HNO₃ in µmol/mol, once `fill_acid` has run."""
    assert gas.hno3 is not None, "the spectra have filled what was not typed"
    return gas.hno3


def u_hno3_of(gas: Gas) -> float:
    """The typed standard uncertainty, or else that of the FT-IR's budget."""
    return u_nitric_acid(hno3_of(gas)) if gas.u_hno3 is None else gas.u_hno3


def as_used(mixture: Mixture, found: Reference) -> Mixture:
    """With the nitric acid that the spectra gave it, where they did."""
    if mixture.hno3_from is None:
        return mixture
    return mixture.model_copy(update={"hno3": found.hno3, "u_hno3": None})


def u_flow_of(mixture: Mixture, facility: Facility) -> float:
    """The typed standard uncertainty, or else that of the flow element at this flow."""
    return u_flow(mixture.flow, facility.full_scale) if mixture.u_flow is None else mixture.u_flow


def budget_of(mixture: Mixture, facility: Facility, rate: Rate) -> Budget:
    """The inputs of the measurement equation for one mixture, each with its sources."""
    if rate.fit is None:
        weighing = {"Weighing": rate.u}
    else:
        weighing = {"Fit to the balance log": rate.fit.u}
        if facility.u_permeation_rate:
            weighing["Balance"] = facility.u_permeation_rate
    flow = {"Flow element": u_flow_of(mixture, facility)}
    acid = {"FT-IR" if mixture.u_hno3 is None else "As entered": u_hno3_of(mixture)}
    volume, u_volume = facility.volume
    quantities = {
        "permeation_rate": _quantity(rate.value, "ng/min", weighing),
        "molar_volume": _quantity(volume, "L/mol", {"Real gas": u_volume}),
        "flow": _quantity(mixture.flow, "L/min", flow),
        "molar_mass_no2": _quantity(
            facility.molar_mass_no2, "g/mol", {"Atomic weights": facility.u_molar_mass_no2}
        ),
        "hno3": _quantity(hno3_of(mixture), "µmol/mol", acid),
        "molar_mass_hno3": _quantity(
            facility.molar_mass_hno3, "g/mol", {"Atomic weights": facility.u_molar_mass_hno3}
        ),
    }
    budget = {"name": mixture.name, "model": "permeation", "quantities": quantities}
    try:
        return parse_budget({"format": FORMAT, **budget})
    except InvalidInput as error:
        raise AnalysisError(f"Mixture {mixture.name}. {error.problems[0]}.") from None


def _quantity(value: float, unit: str, sources: dict[str, float]) -> dict[str, Any]:
    given = [{"name": name, "u": u} for name, u in sources.items()]
    return {"value": value, "unit": unit, "sources": given}


def reference_of(mixture: Mixture, facility: Facility, found: Propagation) -> Reference:
    """A mixture's value and uncertainty, with the inputs that gave them."""
    return Reference(
        name=mixture.name,
        flow=mixture.flow,
        u_flow=u_flow_of(mixture, facility),
        hno3=hno3_of(mixture),
        u_hno3=u_hno3_of(mixture),
        x=found.value,
        u=found.u,
        indices={row.name: row.index for row in found.rows},
    )


def covariance_of(
    mixtures: Sequence[Mixture], facility: Facility, found: Sequence[Propagation]
) -> Array:
    """The covariance matrix of the mixtures, by the model that the facility names."""
    if facility.covariance == "dilution":
        return dilution_covariance(found, [mixture.flow for mixture in mixtures])
    correlations = {"flow": facility.flow_correlation, "hno3": facility.hno3_correlation}
    return shared_covariance(found, correlations)
