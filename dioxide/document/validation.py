"""The one check of a campaign's document, and the names of its places."""

from collections.abc import Iterator
from itertools import pairwise

from dioxide.document.schema import Document, gas_key
from dioxide.spectra.schema import Measured, is_nitric_acid
from reading.problems import InvalidInput, Path, Problem
from reading.schema import parse, quote

_WORDS = {
    "u_permeation_rate": "u(P)",
    "u_molar_volume": "u of the molar volume",
    "molar_mass_no2": "molar mass of NO₂",
    "u_molar_mass_no2": "u of the molar mass of NO₂",
    "molar_mass_hno3": "molar mass of HNO₃",
    "u_molar_mass_hno3": "u of the molar mass of HNO₃",
    "hno3_correlation": "HNO₃ correlation",
    "u_compressibility": "u of the compressibility",
    "hno3": "HNO₃",
    "hno3_from": "source of HNO₃",
    "sha256": "SHA-256",
    "u_x": "u(x)",
    "u_y": "u(y)",
    "low": "start of the window",
    "high": "end of the window",
    "u_hno3": "u(HNO₃)",
    "u_flow": "u(flow)",
    "u_response": "u(response)",
    "certified": "certified value",
    "u_certified": "u(certified value)",
    "stability_months": "months of stability",
    "prepared": "preparation date",
}
_ONE_OF = {
    "mixtures": "mixture",
    "cylinders": "cylinder",
    "steps": "step",
    "references": "reference",
    "spectra": "spectrum",
    "points": "point",
    "impurities": "impurity",
}

Faults = Iterator[tuple[Path, str]]


def name_place(path: Path) -> str:
    """Like “Cylinder 2, certified value”."""
    words: list[str] = []
    for step in path:
        if isinstance(step, int) and words:
            words[-1] = f"{_ONE_OF.get(words[-1], words[-1])} {step + 1}"
        else:
            words.append(_WORDS.get(str(step), str(step).replace("_", " ")))
    place = ", ".join(words)
    return place[:1].upper() + place[1:]


def refuse(faults: Faults) -> None:
    """Raise `InvalidInput` with all of these faults, if there are any."""
    if problems := [Problem(name_place(path), cause, path) for path, cause in faults]:
        raise InvalidInput(*problems)


def parse_document(data: object) -> Document:
    """Check a document from outside: first its shape, and then its sense."""
    document = parse(Document, data, name_place)
    refuse(_faults(document))
    return document


def _faults(document: Document) -> Faults:
    if not document.title.strip():
        yield ("title",), "is missing"
    facility = document.facility
    if facility.permeation_rate is not None and facility.u_permeation_rate is None:
        yield ("facility", "u_permeation_rate"), "is missing; a typed rate needs it"
    stretch = document.weighing
    if stretch.start is not None and stretch.end is not None and stretch.end <= stretch.start:
        yield ("weighing", "end"), f"is not after the start at {stretch.start:.9g} s"
    yield from _name_faults(document)
    yield from _acid_faults(document)
    for number, mixture in enumerate(document.mixtures):
        if mixture.u_flow is None and mixture.flow > facility.full_scale:
            yield (
                ("mixtures", number, "flow"),
                f"{mixture.flow:g} L/min is above the flow element's full scale, "
                f"{facility.full_scale:g} L/min",
            )
    for number, cylinder in enumerate(document.cylinders):
        if cylinder.prepared > document.date:
            yield (
                ("cylinders", number, "prepared"),
                f"{cylinder.prepared} is after the measurement on {document.date}",
            )
    yield from _step_faults(document)


def _name_faults(document: Document) -> Faults:
    taken = set()
    for key, gases in (("mixtures", document.mixtures), ("cylinders", document.cylinders)):
        for number, gas in enumerate(gases):
            if not (name := gas_key(gas.name)):
                yield (key, number, "name"), "is missing"
            elif name in taken:
                yield (key, number, "name"), f"{quote(gas.name)} is the name of another gas too"
            taken.add(name)


def _acid_faults(document: Document) -> Faults:
    for key, gases in (("mixtures", document.mixtures), ("cylinders", document.cylinders)):
        for number, gas in enumerate(gases):
            if gas.hno3 is None and gas.hno3_from is None:
                yield (key, number, "hno3"), "is missing"
            elif gas.hno3_from == "line" and key == "cylinders":
                yield (key, number, "hno3_from"), "the line holds for the tube's mixtures only"
    for number, spectrum in enumerate(document.spectra):
        if not spectrum.gas.strip():
            yield ("spectra", number, "gas"), "is missing"
    taken = set()
    for number, reference in enumerate(document.references):
        name = "HNO₃" if is_nitric_acid(reference.gas) else gas_key(reference.gas)
        if not name:
            yield ("references", number, "gas"), "is missing"
        elif name in taken:
            yield ("references", number, "gas"), f"{quote(reference.gas)} has a reference already"
        taken.add(name)
        absent = [key for key in Measured.model_fields if getattr(reference, key) is None]
        if 0 < len(absent) < len(Measured.model_fields):
            for key in absent:
                yield ("references", number, key), "is missing; a measured spectrum needs it"


def _step_faults(document: Document) -> Faults:
    for number, step in enumerate(document.steps):
        if step.end < step.start:
            yield ("steps", number, "end"), f"is before the step's start at {step.start:.9g} s"
    in_time = sorted(enumerate(document.steps), key=lambda pair: pair[1].start)
    for (earlier, first), (later, second) in pairwise(in_time):
        if second.start < first.end:
            yield (
                ("steps", later, "start"),
                f"is before the end of step {earlier + 1} at {first.end:.9g} s",
            )
