"""The parts in which a campaign is edited, and the forms of one of them."""

import json
from dataclasses import dataclass, replace
from typing import Any, cast

from django import forms
from django.http import HttpRequest

from dioxide.additions import Addition, Table, prepare_addition
from dioxide.document.schema import MOST_STEPS
from dioxide.document.validation import name_place
from dioxide.editing import Scope, Upload, prepare_log
from dioxide.files.b_least import within
from dioxide.files.logs import LOG_TITLES, LogKind
from dioxide.pages import facility_forms as facility
from dioxide.pages import forms as pages
from participants.models import Institute
from reading.files import read_upload
from reading.problems import InvalidInput, Problem
from records.changes import Change, Conflict, changes
from records.merging import Merger


@dataclass(frozen=True)
class Section:
    """One page of the editor, and the part of the document that it holds."""

    slug: str
    title: str
    form: type[forms.Form] | None = None
    key: str = ""
    """Where the form's values stand in the document; "" for its top level."""
    row: type[forms.Form] | None = None
    rows_key: str = ""
    log: LogKind | None = None
    adder: type[forms.Form] | None = None
    """Takes a file, and what its new row of the table needs."""

    @property
    def scope(self) -> Scope:
        """The keys and the log that a save of this section may change."""
        keys = [self.key] if self.key or not self.form else list(self.form.base_fields)
        return Scope(tuple(filter(None, (*keys, self.rows_key))), (self.log,) if self.log else ())


SECTIONS = {
    section.slug: section
    for section in (
        Section("description", "Description", facility.CampaignDescriptionForm),
        Section("balance", "Balance", facility.StretchForm, "weighing", log="balance"),
        Section(
            "mixtures",
            "Mixtures",
            pages.FacilityForm,
            "facility",
            pages.MixtureRow,
            "mixtures",
            "balance",
        ),
        Section("cylinders", "Cylinders", row=pages.CylinderRow, rows_key="cylinders"),
        Section(
            "references",
            "References",
            facility.FittingForm,
            "infrared",
            facility.ReferenceRow,
            "references",
            adder=facility.NewReference,
        ),
        Section(
            "spectra",
            "Spectra",
            row=facility.SpectrumRow,
            rows_key="spectra",
            adder=facility.NewSpectrum,
        ),
        Section("noise", "Noise", pages.NoiseForm, "noise", log="noise"),
        Section(
            "sequence",
            "Sequence",
            pages.AveragingForm,
            "averaging",
            pages.StepRow,
            "steps",
            "sequence",
        ),
        Section("calibration", "Calibration", pages.MethodForm, "calibration"),
    )
}
_NAMING_COLUMNS = {"steps": "start", "points": "x"} | dict.fromkeys(
    ("spectra", "references", "series"), "sha256"
)
"""Which column tells a table's rows apart, where it is not the name."""


class Editor:
    """A section's settings, table and upload, which are saved together or not at all."""

    def __init__(
        self, section: Section, inputs: dict[str, Any], request: HttpRequest, *, locked: bool
    ) -> None:
        self.section, document = section, inputs["document"]
        data = request.POST if request.method == "POST" else None
        self.stored = section.scope.part(inputs)
        self.seen = json.dumps(self.stored) if data is None else data.get("seen", "")
        """What the page started from. It comes back with the form, and tells what was touched."""
        self.places: list[int | None] = []
        """For each row that is saved, its place in the table, unless it is a colleague's."""
        self.form = self.table = self.upload = self.adder = None
        if section.form:
            initial = document[section.key] if section.key else document
            self.form = section.form(data, initial=initial)
        if section.row:
            rows = document[section.rows_key]
            extra = 1 if section.rows_key == "steps" else max(2, 6 - len(rows))
            if issubclass(section.row, facility.FileRow):
                extra = 0
            table = forms.formset_factory(
                section.row,
                extra=0 if locked and rows else extra,
                can_delete=True,
                max_num=MOST_STEPS,
                absolute_max=1000,
            )
            owners = list(Institute.objects.values_list("acronym", flat=True))
            options = {"owners": owners} if section.row is pages.CylinderRow else {}
            # Once bound, a row that equals the stored one must not count as an empty one.
            self.table = table(
                data, initial=rows if data is None else None, prefix="row", form_kwargs=options
            )
            self._name_cells()
        if section.log:
            self.upload = pages.LogForm(data, None if data is None else request.FILES, prefix="log")
            self.upload.fields["file"].label = LOG_TITLES[section.log]
            if section.log not in inputs["logs"]:
                del self.upload.fields["remove"]
        if section.adder and not locked:
            # The next spectrum is most likely from the same cell.
            last = document["spectra"][-1:] if section.rows_key == "spectra" else []
            cell = {key: row[key] for row in last for key in ("path", "pressure", "temperature")}
            files = None if data is None else request.FILES
            self.adder = section.adder(data, files, prefix="new", initial=cell)

    def _name_cells(self) -> None:
        for number, row in enumerate(self.table or (), 1):
            row.fields["DELETE"].label = "Remove"
            for cell in row:
                cell.field.widget.attrs["aria-label"] = f"{cell.label}, row {number}"

    def is_valid(self) -> bool:
        """Every form is checked, so that all errors show at once."""
        parts = (self.form, self.table, self.upload, self.adder)
        return all([part.is_valid() for part in parts if part is not None])  # noqa: C419

    def parts(self) -> dict[str, Any]:
        """The typed values, by their top-level keys in the document."""
        section = self.section
        parts: dict[str, Any] = {}
        if self.form:
            values = self.form.cleaned_data
            parts = {section.key: values} if section.key else dict(values)
        if self.table:
            parts[section.rows_key] = list(self._rows().values())
            self.places = list(self._rows())
        return parts

    def merged(self, logs: dict[LogKind, Upload | None]) -> dict[str, Any]:
        """`parts`, with all that others have saved since the page was opened.

        Raises `Conflict` where both changed one value, and moves `seen` on so that the next save
        prevails there, and only there.
        """
        section, stored, parts, base = self.section, self.stored, self.parts(), self._base()
        if base == stored:
            return parts
        merger, rows_key = Merger(), section.rows_key
        if section.key:
            key = section.key
            parts[key], base[key] = merger.values((key,), base[key], parts[key], stored[key])
        elif self.form:
            parts, base = merger.values((), base, parts | {"logs": base["logs"]}, stored)
            del parts["logs"]
        if self.table:
            column = _NAMING_COLUMNS.get(rows_key, "name")
            rows = merger.rows((rows_key,), base[rows_key], self._rows(), stored[rows_key], column)
            parts[rows_key], base[rows_key], self.places = rows.rows, rows.base, rows.origins
        clashes = [Change(name_place(path), *values) for path, *values in merger.clashes]
        for kind, upload in logs.items():
            if (theirs := stored["logs"][kind]) != base["logs"].get(kind):
                names = theirs["name"] if theirs else "", upload.name if upload else ""
                clashes.append(Change(LOG_TITLES[kind], *names))
        if clashes:
            self.seen = json.dumps(base | {"logs": stored["logs"]})
            raise Conflict(clashes)
        return parts

    def _base(self) -> dict[str, Any]:
        """A page that does not say what it started from is late in all that it differs in."""
        try:
            base = json.loads(self.seen)
        except (ValueError, RecursionError):
            base = None
        if isinstance(base, dict) and _has_shape(base, self.stored):
            return base
        self.seen = json.dumps(self.stored)
        mine = self.stored | self.parts()
        raise Conflict(changes(self.stored, mine, name_place))

    def _rows(self) -> dict[int, dict[str, Any]]:
        """The rows that are filled in and kept, by their place in the table."""
        rows = {}
        for number, row in enumerate(self.table or ()):
            values = {k: v for k, v in row.cleaned_data.items() if v not in (None, "", [])}
            if not values.pop("DELETE", False) and values:
                rows[number] = values
        return rows

    def logs(self) -> dict[LogKind, Upload | None]:
        """The uploaded log, already read. A log that is to be removed is given as None."""
        if not (self.upload and (kind := self.section.log)):
            return {}
        values = self.upload.cleaned_data
        if not (file := values["file"]):
            return {kind: None} if values.get("remove") else {}
        try:
            content = read_upload(file)
        except InvalidInput as error:
            raise within(LOG_TITLES[kind], error) from None
        decimal = values["decimal"] or None
        return {kind: prepare_log(kind, file.name, content, values["column"], decimal)}

    def addition(self) -> Addition | None:
        """The uploaded file as a new row of the section's table, if there is one."""
        if self.adder is None:
            return None
        values = dict(self.adder.cleaned_data)
        if not (file := values.pop("file")):
            if values.get("gas") or values.get("level"):
                raise InvalidInput(Problem("File", "is missing", ("new", "file")))
            return None
        table = cast(Table, self.section.rows_key)
        try:
            return prepare_addition(table, file.name, read_upload(file), values)
        except InvalidInput as error:
            marked = (replace(each, path=("new", *each.path[:1])) for each in error.problems)
            raise InvalidInput(*marked) from None

    def mark(self, error: InvalidInput) -> list[str]:
        """Put each problem at its box, and return the messages with the table's row numbers."""
        section, problems = self.section, []
        for problem in error.problems:
            form, name = None, ""
            match problem.path:
                case (key, int(index), str(name), *rest) if self.table and key == section.rows_key:
                    # A row past those of the table is the file that was to be added.
                    if index < len(self.places) and (place := self.places[index]) is not None:
                        form = self.table.forms[place]
                        problem = Problem(name_place((key, place, name, *rest)), problem.cause)
                case ("new", str(name)):
                    form = self.adder
                case (section.key, str(name)) | (str(name),):
                    form = self.form
            if form is not None and name in form.fields:
                form.add_error(name, problem.cause)
            problems.append(problem)
        return InvalidInput(*problems).messages


def _has_shape(base: dict[str, Any], stored: dict[str, Any]) -> bool:
    if base.keys() != stored.keys():
        return False
    for key, value in stored.items():
        if isinstance(value, dict | list) and type(base[key]) is not type(value):
            return False
        if isinstance(value, list) and not all(isinstance(row, dict | None) for row in base[key]):
            return False
    return True
