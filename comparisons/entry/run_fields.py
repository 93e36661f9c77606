"""The fields of a run beside its table, as the printed result form has them."""

from django import forms
from django.conf import settings

from comparisons.entry.fields import (
    ConditionField,
    CountField,
    MomentField,
    WordsField,
    YesNoField,
    paragraph,
)
from reading.problems import Path
from reading.web.fields import NumberField

_NUMBERS = {
    "reference_flow_l_min": "Reference air flow / (L/min)",
    "sample_flow_l_min": "Sample flow / (L/min)",
    "stabilisation_h": "Stabilisation time / h",
    "acquisition_s": "Acquisition time of one reading / s",
    "averaging_s": "Averaging time / s",
    "conditioning_h": "Ozone conditioning time / h",
    "conditioning_nmol_mol": "Ozone during conditioning / (nmol/mol)",
}
_SHIPPING = {
    "first": "Transfer standard sent to the pilot on",
    "second": "Transfer standard sent back on",
}


def usual_location(acronym: str, slot: str) -> str:
    """The legs of protocol B are measured at the laboratory, and other runs at the organiser's."""
    return acronym if slot in ("first", "second") else str(settings.ORGANISER)


def circumstances(slot: str = "") -> dict[Path, forms.Field]:
    """Who measured, where and when. A leg of protocol B also has a day of shipment."""
    fields: dict[Path, forms.Field] = {
        ("operator",): WordsField(label="Operator"),
        ("location",): WordsField(label="Location"),
        ("began",): MomentField(label="Began"),
        ("ended",): MomentField(label="Ended"),
    }
    if slot in _SHIPPING:
        hint = (
            "Optional. The protocol's six weeks then count from this day. "
            "A linked comparison has no such limit."
        )
        fields["shipped",] = MomentField(label=_SHIPPING[slot], help_text=hint)
    return fields


def conditions() -> dict[Path, forms.Field]:
    """The room, the generator and the timing of the points."""
    fields: dict[Path, forms.Field] = {
        ("room_temperature_c", 0): NumberField(label="Lowest room temperature / °C"),
        ("room_temperature_c", 1): NumberField(label="Highest room temperature / °C"),
        ("room_pressure_hpa", 0): NumberField(label="Lowest room pressure / hPa"),
        ("room_pressure_hpa", 1): NumberField(label="Highest room pressure / hPa"),
        ("generator", "manufacturer"): WordsField(label="Ozone generator: manufacturer"),
        ("generator", "type"): WordsField(label="Ozone generator: type"),
        ("generator", "serial"): WordsField(label="Ozone generator: serial number"),
        **{(key,): ConditionField(key, label) for key, label in _NUMBERS.items()},
        ("repeated_continuously",): YesNoField("Repeated continuously"),
        ("between_repeats_nmol_mol",): NumberField(
            label="If not, ozone in between / (nmol/mol)",
        ),
        ("repeats",): CountField(label="Number of repeats"),
    }
    return {
        **{("conditions", *path): field for path, field in fields.items()},
        ("official_repeat",): CountField(label="Which repeat this is"),
        ("conditions", "zero_air"): paragraph("Source of zero air"),
        ("conditions", "data_files"): paragraph("Names and location of the data files"),
        ("note",): paragraph("Note", "It is printed in the result form."),
    }


def series(budgets: list[tuple[str, str]]) -> dict[Path, forms.Field]:
    """The fields of one standard. `budgets` are the choices, as keys and labels."""
    return {
        ("budget",): forms.ChoiceField(
            label="Uncertainty budget", choices=[("", "None chosen"), *budgets]
        ),
        ("uncertainty", "absolute"): NumberField(label="Absolute term / (nmol/mol)"),
        ("uncertainty", "relative"): NumberField(label="Relative term"),
        ("alpha",): NumberField(label="Covariance coefficient α"),
        ("absorption_coefficient",): NumberField(label="Absorption coefficient / (atm⁻¹ cm⁻¹)"),
        ("checks",): paragraph("Checks and adjustments"),
    }
