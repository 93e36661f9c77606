"""The upload page's form. The file travels in the page until it is saved, so nothing is stored."""

import re
from contextlib import suppress

from django import forms

from comparisons.document.schema import RUN_NAMES
from comparisons.importing.target import Answers, File
from reading.choices import Choices, Use
from reading.files import read_upload
from reading.measurements.units import UNITS
from reading.preview.carrying import pack as pack
from reading.preview.carrying import unpack
from reading.preview.forms import AS_FOUND as AS_FOUND
from reading.preview.forms import ChoicesForm
from reading.problems import InvalidInput, Problem
from records.files import safe_name

_OF_FORM_TABLE = re.compile(r"t([1-9][0-9]?)-")


class FileForm(forms.Form):
    """The file, or a pasted table in its place."""

    file = forms.FileField(required=False, allow_empty_file=True)
    pasted = forms.CharField(
        label="Or paste the table, with its header",
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 4, "spellcheck": "false"}),
    )

    def chosen(self) -> File | None:
        """What the user has just given, if anything. A file goes before pasted text."""
        if not self.is_valid():
            raise InvalidInput(
                *(Problem("", str(e)) for each in self.errors.values() for e in each)
            )
        if upload := self.cleaned_data["file"]:
            return File(safe_name(upload.name), read_upload(upload))
        text = self.cleaned_data["pasted"]
        return File("pasted.txt", text.encode("utf-8", "replace")) if text.strip() else None

    def carried(self) -> File | None:
        """The file that came back in the preview's hidden fields."""
        name, packed, sha256 = (self.data.get(key, "") for key in ("name", "carried", "sha256"))
        return unpack(safe_name(name), packed, sha256)


class AnswersForm(ChoicesForm):
    """The user's answers to what the preview asks."""

    slot = forms.ChoiceField(
        label="Run", choices=[("", "Choose…"), *RUN_NAMES.items()], required=False
    )
    repeat = forms.IntegerField(label="Official run", required=False, widget=forms.Select)
    acronym = forms.CharField(label="Institute's acronym", max_length=200, required=False)
    unit = forms.ChoiceField(
        choices=[AS_FOUND, *zip(UNITS, ("nmol/mol (ppb)", "µmol/mol (ppm)"), strict=True)],
        required=False,
    )

    def answers(self) -> Answers:
        """Those that are sound. The form shows what is wrong with the others."""
        given = self.said()
        slot, acronym = given.pop("slot", ""), given.pop("acronym", "")
        numbers = {int(found[1]) for key in self.data if (found := _OF_FORM_TABLE.match(key))}
        form_tables = {
            n: Choices(columns=self._uses(f"t{n}-"), units=self.units(f"t{n}-"))
            for n in sorted(numbers)
        }
        # The columns and the repeat on the page are those of one table, read for one run.
        mapped = self.data.get("mapped", "").split(":")
        if mapped[-1] != str(given.get("table", mapped[-1])) or slot not in ("", mapped[0]):
            given.pop("repeat", None)
            return Answers(Choices(**given), slot, acronym, form_tables)
        choices = Choices(**given, columns=self._uses(), units=self.units())
        return Answers(choices, slot, acronym, form_tables)

    def _uses(self, prefix: str = "") -> dict[int, Use]:
        uses = {}
        for column, text in self.by_column(f"{prefix}column").items():
            with suppress(ValueError):
                uses[column] = Use.parse(text)
        return uses
