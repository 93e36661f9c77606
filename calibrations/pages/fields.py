"""The fields of each form, by their paths into what it stores."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.db.models import Model

from analysis.cross_section import SCALES, describe
from calibrations.entries import LaboratorySettings
from participants.models import Institute
from reading.problems import Path
from reading.web.document_fields import CountField, MomentField, WordsField, YesNoField, paragraph
from reading.web.fields import NumberField

Group = dict[Path, forms.Field]
Groups = dict[str, Group]

_COEFFICIENT = "absorption coefficient / (atm⁻¹ cm⁻¹)"
_SCALES = " or ".join(describe(scale.absorption_coefficient) for scale in SCALES) + "."
_PRINTED = "Printed as you write it. If it is empty, certificates claim nothing of the kind."


class IdField(forms.TypedChoiceField):
    """The choice of one row, which gives its id."""

    def __init__(self, label: str, rows: Iterable[Model | tuple[int, str]]) -> None:
        pairs = ((row.pk, str(row)) if isinstance(row, Model) else row for row in rows)
        choices = [("", "Choose…"), *((str(pk), name) for pk, name in pairs)]
        super().__init__(label=label, choices=choices, coerce=int, empty_value=None)


class DayField(MomentField):
    """A day, typed as YYYY-MM-DD."""

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"placeholder": "YYYY-MM-DD", "autocomplete": "off"}


class CountryField(WordsField):
    """A country's two letters, in either case."""

    def to_python(self, value: Any) -> str | None:
        text = super().to_python(value)
        # Anything else is refused, and the refusal quotes it as it was typed.
        return text.upper() if text and len(text) == 2 else text or None


def party() -> Group:
    """The name, address and contact of a customer or a laboratory."""
    return {
        ("name",): WordsField(label="Name"),
        ("country",): CountryField(label="Country", help_text="Two letters, such as FR."),
        ("address",): paragraph("Address"),
        ("contact", "name"): WordsField(label="Contact person"),
        ("contact", "email"): WordsField(label="E-mail address"),
        ("contact", "telephone"): WordsField(label="Telephone"),
    }


def identity() -> Group:
    """What an instrument is, and the absorption coefficient that it is set to."""
    return {
        ("manufacturer",): WordsField(label="Manufacturer"),
        ("type",): WordsField(label="Type"),
        ("serial",): WordsField(label="Serial number"),
        ("absorption_coefficient",): NumberField(
            label=_COEFFICIENT.capitalize(), help_text=_SCALES
        ),
    }


def use(*, retirable: bool) -> Group:
    """Whether an instrument travels, and whether it is retired."""
    hint = "One that travels. Under the EPA's profile it falls due after six months."
    group: Group = {("field_standard",): YesNoField("Field standard", help_text=hint)}
    if retirable:
        group["retired",] = YesNoField("Retired", help_text="It then no longer falls due.")
    return group


def job(
    instruments: list[tuple[int, str]], standards: Iterable[Model], profiles: list[tuple[str, str]]
) -> Group:
    """What is calibrated against what, when, and to which limits."""
    purposes = [("verification", "Verification"), ("reverification", "Reverification")]
    return {
        ("instrument",): IdField("Instrument", instruments),
        ("standard",): IdField("Standard", standards),
        ("date",): DayField(label="Date"),
        ("profile",): forms.ChoiceField(label="Acceptance profile", choices=profiles),
        ("purpose",): forms.ChoiceField(
            label="Purpose",
            choices=purposes,
            help_text="A reverification is held against the last verification.",
        ),
    }


def particulars() -> Groups:
    """The optional details of a calibration, by the title of their group."""
    room: Group = {
        ("room_temperature_c", 0): NumberField(label="Lowest room temperature / °C"),
        ("room_temperature_c", 1): NumberField(label="Highest room temperature / °C"),
        ("room_pressure_hpa", 0): NumberField(label="Lowest room pressure / hPa"),
        ("room_pressure_hpa", 1): NumberField(label="Highest room pressure / hPa"),
        ("sample_flow_l_min",): NumberField(label="Sample flow / (L/min)"),
        ("zero_air",): paragraph("Source of zero air"),
    }
    return {
        "Conditions": {("conditions", *path): field for path, field in room.items()},
        "The instrument": {
            ("received",): DayField(label="Received on"),
            ("instrument_coefficient",): NumberField(
                label=f"Instrument's {_COEFFICIENT}", help_text=_SCALES
            ),
            ("interval_months",): CountField(
                label="Interval agreed with the customer / months",
                help_text="Only then does the certificate name the next calibration.",
            ),
            ("condition",): paragraph("Its condition as received"),
            ("adjustment",): paragraph(
                "Adjustment or repair",
                "Leave it empty if there was none. Mark earlier cycles as found.",
            ),
        },
        "The standard": {
            ("standard_coefficient",): NumberField(
                label=f"Standard's {_COEFFICIENT}", help_text=_SCALES
            ),
            ("traceability_statement",): paragraph(
                "Statement of traceability",
                "Used only if the standard has neither a final BIPM.QM-K1 result nor a certificate "
                "here.",
            ),
        },
        "More for the certificate": {
            ("ended",): DayField(label="Last day", help_text="If it took several days."),
            ("operator",): WordsField(label="Operator"),
            ("location",): WordsField(label="Place", help_text="If not at the laboratory."),
            ("procedure",): WordsField(label="Your procedure's name"),
            ("synthetic",): YesNoField("Synthetic data", help_text="For invented readings."),
            ("note",): paragraph("Note"),
        },
    }


def settings(institute: Institute) -> Groups:
    """A laboratory's settings. The register's details stand as placeholders."""
    heading, usual = party(), LaboratorySettings()
    for key in ("name", "country", "address"):
        heading[key,].widget.attrs["placeholder"] = getattr(institute, key)
    heading["accreditation",] = paragraph("Statement of accreditation", _PRINTED)
    heading["cipm_mra",] = paragraph("Statement on the CIPM MRA", _PRINTED)
    limits: dict[str, forms.Field] = {
        "name": WordsField(label="Name of the specification"),
        "cycles": CountField(label="Fewest cycles in a verification"),
        "points": CountField(label="Fewest points beside the zero"),
        "point_percent": NumberField(label="Difference at a point / %"),
        "point_absolute": NumberField(label="Difference at a low point / (nmol/mol)"),
        "point_below": NumberField(
            label="A point is low below / (nmol/mol)",
            help_text="50 if empty. Without a limit in %, every point counts as low.",
        ),
        "slope": NumberField(label="Slope: distance from 1"),
        "intercept": NumberField(label="Intercept: distance from 0 / (nmol/mol)"),
        "sd_slope": NumberField(label="Standard deviation of the slopes"),
        "sd_intercept": NumberField(label="Standard deviation of the intercepts / (nmol/mol)"),
        "slope_change": NumberField(label="Slope: distance from the last verification"),
        "intercept_change": NumberField(
            label="Intercept: distance from the last verification / (nmol/mol)"
        ),
    }
    return {
        "The laboratory on its certificates": heading,
        "Numbers, approval and intervals": {
            ("prefix",): WordsField(
                label="Prefix of the numbers",
                help_text=f"{institute.acronym}-{{year}}- if empty. {{year}} is the year of issue.",
            ),
            ("first_number",): CountField(
                label="First number", help_text="To go on from certificates that you issued before."
            ),
            ("second_person",): YesNoField("A second person approves"),
            ("usual_months",): CountField(
                label="Usual interval / months", help_text=f"{usual.usual_months} if empty."
            ),
            ("comparison_months",): CountField(
                label="A key comparison holds for / months",
                help_text=f"{usual.comparison_months} if empty.",
            ),
        },
        "Own acceptance limits (an empty one is not tested)": {
            ("limits", key): field for key, field in limits.items()
        },
    }
