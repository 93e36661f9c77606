"""The institute, its contact and the instruments."""

import json
from collections.abc import Iterator
from typing import Any

from django import forms
from django.http import QueryDict

from analysis.cross_section import SCALES, describe
from comparisons import access, editing, register
from comparisons.document.schema import ROLE_NAMES, Role
from comparisons.entry.fields import WordsField, YesNoField, paragraph
from comparisons.entry.section_form import SectionForm, name_of, put
from comparisons.models import Comparison
from comparisons.parties import is_linking, owner_of
from comparisons.sections import PILOT_ROLES, name_section_place
from comparisons.storage import NAMES, Data
from instruments.models import Instrument
from participants.models import User
from reading.problems import Path
from reading.web.fields import NumberField

COEFFICIENT_HINT = "308.32 (Hearn 1961), or 304.39 (CCQM.O3.2019, in use from 2025)."


def _protocol_field(fixed: bool) -> forms.Field:
    return forms.ChoiceField(
        label="Protocol",
        choices=[("A", "A: direct comparison"), ("B", "B: with a transfer standard")],
        help_text="It can change only while there is no run." if fixed else "",
    )


def _institute_fields() -> dict[Path, forms.Field]:
    return {
        ("name",): WordsField(label="Name of the institute"),
        ("country",): WordsField(label="Country", help_text="Two capital letters, such as GB."),
        ("address",): paragraph("Address"),
        ("contact", "name"): WordsField(label="Contact person"),
        ("contact", "email"): WordsField(label="E-mail of the contact"),
        ("contact", "telephone"): WordsField(label="Telephone of the contact"),
    }


def _instrument_fields() -> dict[str, forms.Field]:
    return {
        "manufacturer": WordsField(label="Manufacturer"),
        "type": WordsField(label="Type"),
        "serial": WordsField(label="Serial number"),
        "absorption_coefficient": NumberField(
            label="Absorption coefficient / (atm⁻¹ cm⁻¹)", help_text=COEFFICIENT_HINT
        ),
        "uv_photometer": YesNoField("UV photometer", unset="Yes, as usual"),
        "budget_note": paragraph("Description of its uncertainty budget, or a reference"),
    }


def _scales(role: Role) -> list[tuple[str, str]]:
    """The conventional absorption coefficients, each with the value that fills it in."""
    name = name_of(("instruments", role, "absorption_coefficient"))
    values = [scale.absorption_coefficient for scale in SCALES]
    return [(describe(value), json.dumps({name: value})) for value in values]


class DetailsForm(SectionForm):
    def __init__(self, comparison: Comparison, user: User) -> None:
        document = access.document_for(comparison, user)
        super().__init__(
            comparison, user, document.dump(), editing.token(document, editing.DETAILS)
        )
        self.roles: list[Role] = ["national", "transfer", "reference", "check"]
        if comparison.protocol == "A":
            self.roles.remove("transfer")
        fields = {("participant", *path): field for path, field in _institute_fields().items()}
        for role in self.roles:
            fields |= {("instruments", role, k): f for k, f in _instrument_fields().items()}
        for path, field in fields.items():
            self.add(path, field, editable=access.may_change(comparison, user, path))
        fixed = comparison.runs.exclude(slot="annex").exists()
        free = access.may_change(comparison, user, ("protocol",)) and not comparison.linking_id
        self.add(("protocol",), _protocol_field(fixed), editable=free and not fixed)
        self.correctable = {
            role: entry
            for role in self.roles
            if access.may_change(comparison, user, ("instruments", role, "serial"))
            and (entry := register.correctable(comparison, role))
        }
        self.another: list[str] = []
        """The roles in which the typed names are said to be those of another instrument."""
        self.corrected: list[tuple[Instrument, Instrument]] = []

    def receive(self, posted: QueryDict) -> None:
        super().receive(posted)
        self.another = posted.getlist("another")

    @property
    def institute(self) -> list[forms.BoundField]:
        """The participant's fields. The linking laboratory is not shown the contact."""
        hidden = "contact" if is_linking(self.comparison, self.user) else None
        return self.group(("participant", *p) for p in _institute_fields() if p[0] != hidden)

    @property
    def standards(self) -> Iterator[dict[str, Any]]:
        """For each role, its fields and what the page says about who may change them."""
        rows = {row.role: row for row in self.comparison.standards.select_related("instrument")}
        for role in self.roles:
            fields = self.group(("instruments", role, key) for key in _instrument_fields())
            pilots = role in PILOT_ROLES
            entry = rows[role].instrument if role in rows else None
            others = not pilots and access.is_others(
                self.comparison, self.user, ("instruments", role)
            )
            yield {
                "owner": None if pilots else owner_of(self.comparison, ("instruments", role)),
                "of_the_other": others,
                "from_source": access.is_from_source(
                    self.comparison, ("instruments", role, "serial")
                ),
                "name": ROLE_NAMES[role].capitalize(),
                "role": role,
                "correctable": role in self.correctable,
                "fields": fields,
                "pilots": pilots,
                "scales": [] if fields[0].field.disabled else _scales(role),
                "locked": fields[0].field.disabled,
                "entry": entry if self.user.is_staff or not (pilots or others) else None,
                "others": [] if fields[0].field.disabled else list(self._others(role, entry)),
                "modifications": rows[role].details.get("modifications") if role in rows else [],
            }

    def _others(self, role: Role, chosen: Instrument | None) -> Iterator[tuple[Instrument, str]]:
        """The register's other instruments, each with the values that fill it in."""
        found = Instrument.objects.filter(role=role, owner=self.comparison.institute)
        if role in PILOT_ROLES:
            found = Instrument.objects.filter(role=role, owner__is_pilot=True)
        elif role == "transfer" and self.comparison.linking:
            found = self.comparison.linking.instruments.all()
        for instrument in found:
            if instrument != chosen:
                given = register.described(instrument)
                values = {key: given.get(key, "") for key in (*NAMES, "absorption_coefficient")}
                values["uv_photometer"] = "" if instrument.uv_photometer else "no"
                filling = {name_of(("instruments", role, k)): v for k, v in values.items()}
                yield instrument, json.dumps(filling)

    def name_place(self, path: Path) -> str:
        return name_section_place(path)

    def apply(self, data: Data) -> None:
        """Put the touched fields into the document, and switch the protocol if it was changed."""
        typed = {self.paths[name]: self.cleaned_data[name] for name in self.touched}
        protocol = typed.pop(("protocol",), None)
        corrected = [role for role in self.roles if self._correct(role, typed)]
        for path, value in typed.items():
            put(data, path, value)
            if path[0] == "instruments" and path[2] == "serial" and path[1] not in corrected:
                # Another instrument has another past, which the register supplies.
                put(data, (*path[:2], "modifications"), None)
        if protocol:
            register.switch_protocol(self.comparison, data, protocol)

    def _correct(self, role: Role, typed: dict[Path, Any]) -> bool:
        """Mend the register's entry too. A save that is refused takes this back with it."""
        given = {str(path[2]): v for path, v in typed.items() if path[:2] == ("instruments", role)}
        given.pop("budget_note", None)
        given |= {name: given[name] or "" for name in NAMES if name in given}
        if "uv_photometer" in given:
            given["uv_photometer"] = given["uv_photometer"] is not False
        entry = given and role not in self.another and register.correctable(self.comparison, role)
        if entry and (mended := register.correct(entry, given, by=self.user)):
            self.corrected.append((entry, mended))
            return True
        return False

    @property
    def notes(self) -> list[str]:
        """What the user is told of corrections that also changed the register."""
        return [
            f"{before} is now {after} in the register too, with its budgets and modifications."
            for before, after in self.corrected
            if str(before) != str(after)
        ]

    def save(self) -> bool:
        if saved := super().save():
            register.follow_register(self.comparison, by=self.user)
            for before, after in self.corrected:
                register.rename_budgets(before, after, by=self.user)
        return saved
