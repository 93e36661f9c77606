"""The editor's small forms. Each stands for one object of a `qmk1-budget/1` document."""

import math
from collections.abc import Mapping
from typing import Any

from django import forms

from analysis.budgets import models, units
from analysis.budgets.distributions import VARIANCE_DIVISORS
from analysis.budgets.units import Dimension
from instruments.budgets.schema import Source
from instruments.budgets.table import symbol_of
from instruments.budgets.warnings import with_unit
from reading.problems import InvalidInput, Path
from reading.schema import parse
from reading.web.fields import NumberField
from reading.web.posting import typed_text
from typesetting.numbers import plain, significant

Typed = Mapping[str, Any]
"""What a browser sends."""

NO_UNIT = "1"
WAYS = {
    "u": "Standard uncertainty",
    "half_width": "Half-width (±)",
    "U": "Expanded, with k",
}
_MISSING = {"required": "is missing"}


def _choices(dimension: Dimension) -> list[tuple[str, str]]:
    return [(unit.symbol or NO_UNIT, unit.symbol or "no unit") for unit in dimension.units]


def _filled(values: Typed) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None and value != ""}


class Part(forms.Form):
    """What all of these forms share."""

    use_required_attribute = False
    noun = "entry"

    def __init__(self, prefix: str, typed: Typed, judged: bool) -> None:
        """A part that is not `judged` shows what is typed, but no errors."""
        initial = {name: typed.get(f"{prefix}-{name}") for name in self.base_fields}
        super().__init__(typed if judged else None, prefix=prefix, initial=initial)
        self.warnings: list[str] = []
        for field in self.fields.values():
            field.error_messages = {**field.error_messages, **_MISSING}
            field.widget.attrs["aria-describedby"] = self.notes_id

    @property
    def notes_id(self) -> str:
        """The id of the element that holds this part's errors."""
        return f"{self.prefix}-notes"

    def entry(self) -> dict[str, Any]:
        """The document's object, from the fields that could be read."""
        self.is_valid()
        return _filled(self.cleaned_data)

    def field_at(self, path: Path) -> str | None:
        """The field that holds what lies at `path` within the object."""
        return str(path[0]) if path and path[0] in self.fields else None

    def worded(self, name: str | None, cause: str) -> str:
        """A cause as a sentence that names its field, or else the part."""
        stop = "" if cause.endswith((".", "?")) else "."
        lead = f"{self[name].label}:" if name and name in self.fields else f"This {self.noun}"
        return f"{lead} {cause}{stop}"

    @property
    def faults(self) -> list[str]:
        """This part's errors, as sentences."""
        return [
            self.worded(name, str(cause))
            for name, causes in self.errors.items()
            for cause in causes
        ]

    @property
    def invalid_ids(self) -> str:
        """The ids of the fields that have an error, with spaces between."""
        return " ".join(self[name].auto_id for name in self.errors if name in self.fields)


class HeadPart(Part):
    """The budget's name and note."""

    name = forms.CharField(label="Name of the budget", required=False)
    note = forms.CharField(
        label="Note, printed under the table", required=False, widget=forms.Textarea({"rows": 1})
    )

    def clean_note(self) -> str:
        return typed_text(self.cleaned_data["note"])


class DeclaredPart(Part):
    """The figures that a publication declares."""

    absolute = NumberField(label="Absolute term / (nmol/mol)", required=False)
    relative = NumberField(label="Relative term", required=False)
    alpha = NumberField(label="Covariance coefficient α", required=False)
    source = forms.CharField(label="Declared in", required=False)


class QuantityPart(Part):
    """One input's value and unit."""

    noun = "quantity"

    value = NumberField(required=False)
    unit = forms.ChoiceField()
    conventional = forms.BooleanField(
        label="Conventional: listed, but left out, since both instruments share it", required=False
    )

    def __init__(self, prefix: str, typed: Typed, judged: bool, quantity: models.Quantity) -> None:
        super().__init__(prefix, typed, judged)
        self.quantity, self.symbol = quantity, symbol_of(quantity)
        self.fields["unit"].choices = _choices(quantity.dimension)  # type: ignore[attr-defined]

    @property
    def has_value(self) -> bool:
        """A quantity that the model fixes shows no value, unless it was given one."""
        return self.quantity.fixed is None or self["value"].value() not in (None, "")

    @property
    def may_be_conventional(self) -> bool:
        """The box is offered for the cross-section, and wherever it is ticked already."""
        return self.quantity.cross_section or bool(self["conventional"].value())

    def entry(self) -> dict[str, Any]:
        """The part as the document has it, without its empty keys."""
        entry = super().entry()
        unit = entry.get("unit")
        return _filled(
            {
                "value": entry.get("value"),
                "unit": None if unit == NO_UNIT else unit,
                "conventional": entry.get("conventional") or None,
            }
        )


class SourcePart(Part):
    """A source of a quantity, or without one a further term, whose unit says its kind."""

    noun = "source"

    name = forms.CharField(label="Source", required=False)
    distribution = forms.ChoiceField(
        choices=[(name, name.capitalize()) for name in ("normal", *VARIANCE_DIVISORS)]
    )
    way = forms.ChoiceField(label="Given as", choices=[("", "Choose…"), *WAYS.items()])
    figure = NumberField()
    k = NumberField(label="k", required=False)
    unit = forms.ChoiceField()

    def __init__(
        self, prefix: str, typed: Typed, judged: bool, quantity: models.Quantity | None
    ) -> None:
        super().__init__(prefix, typed, judged)
        self.quantity = quantity
        self.units = dict(self._units())
        self.fields["unit"].choices = self.units.items()  # type: ignore[attr-defined]
        self.fields["way"].error_messages["required"] = (
            "say whether the figure is a standard uncertainty, a half-width or an expanded one"
        )

    def _units(self) -> list[tuple[str, str]]:
        if not self.quantity:
            return [*_choices(units.FRACTION), (NO_UNIT, "× x"), ("%", "% of x")]
        choices = _choices(self.quantity.dimension)
        if self.quantity.fixed is None and "%" not in dict(choices):
            choices.append(("%", "% of value"))
        return choices

    def entry(self) -> dict[str, Any]:
        """The one figure goes under the key that the user chose: u, half-width or U."""
        entry = super().entry()
        way, figure = entry.pop("way", None), entry.pop("figure", None)
        if way and figure is not None:
            entry[way] = figure
        if not self.quantity:
            entry["kind"] = "relative" if entry.get("unit") in (NO_UNIT, "%") else "absolute"
        return entry

    def field_at(self, path: Path) -> str | None:
        """All three of those keys belong to the one field for the figure."""
        return "figure" if path and path[0] in WAYS else super().field_at(path)

    @property
    def reading(self) -> str:
        """How the figure is understood, since this is where budgets most often slip."""
        if not self.is_valid():
            return ""
        typed = self.entry()
        typed.pop("kind", None)
        try:
            source = parse(Source, typed)
        except InvalidInput:
            return ""
        unit = self.units.get(source.unit or "", "").replace("no unit", "")
        u = with_unit(significant(source.standard), unit)
        divisor = VARIANCE_DIVISORS.get(source.distribution)
        if source.half_width is not None:
            return f"= {plain(source.half_width)} / √{divisor} = {u}"
        if source.U is not None:
            return f"= {plain(source.U)} / {plain(source.k)} = {u}"
        as_typed = f"= {with_unit(plain(source.u), unit)}"
        if not divisor:
            return as_typed
        bound = with_unit(significant(source.standard * math.sqrt(divisor)), unit)
        return f"{as_typed}, which means limits of ±{bound}"
