"""The forms of the balance, the spectra and the analyser's characterisation."""

from typing import Any, get_args

from django import forms

from analysis.gas.infrared.fitting import HIGHEST_BASELINE
from analysis.gas.infrared.line_shape import LineShape
from dioxide.files.times import seconds_into
from dioxide.models import Characterisation
from dioxide.pages.forms import DescriptionForm, Paragraphs, decimal_box, number_box, text_box
from dioxide.presenting import line_shape_name
from reading.web.fields import as_typed

_QUANTITIES = [
    ("", "As the file says"),
    ("absorbance", "Absorbance"),
    ("transmittance", "Transmittance"),
]


class CampaignDescriptionForm(DescriptionForm):
    """A campaign's description, with the characterisation that it cites."""

    characterisation = forms.TypedChoiceField(required=False)
    facility_description = Paragraphs(
        label="The facility",
        rows=7,
        help_text="Printed in every report; left empty, a standard text is. A new campaign starts "
        "with the text of the last one.",
    )

    field_order = ["title", "date", "analyser", "characterisation"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        known = [(c.pk, f"{c} ({c.fields['date']})") for c in Characterisation.objects.all()]
        self.fields["characterisation"] = forms.TypedChoiceField(
            label="Characterisation",
            choices=[("", "None"), *known],
            coerce=int,
            empty_value=None,
            required=False,
            help_text="The analyser's linearity and noise, for the report to cite.",
        )


class CharacterisationForm(DescriptionForm):
    title = forms.CharField(help_text="The report of each campaign that cites it prints this.")


class TimesField(forms.CharField):
    """Times within a log, with semicolons between them."""

    def prepare_value(self, value: Any) -> Any:
        return "; ".join(map(as_typed, value)) if isinstance(value, list) else value

    def clean(self, value: Any) -> Any:
        parts = filter(None, map(str.strip, super().clean(value)[:5000].split(";")))
        try:
            return [seconds_into(part, None) for part in parts]
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None


class TimeField(TimesField):
    """One time in a log."""

    def prepare_value(self, value: Any) -> Any:
        return as_typed(value) if isinstance(value, int | float) else value

    def clean(self, value: Any) -> Any:
        times = super().clean(value)
        if len(times) > 1:
            raise forms.ValidationError("must be one time")
        return times[0] if times else None


class StretchForm(forms.Form):
    """Which part of the balance log is fitted, and what the fit allows for."""

    start = TimeField(label="Fit from / s", required=False, help_text="Or with a unit, as in 6 h.")
    end = TimeField(label="Fit up to / s", required=False, help_text="Leave empty for the end.")
    steps = TimesField(
        label="Allow for steps at / s",
        required=False,
        help_text="The first reading after each, as in 43200; 61200.",
    )
    omit_outliers = forms.BooleanField(label="Leave the outliers out of the fit", required=False)

    def clean_steps(self) -> list[float]:
        """The button beside a step that was found sends its time as `allow`."""
        pressed = TimesField(required=False).clean(self.data.get("allow"))
        return list(dict.fromkeys(self.cleaned_data["steps"] + pressed))


class FittingForm(forms.Form):
    """How the spectra are fitted."""

    low = number_box("Window from / cm⁻¹", "Leave both empty for all that the files share.")
    high = number_box("Window to / cm⁻¹")
    baseline = forms.TypedChoiceField(
        label="Degree of the baseline",
        choices=[(degree, degree) for degree in range(HIGHEST_BASELINE + 1)],
        coerce=int,
    )
    resolution = number_box(
        "Resolution / cm⁻¹", "Leave empty for what each spectrum's file states."
    )
    line_shape = forms.ChoiceField(
        label="Instrument line shape",
        choices=[(shape, line_shape_name(shape)) for shape in get_args(LineShape)],
        help_text="For a Gaussian, the resolution is its full width at half height. For an "
        "apodisation, it is 1 over the largest path difference.",
    )


class FileRow(forms.Form):
    """A row that stands for an uploaded file."""

    file = forms.CharField(required=False, widget=forms.HiddenInput)
    sha256 = forms.CharField(required=False, widget=forms.HiddenInput)
    decimal = forms.CharField(required=False, widget=forms.HiddenInput)


class SpectrumRow(FileRow):
    """A stored spectrum, with its gas and the conditions in the cell."""

    gas = forms.CharField(
        required=False, widget=forms.TextInput({"class": "words", "list": "gases"})
    )
    path = number_box("Path", "m")
    pressure = number_box("Pressure", "hPa")
    temperature = number_box("Temperature", "K")
    quantity = forms.ChoiceField(label="Values", choices=_QUANTITIES, required=False)


class ReferenceRow(FileRow):
    """A stored reference, with its conditions if it is a measured spectrum."""

    gas = text_box("Gas")
    resolution = number_box("Resolution", "cm⁻¹")
    x = number_box("Amount fraction", "µmol/mol")
    path = number_box("Path", "m")
    pressure = number_box("Pressure", "hPa")
    temperature = number_box("Temperature", "K")


class SeriesRow(FileRow):
    """A stored time series. How it is read travels in hidden fields."""

    column = forms.CharField(required=False, widget=forms.HiddenInput)
    choices = forms.JSONField(required=False, widget=forms.HiddenInput)
    level = number_box("Level", "µmol/mol")
    interval = number_box("Interval", "s")


class PointRow(forms.Form):
    """One mixture of the linearity test."""

    x = number_box("x", "µmol/mol")
    u_x = number_box("u(x)", "µmol/mol")
    y = number_box("y")
    u_y = number_box("u(y)")


class NewSpectrum(forms.Form):
    """A spectrum to be added."""

    file = forms.FileField(label="Spectrum", required=False, help_text="JCAMP-DX, or two columns.")
    gas = forms.CharField(
        label="Mixture or cylinder", required=False, widget=forms.TextInput({"list": "gases"})
    )
    path = number_box("Path / m")
    pressure = number_box("Pressure / hPa")
    temperature = number_box("Temperature / K")
    quantity = forms.ChoiceField(label="The values are", choices=_QUANTITIES, required=False)
    decimal = decimal_box()


class NewReference(forms.Form):
    """A gas's reference to be added."""

    file = forms.FileField(
        label="Reference",
        required=False,
        help_text="A cross-section in cm² a molecule, a HITRAN line list, or a measured spectrum.",
    )
    gas = forms.CharField(label="Absorbing gas", required=False, help_text="Such as HNO3 or H2O.")
    resolution = number_box("Its resolution / cm⁻¹", "If its file does not state it.")
    decimal = decimal_box()
    x = number_box("Its amount fraction / (µmol/mol)", "Only for a measured spectrum.")
    path = number_box("Its path / m", "Only for a measured spectrum.")
    pressure = number_box("Its pressure / hPa", "Only for a measured spectrum.")
    temperature = number_box("Its temperature / K", "Only for a measured spectrum.")


class SeriesLevel(forms.Form):
    level = number_box("Level of the mixture / (µmol/mol)")


class NewSeries(SeriesLevel):
    """A time series to be added."""

    file = forms.FileField(
        label="Time series",
        required=False,
        help_text="CSV, text or a workbook. You will see a preview.",
    )

    field_order = ["file"]


class NewPoints(forms.Form):
    """A file that replaces the linearity test."""

    file = forms.FileField(
        label="Linearity test",
        required=False,
        help_text="The columns x, u(x), y, u(y). They replace the table below.",
    )
    coverage_factor = number_box("Coverage factor k", "For columns of U, if the file gives none.")
    decimal = decimal_box()
