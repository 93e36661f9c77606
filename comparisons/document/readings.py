"""What a series of a document says, where it leaves something to its budget or its instrument."""

from collections.abc import Iterator
from typing import Literal

from analysis.cross_section import conversion_factor, scale_of
from comparisons.document.schema import Document, Role, Run, Series
from instruments.series.readings import CROSS_SECTIONS as CROSS_SECTIONS
from instruments.series.readings import alpha_of as alpha_of
from instruments.series.readings import budget_of as budget_of
from instruments.series.readings import budget_terms as budget_terms
from instruments.series.readings import counts_cross_section as counts_cross_section
from instruments.series.readings import has_terms as has_terms
from instruments.series.readings import is_filled as is_filled
from instruments.series.readings import moment_of as moment_of
from instruments.series.readings import uncertainties as uncertainties
from reading.problems import Path

AlphaOrigin = Literal["stated", "chosen", "inherited", "absent"]
"""Typed with the readings; the budget's, as its owner said; the budget's, unasked; or none."""


def runs_with_paths(document: Document) -> Iterator[tuple[Path, Run]]:
    """Every run, and then the annex, each with its path in the document."""
    for index, run in enumerate(document.runs):
        yield ("runs", index), run
    if document.annex:
        yield ("annex",), document.annex


def read_series(run: Run) -> dict[Role, Series]:
    """The run's series, less a check standard that was not read."""
    return {role: s for role, s in run.series.items() if role != "check" or is_filled(s.x)}


def alpha_origin(document: Document, series: Series) -> AlphaOrigin:
    """Where the series' covariance coefficient comes from.

    It is "stated" if it was typed, and "absent" if there is none. One from the budget is "chosen"
    if somebody asked for it or declared it there, and otherwise "inherited".
    """
    if series.alpha is not None:
        return "stated"
    if not alpha_of(document, series):
        return "absent"
    budget = budget_of(document, series)
    declared = budget and budget.declared and budget.declared.alpha is not None
    return "chosen" if series.alpha_from_budget or declared else "inherited"


def is_photometer(document: Document, role: Role) -> bool:
    """An instrument counts as an ultraviolet photometer unless the document says that it is not."""
    instrument = document.instruments.by_role.get(role)
    return instrument is None or instrument.uv_photometer is not False


def coefficient_of(document: Document, role: Role, series: Series) -> float | None:
    """The readings' absorption coefficient as entered; None if unknown or not a photometer."""
    if not is_photometer(document, role):
        return None
    instrument = document.instruments.by_role.get(role)
    usual = instrument.absorption_coefficient if instrument else None
    return series.absorption_coefficient or usual


def analysed_coefficient(document: Document, role: Role, series: Series) -> float | None:
    """The absorption coefficient of the readings after the document's conversion, if it has one."""
    entered = coefficient_of(document, role, series)
    if entered and document.conversion:
        return document.conversion.absorption_coefficient
    return entered


def factor_of(document: Document, role: Role, series: Series) -> float:
    """What the analysis multiplies x and u by: 1 unless the document asks for a conversion."""
    entered = coefficient_of(document, role, series)
    analysed = analysed_coefficient(document, role, series)
    return conversion_factor(entered, analysed) if entered and analysed else 1.0


def cross_section_u(document: Document, role: Role, series: Series) -> float | None:
    """The relative uncertainty that the cross-section adds to a series; None if it is not known.

    It cancels unless just one of the reference and the national standard is a UV photometer.
    """
    others: dict[Role, Role] = {"reference": "national", "national": "reference"}
    if role not in others or not is_photometer(document, role):
        return 0.0
    if is_photometer(document, others[role]):
        return 0.0
    if counts_cross_section(document, series):
        return 0.0
    terms = budget_terms(document, series)
    # A budget speaks of the cross-section that the readings were taken with, not of another.
    if terms and terms.conventional_relative and factor_of(document, role, series) == 1:
        return terms.conventional_relative
    scale = scale_of(analysed_coefficient(document, role, series))
    return scale.relative_u if scale else None
