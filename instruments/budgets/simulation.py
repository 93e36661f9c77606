"""A budget's Monte Carlo check, as JSON and in words."""

from collections.abc import Callable
from typing import Any

from analysis.budgets.models import MODELS
from analysis.budgets.monte_carlo import COVERAGE, Simulation, simulate
from analysis.budgets.propagation import KEY_FRACTION
from instruments.budgets.schema import Budget
from typesetting.numbers import fixed, matching, percent, significant

_BOUNDED_DOMINANCE = 50
"""In percent of u²: from here on, one bounded source gives the result its own shape."""


def simulate_budget(
    budget: Budget,
    trials: int,
    seed: int,
    at: float = KEY_FRACTION,
    progress: Callable[[float], None] | None = None,
) -> dict[str, Any]:
    """Propagate the distributions (JCGM 101), and compare the result with the linear one."""
    result = simulate(budget.inputs(), trials, seed, at=at, progress=progress)
    d_low, d_high = result.distances
    return {
        "trials": result.trials,
        "seed": result.seed,
        "unit": MODELS[budget.model].unit.symbol,
        "coverage": COVERAGE,
        "value": result.value,
        "u": result.u,
        "interval": list(result.interval),
        "sampling_error": result.sampling_error,
        "linear": {
            "value": result.linear_value,
            "u": result.linear_u,
            "interval": list(result.linear_interval),
        },
        "d_low": d_low,
        "d_high": d_high,
        "tolerance": result.tolerance,
        "validated": result.validated,
        "conclusive": result.conclusive,
        "meaning": _meaning(result),
    }


def compared(result: dict[str, Any]) -> list[tuple[str, ...]]:
    """Both methods of what `simulate_budget` gives: name, x, u, and the ends of the interval."""

    def line(name: str, figures: dict[str, Any]) -> tuple[str, ...]:
        x, low, high = (
            matching(value, 2 * result["tolerance"])
            for value in (figures["value"], *figures["interval"])
        )
        return name, x, significant(figures["u"], 3), low, high

    return [line("Linear", result["linear"]), line("Monte Carlo", result)]


def _meaning(result: Simulation) -> str:
    if not result.conclusive:
        return (
            "Too few trials to decide: the sampling error of the interval's ends is large enough "
            "for another seed to give the other verdict. Run more trials."
        )
    if result.validated:
        return (
            "The linear propagation holds: both ends of its 95 % interval agree with the "
            "simulated ones, to the two digits that the uncertainty is stated with."
        )
    return f"The linear propagation is not validated. {_cause(result)} {_consequence(result)}"


def _cause(result: Simulation) -> str:
    share, source = result.dominant, result.dominant.component
    if source.distribution == "normal" or share.index < _BOUNDED_DOMINANCE:
        return (
            "The result is not normally distributed: bounded sources shape it, or the equation "
            "curves within the uncertainties."
        )
    name = f"“{source.name}”" if source.name else "unnamed"
    name += f" of the {share.quantity.replace('_', ' ')}" if share.quantity else ""
    return (
        f"One {source.distribution} source ({name}) makes up {percent(share.index / 100, 0)} of "
        "the variance, so the result takes its shape and is not normally distributed."
    )


def _consequence(result: Simulation) -> str:
    low, high = result.interval
    factor = (high - low) / (2 * result.linear_u)
    noise = 3 * result.u / (2 * result.trials) ** 0.5
    if abs(result.u - result.linear_u) > result.tolerance + noise:
        return (
            f"The standard uncertainty is {significant(result.u, 3)}, not "
            f"{significant(result.linear_u, 3)}: use the simulated figures."
        )
    verdict = (
        "so k = 2 errs on the safe side"
        if result.linear_value - 2 * result.linear_u <= low
        and high <= result.linear_value + 2 * result.linear_u
        else "and k = 2 does not hold all of it: quote the simulated interval"
    )
    return (
        "The standard uncertainty itself is confirmed, and it is what a comparison uses. Only the "
        f"95 % interval differs: its half-width is {fixed(factor, 2)} u and not 1.96 u, {verdict}."
    )
