from datetime import date
from typing import Any

from django import forms
from django.forms import BoundField

from comparisons.history.entries import CHECK, FIGURES, Entry, name_figure, parse_month
from comparisons.history.importing.forms import ImportForm as ImportForm
from participants.models import Institute
from reading.problems import InvalidInput
from reading.web.fields import NumberField

_CELLS = {"first": tuple(FIGURES), "second": tuple(FIGURES), CHECK: ("slope", "u_slope")}
_ROW_NAMES = {
    "first": "Only leg, or leg 1",
    "second": "Leg 2",
    CHECK: "Check standard (SRP28), slope only",
}
_SOURCE = "The report or table in which the figures stand. The public sees this."


class EntryForm(forms.Form):
    """One printed result, typed by hand."""

    institute = forms.ModelChoiceField(Institute.objects.all(), empty_label="Choose…")
    month = forms.CharField(help_text="Of the measurements, like 2022-06.")
    source = forms.CharField(help_text=_SOURCE, widget=forms.Textarea({"rows": 2}))
    two_legs = forms.BooleanField(
        label="The comparison had two legs, even if only the first is given", required=False
    )
    synthetic = forms.BooleanField(label="These figures are invented (synthetic)", required=False)
    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for part, keys in _CELLS.items():
            for key in keys:
                label = name_figure(part, key)
                cell = NumberField(label=label[0].upper() + label[1:], required=False)
                cell.widget.attrs["aria-label"] = cell.label
                self.fields[f"{part}_{key}"] = cell

    @staticmethod
    def initial_for(entry: Entry) -> dict[str, object]:
        """The fields' values for a stored entry, apart from its institute."""
        return {
            "month": f"{entry.month:%Y-%m}",
            "source": entry.source,
            "two_legs": len(entry.legs) == 2,
            "synthetic": entry.synthetic,
            **{
                _cell(part, key): value
                for part, figures in entry.parts.items()
                for key, value in figures.items()
            },
        }

    def rows(self) -> list[tuple[str, list[BoundField]]]:
        """The figures' fields as a table, with a row for each part."""
        return [
            (_ROW_NAMES[part], [self[f"{part}_{key}"] for key in keys])
            for part, keys in _CELLS.items()
        ]

    def problems(self) -> list[str]:
        """All errors, each with the label of its field."""
        named = (f"{field.label}: {error}" for field in self for error in field.errors)
        return [*map(str, self.non_field_errors()), *named]

    def clean_month(self) -> date:
        try:
            return parse_month(self.cleaned_data["month"])
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None

    def entry(self) -> Entry:
        """What was typed. A first leg with no second is the only one, unless the box is ticked."""
        given = self.cleaned_data
        parts = {
            part: {key: value for key in keys if (value := given[f"{part}_{key}"]) is not None}
            for part, keys in _CELLS.items()
        }
        if not (given["two_legs"] or parts["second"]):
            parts = {"only": parts["first"], CHECK: parts[CHECK]}
        source = " ".join(given["source"].split())
        return Entry(given["institute"].acronym, given["month"], source, parts, given["synthetic"])

    def refuse(self, refusal: InvalidInput) -> None:
        """Show each problem at its cell, or above the form if it has none."""
        for problem in refusal.problems:
            if len(problem.path) == 2:
                self.add_error(_cell(*map(str, problem.path)), problem.cause)
            else:
                self.add_error(None, str(problem))


def _cell(part: str, key: str) -> str:
    return f"{'first' if part == 'only' else part}_{key}"


class FilterForm(forms.Form):
    institute = forms.ModelChoiceField(Institute.objects.all(), empty_label="All", required=False)
