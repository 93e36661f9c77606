"""The form's labels: the one that is written, and those of the printed forms R1 and R2."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from comparisons.document.schema import ROLE_NAMES, Role
from reading import entries
from reading.entries import Units

Kind = Literal["name", "text", "number", "count", "range", "flag", "moment"]

IN_WORDS = "In words:"
"""Stands between a value and a wording that does not give that value by itself."""
UNFILLED = "***"
MODIFICATION = "Modification"
BUDGET = "Budget document"


def words(label: str) -> str:
    """A label without its case, punctuation and spacing."""
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", label[:200]).casefold()))


@dataclass(frozen=True)
class Label:
    """One label of the result form."""

    key: str
    """For a field, its place in its part of the document, with dots between the keys."""
    text: str
    printed: str = ""
    """A pattern for how the label begins elsewhere, in the form that `words` gives."""
    kind: Kind = "name"
    units: Units = entries.TIMES

    @property
    def path(self) -> list[str]:
        return self.key.split(".")

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        """Matches our own wording in full, or the beginning of a printed form's."""
        return re.compile("|".join(filter(None, (re.escape(words(self.text)) + "$", self.printed))))


def find(labels: Sequence[Label], text: str) -> Label | None:
    """The first label that a cell's text matches."""
    plain = words(text)
    return next((label for label in labels if label.pattern.match(plain)), None)


def role_of(text: str) -> Role | None:
    """From a heading such as “National Standard (NS)”."""
    found = re.fullmatch(r"(\w+) standard?(?: [rntc]s)?", words(text))
    return next((role for role in ROLE_NAMES if found and role == found[1]), None)


_SHEET = "(data reporting sheet )?"
RUN_TITLES = (
    Label(
        "annex",
        "Annex: an earlier comparison of reference standard (RS) and national standard (NS)",
    ),
    Label("direct", "Direct comparison of reference standard (RS) and national standard (NS)"),
    Label(
        "first",
        "First comparison of transfer standard (TS) and national standard (NS)",
        f"{_SHEET}first comparison of",
    ),
    Label(
        "calibration",
        "Calibration of the transfer standard (TS) by the reference standard (RS)",
        f"{_SHEET}calibration of the transfer",
    ),
    Label(
        "second",
        "Second comparison of transfer standard (TS) and national standard (NS)",
        f"{_SHEET}second comparison of",
    ),
    Label(
        "",
        "Data reporting sheet",
        f"{_SHEET}comparison (of )?(the )?(reference|national|transfer) st",
    ),
)
SECTIONS = (
    Label("title", "Ozone comparison result", "ozone comparison result"),
    Label("general", "Participating institute information", "participating institute"),
    Label("general", "Analysis and origin of the data"),
    Label("instruments", "Instruments information", "instruments? information"),
    Label("table", "Measurement results"),
    Label("series", "Uncertainty and covariance of each standard", "covariance terms"),
    Label("conditions", "Comparison conditions"),
    Label("checks", "Instruments checks and adjustments", "instruments? checks and adj"),
    Label("budget_note", "Uncertainty budgets (description or reference)", "uncertainty budgets"),
    Label("budgets", "Budgets as qmk1-budget/1 documents"),
    Label("derived", "Calculation", "calculation of the national"),
    Label(
        "other",
        "Content of the report",
        "degrees of |least squares? regr|(summary of )?(the )?(comparison|calibration) results",
    ),
)
FURNITURE = re.compile(r"page \d+\b|ozone comparison form\b")
"""Headers and footers of the printed pages, and the lines of their table of contents."""

PARTICIPANT = (
    Label("participant.name", "Institute", "(institute|institution|laboratory)( name)?$"),
    Label("participant.acronym", "Acronym"),
    Label("participant.country", "Country (ISO code)"),
    Label("participant.address", "Address", kind="text"),
    Label("participant.contact.name", "Contact", "contact (person|name)$"),
    Label("participant.contact.email", "Email", "e mail$"),
    Label("participant.contact.telephone", "Telephone", "(tel|phone)$"),
)
OPTIONS = (
    Label("weighting", "Weighting of the fit"),
    Label(
        "conversion.absorption_coefficient",
        "Convert to the absorption coefficient / (atm⁻¹ cm⁻¹)",
        kind="number",
        units=entries.COEFFICIENT,
    ),
    Label("conversion.reason", "Reason for the conversion", kind="text"),
    Label("source", "Publication that the data come from", kind="text"),
    Label("synthetic", "Synthetic data (Yes/No)", kind="flag"),
)
INSTRUMENT = (
    Label("manufacturer", "Manufacturer"),
    Label("type", "Type", "model$"),
    Label("serial", "Serial number", "serial( no)?$"),
    Label(
        "absorption_coefficient",
        "Ozone cross-section value / (atm⁻¹ cm⁻¹)",
        "(ozone )?(absorption )?cross section",
        "number",
        entries.COEFFICIENT,
    ),
    Label("uv_photometer", "UV photometer (Yes/No)", kind="flag"),
)
RUN = (
    Label("operator", "Operator", "operators$"),
    Label("location", "Location"),
    Label("began", "Comparison begin date / time", "comparison (begin|start)", "moment"),
    Label("ended", "Comparison end date / time", "comparison end", "moment"),
    Label("official_repeat", "Which repeat these results are", kind="count"),
    Label("note", "Remarks on this run", kind="text"),
)
SERIES = (
    Label(
        "uncertainty.absolute",
        "Absolute term of u / (nmol/mol)",
        kind="number",
        units=entries.FRACTION,
    ),
    Label("uncertainty.relative", "Relative term of u", kind="number"),
    Label("alpha", "Covariance factor α", kind="number"),
    Label("budget", "Name of the budget"),
    Label(
        "absorption_coefficient",
        "Cross-section value in this run / (atm⁻¹ cm⁻¹)",
        kind="number",
        units=entries.COEFFICIENT,
    ),
)


def _condition(
    key: str, text: str, printed: str = "", kind: Kind = "number", units: Units = entries.TIMES
) -> Label:
    return Label(f"conditions.{key}", text, printed, kind, units)


CONDITIONS = (
    _condition("generator.manufacturer", "Ozone generator manufacturer", kind="name"),
    _condition("generator.type", "Ozone generator type", kind="name"),
    _condition(
        "generator.serial", "Ozone generator serial number", "ozone generator serial", "name"
    ),
    _condition(
        "room_temperature_c",
        "Room temperature (min, max) / °C",
        "room temp",
        "range",
        entries.TEMPERATURE,
    ),
    _condition(
        "room_pressure_hpa",
        "Room pressure (min, max) / hPa",
        "room press",
        "range",
        entries.PRESSURE,
    ),
    _condition("zero_air", "Zero air source", kind="text"),
    _condition(
        "reference_flow_l_min",
        "Reference air flow rate / (L/min)",
        "reference air flow",
        units=entries.FLOW,
    ),
    _condition(
        "sample_flow_l_min", "Sample flow rate / (L/min)", "sample flow", units=entries.FLOW
    ),
    _condition(
        "stabilisation_h",
        "Instruments stabilisation time / h",
        "instruments? stabili[sz]",
        units=entries.HOURS,
    ),
    _condition(
        "acquisition_s",
        "Instruments acquisition time (one measurement) / s",
        "instruments? acquisition",
        units=entries.SECONDS,
    ),
    _condition(
        "averaging_s",
        "Instruments averaging time / s",
        "instruments? averaging",
        units=entries.SECONDS,
    ),
    _condition(
        "conditioning_h",
        "Total time for ozone conditioning / h",
        "total time for ozone",
        units=entries.HOURS,
    ),
    _condition(
        "conditioning_nmol_mol",
        "Ozone amount fraction during conditioning / (nmol/mol)",
        r"ozone \w+ fraction during",
        units=entries.FRACTION,
    ),
    _condition(
        "repeated_continuously",
        "Comparison repeated continuously (Yes/No)",
        "comparison repeated",
        "flag",
    ),
    _condition(
        "between_repeats_nmol_mol",
        "If no, ozone amount fraction between the repeats / (nmol/mol)",
        "if not? ozone",
        units=entries.FRACTION,
    ),
    _condition(
        "repeats", "Total number of comparison repeats realised", "total number of", "count"
    ),
    _condition("data_files", "Data files names and location", "data files? name", "text"),
)
GENERATOR_IN_WORDS = _condition("wording.generator", "Ozone generator, in words", kind="name")
