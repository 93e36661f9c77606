"""The forms only turn typing into values; `dioxide.document.validation` judges them."""

import re
from typing import Any

from django import forms

from analysis.gas.functions import FUNCTIONS
from reading.numbers import parse_number
from reading.schema import quote
from reading.web.fields import NumberField, as_typed
from reading.web.posting import typed_text

FUNCTION_CHOICES = [(name, name.capitalize()) for name in FUNCTIONS]
_ACID_SOURCES = [("", "Typed"), ("spectrum", "Spectrum"), ("line", "Line")]
_IMPURITY = re.compile(r"(\S.*?)[\s:=]+([-−+.,\d]\S*)")


def number_box(label: str, hint: str = "", *, required: bool = False) -> NumberField:
    """A field for a number as people type it."""
    return NumberField(label=label, help_text=hint, required=required)


def text_box(label: str) -> forms.CharField:
    """An optional field for a few words."""
    return forms.CharField(label=label, required=False, widget=forms.TextInput({"class": "words"}))


def _date(label: str, *, required: bool) -> forms.DateField:
    widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")
    return forms.DateField(
        label=label, required=required, input_formats=["%Y-%m-%d"], widget=widget
    )


def decimal_box() -> forms.ChoiceField:
    """The choice of a file's decimal mark."""
    choices = [("", "Find it from the file"), (".", "Point"), (",", "Comma")]
    return forms.ChoiceField(label="Decimal mark", choices=choices, required=False)


class Paragraphs(forms.CharField):
    """An optional field for several lines."""

    def __init__(self, *, rows: int, **kwargs: Any) -> None:
        super().__init__(required=False, widget=forms.Textarea({"rows": rows}), **kwargs)

    def to_python(self, value: Any) -> str:
        return typed_text(super().to_python(value) or "")


class ImpuritiesField(forms.CharField):
    """Like `CH4 4; CO 8; H2O 10`."""

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, list):
            return value
        return "; ".join(f"{each['name']} {as_typed(each['value'])}" for each in value)

    def clean(self, value: Any) -> list[dict[str, Any]]:
        impurities = []
        for part in filter(None, map(str.strip, re.split(";|, ", super().clean(value)[:5000]))):
            if not (found := _IMPURITY.fullmatch(part)):
                raise forms.ValidationError(f"{quote(part)} is not like “CO2 5; H2O 10”")
            try:
                impurities.append({"name": found[1], "value": parse_number(found[2])})
            except ValueError as error:
                raise forms.ValidationError(str(error)) from None
        return impurities


class DescriptionForm(forms.Form):
    """What a campaign or a characterisation is called, and when it was measured."""

    title = forms.CharField(help_text="Every owner sees this.")
    date = _date("Date of the measurement", required=True)
    analyser = forms.CharField(required=False, help_text="Its make, model and serial number.")
    note = Paragraphs(rows=3, help_text="Printed in the report of every owner.")
    synthetic = forms.BooleanField(
        label="The data are synthetic: say so on every page and in the report", required=False
    )


class FacilityForm(forms.Form):
    """The permeation rate and the constants that all mixtures share."""

    permeation_rate = number_box(
        "Permeation rate / (ng/min)", "Leave empty to fit the balance log."
    )
    u_permeation_rate = number_box(
        "u(rate) / (ng/min)", "For a fitted rate, what is added to the uncertainty of the fit."
    )
    full_scale = number_box("Full scale of the flow element / (L/min)", required=True)
    covariance = forms.ChoiceField(
        label="Covariance of the mixtures",
        choices=[
            ("shared", "From their shared inputs"),
            ("dilution", "By the dilution rule (equation 3)"),
        ],
    )
    flow_correlation = number_box(
        "Correlation of two flows", "From 0 to 1. With one flow element, 1.", required=True
    )
    hno3_correlation = number_box(
        "Correlation of two HNO₃ values", "From 0 to 1. With one spectrometer, 1.", required=True
    )
    diluent = forms.CharField(required=False)
    compressibility = number_box(
        "Its compressibility factor Z", "At 273.15 K and 101.325 kPa.", required=True
    )
    u_compressibility = number_box("u(Z)", required=True)
    molar_volume = number_box(
        "Molar volume / (L/mol)", "Leave empty for Z·R·T/p, unless flows refer to another T or p."
    )
    u_molar_volume = number_box("u(molar volume) / (L/mol)", "Leave empty to take it from u(Z).")
    molar_mass_no2 = number_box("Molar mass of NO₂ / (g/mol)", required=True)
    u_molar_mass_no2 = number_box("u(molar mass of NO₂) / (g/mol)", required=True)
    molar_mass_hno3 = number_box("Molar mass of HNO₃ / (g/mol)", required=True)
    u_molar_mass_hno3 = number_box("u(molar mass of HNO₃) / (g/mol)", required=True)


class GasRow(forms.Form):
    """The fields that a mixture and a cylinder have in common."""

    name = text_box("Name")
    hno3_from = forms.ChoiceField(label="HNO₃ from", choices=_ACID_SOURCES[:2], required=False)
    hno3 = number_box("HNO₃", "µmol/mol")
    u_hno3 = number_box("u(HNO₃)", "µmol/mol")
    response = number_box("Response")
    u_response = number_box("u(response)")


class MixtureRow(GasRow):
    """One reference mixture."""

    hno3_from = forms.ChoiceField(label="HNO₃ from", choices=_ACID_SOURCES, required=False)
    flow = number_box("Flow", "L/min")
    u_flow = number_box("u(flow)", "L/min")

    field_order = ["name", "flow", "u_flow"]


class CylinderRow(GasRow):
    """One cylinder, with its owner and its certificate."""

    owner = forms.ChoiceField(required=False)
    prepared = _date("Prepared", required=False)
    stability_months = forms.IntegerField(
        label="Stable for", help_text="months", required=False, widget=forms.TextInput
    )
    certified = number_box("Certified", "µmol/mol")
    u_certified = number_box("u(certified)", "µmol/mol")
    impurities = ImpuritiesField(
        help_text="nmol/mol", required=False, widget=forms.TextInput({"class": "words long"})
    )

    field_order = ["name", "owner", "prepared", "stability_months", "certified", "u_certified"]

    def __init__(self, *args: Any, owners: list[str], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        choices = [(owner, owner) for owner in ("", *owners)]
        self.fields["owner"] = forms.ChoiceField(label="Owner", choices=choices, required=False)


class NoiseForm(forms.Form):
    interval = number_box("Interval between readings / s", "Needed only if the file has no times.")


class AveragingForm(forms.Form):
    """How responses are taken from the sequence log."""

    window = number_box("Window / s", "Averaged at the end of each step.", required=True)
    u_response = number_box(
        "u(response)", "Leave empty to take the Allan deviation at the window's length."
    )


class StepRow(forms.Form):
    """When one gas flowed through the analyser."""

    gas = forms.CharField(
        required=False, widget=forms.TextInput({"class": "words", "list": "gases"})
    )
    start = number_box("Start", "s")
    end = number_box("End", "s")


class MethodForm(forms.Form):
    """The calibration's function and weighting."""

    function = forms.ChoiceField(label="Analysis function", choices=FUNCTION_CHOICES)
    weighting = forms.ChoiceField(
        choices=[("diagonal", "By the variances (ISO 6143)"), ("full", "By the full covariance")],
        help_text="Either way, the mixtures' covariances pass into the results.",
    )


class LogForm(forms.Form):
    """A log to be uploaded."""

    file = forms.FileField(
        required=False, help_text="CSV, text or a workbook. You will see a preview."
    )
    # The preview has taken the place of the next two. A program that sends them is still served.
    column = forms.CharField(required=False, max_length=200)
    decimal = decimal_box()
    remove = forms.BooleanField(label="Remove the present file", required=False)


class BLeastForm(forms.Form):
    """The two files of B_LEAST, and the function to fit."""

    calibration = forms.FileField(
        label="Calibration file", required=False, help_text="x, u(x), y, u(y)"
    )
    """Not needed again while the page carries it."""
    measurement = forms.FileField(
        label="Measurement file", required=False, help_text="y, u(y); optional"
    )
    function = forms.ChoiceField(label="Analysis function", choices=FUNCTION_CHOICES)
    decimal = decimal_box()
