"""A spectrum or a cross-section from a file: JCAMP-DX, two columns, or HITRAN's own table."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from analysis.gas.infrared.spectrum import Cell, Spectrum, cross_section_of
from analysis.regression import Array
from dioxide.spectra.jcamp_dx import is_jcamp, read_jcamp
from dioxide.spectra.line_list import is_line_list
from reading.choices import Choices
from reading.columns import read_columns
from reading.decoding import decode
from reading.files import check_size
from reading.limits import MOST_READINGS
from reading.problems import InvalidInput, Problem
from reading.schema import quote
from reading.workbooks.opening import COMPOUND_FILE, ZIP

Quantity = Literal["absorbance", "transmittance"]

FEWEST_POINTS = 8
OPAQUE = 6.0
"""The absorbance given to a point through which no light came."""
_LARGEST_CROSS_SECTION = 1e-12
"""In cm². No molecule comes near it, and no measured absorbance is so small."""
_NIST_CELL = Cell(path=1, pressure=1013.25, temperature=296)
"""To which NIST's quantitative infrared database refers its absorption coefficients."""
_TABLE_HEAD = re.compile(r"\s*[A-Za-z(]\S*\s+(\d+\.\d*)\s+(\d+\.\d*)\s*(\d+)\s+\d+\.\d*\s*\d")
_TABLE_VALUE = re.compile(r"[-+]?\d*\.\d+[Ee][-+]\d\d|\S+")
_DECADIC = r"log(?:10)? ?\((?:1/t|i0/i)|[-−]log(?:10)? ?\(?t"
_NATURAL = (
    r"optical[ _-](?:depth|thickness)|nap[ie]+rian|base[ _-]e|ln ?\((?:1/t|i0/i)|[-−]ln ?\(?t"
)
"""Names of −ln T, which is 2.3 times the decadic absorbance."""
_WAVENUMBERS = r"1/cm|cm\^?[-−]1|wavenumbers?"
_WAVELENGTHS = {r"micro(?:n|met)\w*|[uμ]m": 1e4, r"nanomet\w*|nm": 1e7}


@dataclass(frozen=True)
class Read:
    """A spectrum as it was read, and what was assumed."""

    spectrum: Spectrum
    resolution: float | None
    """In cm⁻¹, where the file states it."""
    notes: list[str]


@dataclass(frozen=True)
class _Table:
    spectrum: Spectrum
    """With its values as the file has them."""
    unit: str
    resolution: float | None
    notes: list[str]


def read_spectrum(
    data: bytes, quantity: Quantity | None = None, choices: Choices | None = None
) -> Read:
    """As decadic absorbance. `quantity` is needed only where the file does not name its own."""
    table = _read_table(data, choices)
    if _is_cross_section(table):
        cause = "The file holds a cross-section, where a measured spectrum is needed"
        raise InvalidInput(Problem("", cause))
    values, notes = table.spectrum.values, table.notes
    named = _named_quantity(table.unit)
    if named and quantity and named != quantity:
        raise InvalidInput(Problem("", f"The file says that it holds {named}, not {quantity}"))
    quantity = quantity or named
    if quantity is None and _says(table.unit, r"arb(?:itrary)?"):
        cause = f"The values are {quote(table.unit)}. Say if they are absorbances or transmittances"
        raise InvalidInput(Problem("", cause))
    if quantity is None:
        quantity = "transmittance" if _looks_transmitted(values) else "absorbance"
        if quantity == "transmittance":
            notes.append(
                "The values dip from a level near 1 or 100, and were read as transmittance."
            )
        elif np.median(values) > 3:
            cause = "The values are too large for absorbances. Say if they are transmittances"
            raise InvalidInput(Problem("", cause))
    if quantity == "transmittance":
        in_percent = "%" in table.unit or np.quantile(values, 0.9) > 2
        if in_percent and "%" not in table.unit:
            notes.append("The transmittance was read in per cent.")
        values = -np.log10(np.maximum(values / (100 if in_percent else 1), 10**-OPAQUE))
    elif _says(table.unit, "mau|milliabs\\w*"):
        values = values / 1000
    elif _says(table.unit, _NATURAL):
        notes.append("The values are natural logarithms, and were divided by ln 10.")
        values = values / np.log(10)
    return Read(Spectrum(table.spectrum.wavenumbers, values), table.resolution, notes)


def read_cross_section(data: bytes, choices: Choices | None = None) -> Read:
    """In cm² a molecule."""
    table = _read_table(data, choices)
    spectrum = table.spectrum
    if _is_nist(table.unit):
        spectrum = cross_section_of(spectrum, 1, _NIST_CELL)
    elif not _is_cross_section(table) and spectrum.values.any():
        cause = (
            f"The values reach {abs(spectrum.values).max():.3g}, so they are not cross-sections in "
            "cm² a molecule. For a measured spectrum, give its amount fraction and its cell"
        )
        raise InvalidInput(Problem("", cause))
    elif _says(table.unit, r"m\^?2"):
        spectrum = Spectrum(spectrum.wavenumbers, 1e4 * spectrum.values)
    return Read(spectrum, table.resolution, table.notes)


def text_of(data: bytes) -> str:
    """Empty for a workbook."""
    check_size(len(data))
    return "" if data.startswith((ZIP, COMPOUND_FILE)) else decode(data)[0]


def _says(header: str, words: str) -> bool:
    plain = unicodedata.normalize("NFKC", header).lower()
    return bool(re.search(rf"(?<![^\W_])(?:{words})(?![^\W_])", plain))


def _is_nist(unit: str) -> bool:
    return unit.lower().replace(" ", "").startswith("(micromol/mol)-1m-1")


def _is_cross_section(table: _Table) -> bool:
    if _is_nist(table.unit):
        return True
    return 0 < float(abs(table.spectrum.values).max()) < _LARGEST_CROSS_SECTION


def _named_quantity(unit: str) -> Quantity | None:
    if _says(unit, rf"absorban\w*|abs|a|m?au|extinktion|od|{_DECADIC}|{_NATURAL}"):
        return "absorbance"
    if _says(unit, r"transmi\w*|trans|t"):
        return "transmittance"
    if _says(unit, r"reflect\w*|kubelka|single[ -]beam|interferogram|intensity|counts|absorptance"):
        cause = f"The values are {quote(unit)}; save the spectrum as absorbance or transmittance"
        raise InvalidInput(Problem("", cause))
    return None


def _looks_transmitted(values: Array) -> bool:
    """Absorption makes peaks in an absorbance, but dips in a transmittance."""
    low, middle, high = np.quantile(values, [0.002, 0.5, 0.998])
    level = 100 if high > 20 else 1
    if not 0.5 < high / level < 1.2:
        return False
    return bool(level == 100 or (middle > 0.5 and middle - low > 0.8 * (high - middle)))


def _read_table(data: bytes, choices: Choices | None) -> _Table:
    text = text_of(data)
    if is_jcamp(text):
        read = read_jcamp(text)
        known = "|".join([_WAVENUMBERS, *_WAVELENGTHS])
        if read.x_unit and not _says(read.x_unit, known):
            cause = f"The abscissa is in {quote(read.x_unit)}, not in cm⁻¹, µm or nm"
            raise InvalidInput(Problem("", cause))
        notes: list[str] = []
        spectrum = _rising(read.x, read.y, read.x_unit, notes, lambda i: f"point {i + 1}")
        # A resolution is stated in the abscissa's unit, and is of use only in cm⁻¹.
        return _Table(spectrum, read.y_unit, None if notes else read.resolution, notes)
    if is_line_list(text):
        cause = "The file is a HITRAN line list, which can serve only as a reference"
        raise InvalidInput(Problem("", cause))
    if head := _TABLE_HEAD.match(text[:200].partition("\n")[0]):
        return _hitran_table(text, float(head[1]), float(head[2]), int(head[3]))
    return _two_columns(data, choices)


def _two_columns(data: bytes, choices: Choices | None) -> _Table:
    table = read_columns(data, choices=choices)
    columns, notes = [each for each in table.columns if not each.is_time], list(table.notes)
    if len(columns) == 3 and columns[0].values[0] < 2 and (np.diff(columns[0].values) == 1).all():
        del columns[0]  # the rows' numbers
    if len(columns) != 2:
        count = "1 column" if len(columns) == 1 else f"{len(columns)} columns"
        cause = f"has {count} of numbers, where 2 are needed: the wavenumber and its value"
        raise InvalidInput(Problem(table.block.place, cause, ("roles",) * (len(columns) > 2)))
    x, y = columns
    if _is_abscissa(y.header) and not _is_abscissa(x.header):
        x, y = y, x
    spectrum = _rising(x.values, y.values, x.header, notes, lambda i: table.place(i, x))
    return _Table(spectrum, " ".join([y.header, *sorted(y.description.units)]), None, notes)


def _is_abscissa(header: str) -> bool:
    """By its name, or by a unit that stands alone: an absorption coefficient is in cm⁻¹ too."""
    unit = rf"^\W*(?:{_WAVENUMBERS}|{'|'.join(_WAVELENGTHS)})\W*$"
    return _says(header, rf"wave ?(?:number|length)s?|^(?:nu|ν)|{unit}")


def _hitran_table(text: str, low: float, high: float, count: int) -> _Table:
    """An .xsc file: a line with the range and the number of points, then ten values to a line."""
    values = []
    for number, line in enumerate(text.splitlines()[1:], 2):
        for token in _TABLE_VALUE.findall(line):
            if not re.fullmatch(r"[-+]?\d*\.?\d+(?:[Ee][-+]\d\d)?", token):
                raise InvalidInput(Problem(f"line {number}", f"{quote(token)} is not a number"))
            values.append(float(token))
    # The last line may be filled up with zeros.
    if not count <= len(values) < count + 10 or any(values[count:]):
        cause = f"states {count} points, but the file holds {len(values)}"
        raise InvalidInput(Problem("line 1", cause))
    x, y = np.linspace(low, high, count), np.array(values[:count])
    return _Table(_rising(x, y, "", [], lambda _: "line 1"), "", None, [])


def _rising(
    x: Array, y: Array, unit: str, notes: list[str], place: Callable[[int], str]
) -> Spectrum:
    if not FEWEST_POINTS <= len(x) <= MOST_READINGS:
        cause = f"A spectrum needs from {FEWEST_POINTS} to {MOST_READINGS:,} points, not {len(x):,}"
        raise InvalidInput(Problem("", cause))
    if not abs(y).max() < 1e15:
        raise InvalidInput(Problem(place(int(abs(y).argmax())), "the value is too large"))
    if len(wrong := np.flatnonzero((x < 1e-6) | (x > 1e7))):
        cause = f"{x[wrong[0]]:g} is not a wavenumber"
        raise InvalidInput(Problem(place(int(wrong[0])), cause))
    moves = np.sign(np.diff(x))
    if len(wrong := np.flatnonzero(moves * np.sign(moves.sum()) <= 0)):
        cause = "the wavenumbers must rise or fall throughout, but this one repeats or turns back"
        raise InvalidInput(Problem(place(int(wrong[0]) + 1), cause))
    for spelling, factor in _WAVELENGTHS.items():
        if _says(unit, spelling):
            notes.append("The wavelengths were turned into wavenumbers.")
            x = factor / x
    order = slice(None, None, 1 if x[0] < x[-1] else -1)
    return Spectrum(np.ascontiguousarray(x[order]), np.ascontiguousarray(y[order]))
