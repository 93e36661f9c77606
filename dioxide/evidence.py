"""The files that documents name by their SHA-256: keeping them, and analysing them."""

import hashlib
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, TypeVar

from django.shortcuts import get_object_or_404
from pydantic import TypeAdapter

from analysis.errors import AnalysisError
from dioxide.characterisation.document import (
    Characterised,
    Series,
    characterise,
    parse_characterisation,
)
from dioxide.document.infrared import Analysed, analysed
from dioxide.document.outcome import Obstacle
from dioxide.document.schema import Document, Filed, ReferenceFile, SpectrumFile
from dioxide.document.validation import refuse
from dioxide.files.logs import Readings, read_log
from dioxide.models import CHARACTERISED, Evidence
from dioxide.spectra.reading import read_spectrum
from dioxide.spectra.references import Source, fit_with, read_reference
from dioxide.spectra.schema import is_nitric_acid
from reading.choices import Choices
from reading.problems import InvalidInput
from records import files
from records.models import StoredFile

Kept = TypeVar("Kept")
_FIT: TypeAdapter[Analysed | Obstacle] = TypeAdapter(Analysed | Obstacle)


def describe(name: str, content: bytes) -> dict[str, str]:
    """How a document names a file."""
    return {"file": files.safe_name(name), "sha256": hashlib.sha256(content).hexdigest()}


def keep(name: str, content: bytes) -> None:
    """Store a file, unless one with the same bytes is stored already."""
    sha256 = describe(name, content)["sha256"]
    if not Evidence.objects.filter(sha256=sha256).exists():
        Evidence.objects.get_or_create(sha256=sha256, defaults={"file": files.store(name, content)})


def require_kept(key: str, entries: Iterable[Filed]) -> None:
    """Refuse a table of the document that names a file which was never uploaded."""
    refuse(
        ((key, number, "sha256"), "is that of no uploaded file")
        for number, entry in enumerate(entries)
        if not Evidence.objects.filter(sha256=entry.sha256).exists()
    )


def file_or_404(sha256: str) -> StoredFile:
    """The kept file with this digest."""
    return get_object_or_404(Evidence.objects.select_related("file"), sha256=sha256).file


def _content(entry: Filed) -> bytes:
    return bytes(Evidence.objects.select_related("file").get(sha256=entry.sha256).file.content)


def read_series(entry: Series, content: bytes | None = None) -> Readings:
    """The readings of a time series. Without `content`, the kept file is read."""
    content = _content(entry) if content is None else content
    return read_log(content, "noise", entry.column, entry.decimal, choices=entry.choices.choices)


def source_of(entry: ReferenceFile, content: bytes | None = None) -> Source:
    """A gas's reference, ready for the fit. Without `content`, the kept file is read."""
    content = _content(entry) if content is None else content
    return read_reference(entry.gas, content, entry.measured, entry.resolution, entry.decimal)


def _remembered(
    slot: str, inputs: object, shape: TypeAdapter[Kept], work: Callable[[], Kept]
) -> Kept:
    """A campaign is analysed after each save, and a long line list takes minutes a spectrum."""
    return shape.validate_json(files.rendered(slot, inputs, lambda: shape.dump_json(work())))


def characterised(data: dict[str, Any], pk: int | None = None) -> Characterised:
    """With the characterisation's `pk`, an earlier answer to the same document will do."""

    def work() -> Characterised:
        return characterise(parse_characterisation(data), read_series)

    return work() if pk is None else _remembered(f"characterised:{pk}", data, CHARACTERISED, work)


def fit_spectra(document: Document, *, afresh: bool) -> list[Analysed | Obstacle]:
    """For each spectrum its fit, or why it has none. The references are read only once."""
    if not document.spectra:
        return []
    if not any(is_nitric_acid(each.gas) for each in document.references):
        return [Obstacle("references", "Add a reference whose gas is called HNO₃.")]

    @cache
    def sources() -> list[Source] | Obstacle:
        read = []
        for entry in document.references:
            try:
                read.append(source_of(entry))
            except InvalidInput as error:
                return Obstacle("references", f"Reference of {entry.gas}. {error}.")
        return read

    def fit(number: int, entry: SpectrumFile) -> Analysed | Obstacle:
        references = sources()
        if isinstance(references, Obstacle):
            return references
        try:
            read = read_spectrum(
                _content(entry), entry.quantity, Choices(decimal_mark=entry.decimal)
            )
            found = fit_with(read, references, entry.cell, document.infrared)
        except (InvalidInput, AnalysisError) as error:
            return Obstacle("spectra", f"Spectrum {number}, of {entry.gas}. {error}")
        notes = read.notes + [f"{each.name}: {note}" for each in references for note in each.notes]
        return analysed(entry, found, [each.kind for each in references], notes)

    def remembered(number: int, entry: SpectrumFile) -> Analysed | Obstacle:
        inputs = [number, entry, document.references, document.infrared]
        return _remembered(f"spectrum:{entry.sha256}", inputs, _FIT, lambda: fit(number, entry))

    return [(fit if afresh else remembered)(*each) for each in enumerate(document.spectra, 1)]
