"""An uploaded file as a new row of a document. It is read first, so that a bad one is refused."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Literal

from analysis.errors import AnalysisError
from analysis.gas.stability import study_stability
from dioxide import evidence
from dioxide.characterisation.document import PointsFile, Series
from dioxide.document.schema import ReferenceFile, SpectrumFile, gas_key
from dioxide.document.validation import name_place
from dioxide.files.b_least import CALIBRATION, read_points, within
from dioxide.spectra.reading import read_spectrum
from dioxide.spectra.schema import Measured
from reading.choices import Choices
from reading.problems import InvalidInput, Problem
from reading.schema import parse

Table = Literal["spectra", "references", "series", "points"]


@dataclass(frozen=True)
class Addition:
    """A file that was read, and the rows that it adds to one table of the document."""

    table: Table
    rows: list[dict[str, Any]]
    name: str
    content: bytes
    notes: tuple[str, ...] = ()
    """What was assumed in reading a linearity test, whose numbers then stand on their own."""

    def applied_to(self, document: Mapping[str, Any]) -> dict[str, Any]:
        """The document with the new rows. A gas then takes its HNO₃ from its new spectrum."""
        # A linearity test comes whole. Any other row that is there already was a double click.
        old = [] if self.table == "points" else list(document[self.table])
        new = [row for row in self.rows if _filled(row) not in map(_filled, old)]
        changed = dict(document) | {self.table: old + new}
        if self.table == "spectra":
            gas = gas_key(self.rows[0]["gas"])
            for key in ("mixtures", "cylinders"):
                changed[key] = [
                    each | {"hno3_from": "spectrum"} if gas_key(each["name"]) == gas else each
                    for each in document[key]
                ]
        return changed


def _filled(row: Mapping[str, Any]) -> dict[str, Any]:
    values = {key: _filled(each) if isinstance(each, dict) else each for key, each in row.items()}
    return {key: value for key, value in values.items() if value not in (None, "", {})}


def prepare_addition(table: Table, name: str, content: bytes, given: Mapping[str, Any]) -> Addition:
    """`given` has the row's values, but for the file's name and SHA-256."""
    row = _filled(given) | evidence.describe(name, content)
    match table:
        case "spectra":
            spectrum = parse(SpectrumFile, row, name_place)
            with _naming(spectrum.file):
                read_spectrum(content, spectrum.quantity, Choices(decimal_mark=spectrum.decimal))
        case "references":
            reference = parse(ReferenceFile, row, name_place)
            if row.keys() & Measured.model_fields.keys():
                parse(Measured, {k: row[k] for k in Measured.model_fields if k in row}, name_place)
            with _naming(reference.file):
                evidence.source_of(reference, content)
        case "series":
            series = parse(Series, row, name_place)
            with _naming(series.file):
                log = evidence.read_series(series, content)
                study_stability(log.values, log.times, series.seconds_apart)
        case "points":
            filed = parse(PointsFile, row, name_place)
            said = Choices(decimal_mark=filed.decimal, coverage_factor=filed.coverage_factor)
            columns, notes = read_points(content, filed.file, CALIBRATION, said)
            points = zip(*(column.tolist() for column in columns), strict=True)
            rows = [dict(zip(("x", "u_x", "y", "u_y"), each, strict=True)) for each in points]
            return Addition(table, rows, name, content, tuple(notes))
    return Addition(table, [row], name, content)


@contextmanager
def _naming(file: str) -> Iterator[None]:
    try:
        yield
    except InvalidInput as error:
        raise within(file, error) from None
    except AnalysisError as error:
        raise InvalidInput(Problem(file, str(error))) from None
