"""The register's forms. They read what was typed; the schemas and services judge it."""

from typing import Any

from django import forms

from analysis.cross_section import SCALES, describe
from instruments.models import Instrument
from instruments.tasks import BudgetTrials
from participants.institutes import pilot
from participants.models import Institute, User
from reading.problems import InvalidInput
from reading.web.fields import NumberField
from reading.web.posting import typed_text


def mark_fields(form: forms.Form, refusal: InvalidInput) -> None:
    """Show each problem at the field that its path starts with."""
    for problem in refusal.problems:
        if problem.path and problem.path[0] in form.fields:
            form.add_error(str(problem.path[0]), f"{problem}.")
        else:
            form.add_error(None, str(problem))


def grouped(count: int) -> str:
    """A count with its digits in threes, as the SI Brochure writes it."""
    return f"{count:,}".replace(",", "\u202f")


class InstrumentForm(forms.Form):
    """The details of an instrument that can be edited."""

    manufacturer = forms.CharField(required=False, help_text="Such as NIST.")
    type = forms.CharField(required=False, help_text="Such as SRP.")
    serial = forms.CharField(label="Serial number", help_text="Such as SRP27.")
    absorption_coefficient = NumberField(
        label="Absorption coefficient / (atm⁻¹ cm⁻¹)",
        required=False,
        help_text=" or ".join(describe(scale.absorption_coefficient) for scale in SCALES) + ".",
    )
    uv_photometer = forms.BooleanField(
        label="UV photometer",
        required=False,
        initial=True,
        help_text="Clear this for a standard that does not rest on the ozone cross-section.",
    )

    @property
    def details(self) -> dict[str, Any]:
        """The typed values, without those that a subclass adds."""
        return {name: self.cleaned_data[name] for name in InstrumentForm.base_fields}


class NewInstrumentForm(InstrumentForm):
    """A new instrument also needs its owner and its role."""

    owner = forms.ModelChoiceField(Institute.objects.all(), empty_label="Choose…")
    role = forms.ChoiceField(choices=Instrument.Role.choices)

    field_order = ["owner", "role"]

    def __init__(self, user: User, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if user.is_staff:
            # Naming the pilot also registers it, so that an empty installation can offer it.
            self.fields["owner"].help_text = f"Reference and check standards belong to {pilot()}."
        else:
            del self.fields["owner"]
            roles = [
                each for each in Instrument.Role.choices if each[0] not in Instrument.PILOT_ROLES
            ]
            self.fields["role"] = forms.ChoiceField(choices=roles)


class ModificationForm(forms.Form):
    """When an instrument was modified, and how."""

    date = forms.CharField(help_text="A year, a month or a day: 2009, 2009-03 or 2009-03-17.")
    description = forms.CharField(widget=forms.Textarea({"rows": 2}))

    def clean_description(self) -> str:
        return typed_text(self.cleaned_data["description"])


class TrialsForm(forms.Form):
    """The size of a Monte Carlo check."""

    trials = forms.TypedChoiceField(
        choices=[(10**power, grouped(10**power)) for power in (5, 6, 7)],
        coerce=int,
        initial=BudgetTrials().trials,
    )
    seed = forms.IntegerField(
        initial=BudgetTrials().seed, help_text="The same seed gives the same digits."
    )
    at = NumberField(label="At amount fraction / (nmol/mol)", initial=BudgetTrials().at)
