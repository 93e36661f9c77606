"""From a complete document to the arrays that the analysis works on."""

from dataclasses import replace
from datetime import date

import numpy as np

from analysis import comparison
from analysis.outcome import PRESENT_RULES
from analysis.series import Series
from comparisons.document.cross_sections import added_uncertainties
from comparisons.document.readings import (
    alpha_of,
    analysed_coefficient,
    cross_section_u,
    factor_of,
    is_filled,
    moment_of,
    read_series,
    uncertainties,
)
from comparisons.document.schema import (
    ROLE_NAMES,
    RUN_NAMES,
    RUN_ROLES,
    Conditions,
    Document,
    Role,
    Run,
)
from comparisons.document.validation import gaps
from reading.problems import InvalidInput


def comparison_of(document: Document, rules: str = PRESENT_RULES) -> comparison.Comparison:
    """Raises `InvalidInput` if the document has gaps. `rules` says when cross-sections cancel."""
    if problems := gaps(document):
        raise InvalidInput(*problems)
    runs = {
        slot: _with_cross_sections(run_of(document, run, RUN_NAMES[slot]), document, slot, rules)
        for slot, run in document.slots.items()
    }
    return comparison.Comparison(
        legs={run.kind: runs[run.kind] for run in document.runs if run.kind != "calibration"},
        calibration=runs.get("calibration"),
        annex=runs.get("annex"),
        linked=document.linking is not None,
    )


def _with_cross_sections(
    run: comparison.Run, document: Document, slot: str, rules: str
) -> comparison.Run:
    added = added_uncertainties(document, rules)
    if slot == "calibration":
        legs = [added[leg] for leg in added if leg != "annex"]
        share, counted = max(e.reference for e in legs), max(e.counted_reference for e in legs)
        return replace(run, ordinate=_with_cross_section(run.ordinate, share, counted))
    own = added[slot]
    national = _with_cross_section(run.ordinate, own.national, own.counted_national)
    if slot in ("first", "second"):
        return replace(run, ordinate=national, shares_cross_section=own.shared)
    reference = _with_cross_section(run.abscissa, own.reference, own.counted_reference)
    return replace(run, abscissa=reference, ordinate=national)


def _with_cross_section(
    readings: comparison.Readings, added: float, counted: float
) -> comparison.Readings:
    """One that is counted in u is common to all points too, even where `alpha` leaves it out."""
    x, u, alpha = readings.series.x, readings.series.u, readings.alpha
    if alpha < 0.9 * counted**2:
        # No common error can be larger than the whole uncertainty of a reading.
        alpha = min(alpha + counted**2, 0.9999 / float(((x / u) ** 2).max()))
        readings = replace(readings, series=Series.of(x, u, alpha), alpha=alpha)
    return replace(readings, cross_section_u=added)


def run_of(document: Document, run: Run, name: str) -> comparison.Run:
    """One run's readings, times and conditions, as the analysis takes them."""
    abscissa, ordinate = RUN_ROLES[run.kind]
    conditions = run.conditions or Conditions()
    return comparison.Run(
        name,
        np.array(run.nominal, dtype=float),
        _readings(document, run, abscissa),
        _readings(document, run, ordinate),
        _readings(document, run, "check") if "check" in read_series(run) else None,
        moment_of(run.began),
        moment_of(run.ended),
        conditions.stabilisation_h,
        conditions.conditioning_h,
        conditions.conditioning_nmol_mol,
        date.fromisoformat(run.shipped[:10]) if run.shipped else None,
    )


def _readings(document: Document, run: Run, role: Role) -> comparison.Readings:
    series = run.series[role]
    factor = factor_of(document, role, series)
    x, u = factor * np.array([series.x, uncertainties(document, series)], dtype=float)
    alpha = alpha_of(document, series)
    return comparison.Readings(
        ROLE_NAMES[role],
        Series.of(x, u, alpha),
        np.array(series.s, dtype=float) if is_filled(series.s) else None,
        analysed_coefficient(document, role, series),
        cross_section_u(document, role, series) or 0.0,
        factor,
        alpha,
    )
