"""What is wrong in a series, and what it still lacks. Each is a path and a cause."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from analysis.series import exceeded_alpha_limit
from instruments.instrument_schema import COEFFICIENTS
from instruments.series.readings import Budgeted, alpha_of, has_terms, is_filled, uncertainties
from instruments.series.schema import Conditions, Series
from reading.problems import Path
from reading.schema import quote
from typesetting.numbers import plain, scientific, significant

Faults = Iterator[tuple[Path, str]]

FEWEST_POINTS = 3

WHOLE = 1e9
"""1 mol/mol, in nmol/mol."""

RESOLUTION = 1e-12
"""An uncertainty below this share of the largest reading drowns in the arithmetic's rounding."""

SMALLEST_U = 1e-30


def within(path: Path, found: Faults) -> Faults:
    """The same faults, with `path` put before each one's own."""
    return (((*path, *rest), cause) for rest, cause in found)


def coefficient_faults(value: float | None) -> Faults:
    """An absorption coefficient outside the possible range, as one in a wrong unit is."""
    low, high = COEFFICIENTS
    if value is not None and not low <= value <= high:
        yield (
            ("absorption_coefficient",),
            f"must be in atm⁻¹ cm⁻¹, like 308.32 or 304.39, and so from {low} to {high}, "
            f"but is {plain(value)}",
        )


def condition_faults(conditions: Conditions) -> Faults:
    """Negative amounts, impossible temperatures or pressures, and ranges that run backwards."""
    for key, value in conditions:
        if isinstance(value, float) and value < 0:
            yield (key,), f"must not be negative, but is {plain(value)}"
        elif isinstance(value, list):
            floor = -273.15 if key == "room_temperature_c" else 0
            for index, end in enumerate(value):
                if end is not None and end <= floor:
                    yield (key, index), f"must be above {plain(floor)}, but is {plain(end)}"
            if None not in value and value[0] > value[1]:
                yield (key, 1), f"{plain(value[1])} is below the lowest value, {plain(value[0])}"
    for key in conditions.wording or {}:
        if key not in Conditions.model_fields or key == "wording":
            yield ("wording", key), f"{quote(key)} is not one of the conditions"


def fraction_faults(key: str, column: Sequence[float | None] | None, *, signed: bool) -> Faults:
    """Impossible cells in one column. Only a `signed` column may be negative."""
    for index, value in enumerate(column or ()):
        if value is None:
            continue
        if abs(value) > WHOLE:
            yield (key, index), f"{plain(value)} nmol/mol is beyond 1 mol/mol"
        elif key == "u" and value <= 0:
            yield (key, index), f"must be greater than 0, but is {plain(value)}"
        elif value < 0 and not signed:
            yield (key, index), f"must not be negative, but is {plain(value)}"


def series_faults(
    document: Budgeted, series: Series, points: int, *, exact: bool = False
) -> Faults:
    """`exact` is for a series that has, and may have, no uncertainty at all."""
    yield from coefficient_faults(series.absorption_coefficient)
    if exact:
        series = series.model_copy(update={"u": None, "uncertainty": None, "budget": None})
    found = list(_entries(document, series, points))
    # The uncertainties are judged together only when each entry is sound by itself.
    yield from found or _covariance(document, series)
    if points >= FEWEST_POINTS and None not in series.x and len(set(series.x)) == 1:
        yield ("x",), f"all values are equal ({plain(series.x[0])}), so no line can be fitted"


def _entries(document: Budgeted, series: Series, points: int) -> Faults:
    for key, column in (("x", series.x), ("s", series.s), ("u", series.u)):
        if column is not None and len(column) != points:
            cause = f"its length is {len(column)}, but the run has {points} nominal values"
            yield (key,), f"{cause}; all columns must be equally long"
        yield from fraction_faults(key, column, signed=key == "x")
    if is_filled(series.u) and has_terms(series):
        yield ("u",), "is given both point by point and as terms (“uncertainty”); keep one"
    for key, value in series.uncertainty or ():
        if value is not None and value < 0:
            yield ("uncertainty", key), f"must not be negative, but is {plain(value)}"
    if series.alpha is not None and series.alpha < 0:
        yield ("alpha",), f"must not be negative, but is {plain(series.alpha)}"
    if series.budget is not None and series.budget not in (document.budgets or {}):
        yield ("budget",), f"{quote(series.budget)} is not among the document's budgets"


def _covariance(document: Budgeted, series: Series) -> Faults:
    cells = zip(series.x, uncertainties(document, series), strict=True)
    known = {i: (x, u) for i, (x, u) in enumerate(cells) if x is not None and u is not None}
    if not known:
        return
    smallest = max(SMALLEST_U, RESOLUTION * max(abs(x) for x, _ in known.values()))
    if unusable := [(i, u) for i, (_, u) in known.items() if not smallest <= u <= WHOLE]:
        typed = is_filled(series.u)
        source = ("uncertainty", "absolute") if has_terms(series) else ("budget",)
        for index, u in unusable if typed else unusable[:1]:
            cause = "must be greater than 0" if u == 0 else "is too small to compute with"
            cause = "is beyond 1 mol/mol" if u > WHOLE else cause
            if typed:
                yield ("u", index), f"{plain(u)} {cause}"
            else:
                yield source, f"gives u = {significant(u)} at point {index + 1}, which {cause}"
        return
    xs, us = np.array(list(known.values())).T
    alpha = alpha_of(document, series)
    if limit := exceeded_alpha_limit(xs, us, alpha):
        step = 10.0 ** (math.floor(math.log10(limit.alpha)) - 2)
        largest = math.floor(limit.alpha * (1 - 1e-8) / step) * step
        yield (
            ("alpha",),
            f"{scientific(alpha)} is too large for the u of point {list(known)[limit.point] + 1} "
            f"(x = {plain(xs[limit.point])}, u = {significant(us[limit.point], 3)}): the "
            "covariance matrix is not positive definite. With these uncertainties, alpha can be "
            f"at most {scientific(largest)}"
            + ("; if u was rounded, give it more digits" if is_filled(series.u) else ""),
        )


def empty_cells(key: str, column: list[float | None]) -> Faults:
    """Each empty cell, or one fault for a column that is wholly empty."""
    if column and not is_filled(column):
        yield (key,), "all values are missing"
    else:
        yield from (((key, i), "is missing") for i, value in enumerate(column) if value is None)


def series_gaps(series: Series) -> Faults:
    """What the analysis still lacks of a series."""
    yield from empty_cells("x", series.x)
    for key, column in (("s", series.s), ("u", series.u)):
        if column and is_filled(column):
            yield from empty_cells(key, column)
    if has_terms(series):
        for key, value in series.uncertainty or ():
            if value is None:
                yield ("uncertainty", key), "is missing; give 0 if there is no such term"
    elif not is_filled(series.u) and series.budget is None:
        yield ("u",), "is missing; give u for each point, or its two terms, or a budget"
    if series.alpha_from_budget and series.alpha is None and series.budget is None:
        yield (
            ("alpha",),
            "is missing; the readings are said to be correlated, so give α or a budget",
        )
