"""A gas's reference from whichever kind of file, and the fit of a spectrum with such references."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from analysis.errors import AnalysisError
from analysis.gas.infrared import doubts
from analysis.gas.infrared.fitting import SpectralFit, fit_spectrum, shared_window
from analysis.gas.infrared.line_shape import Instrument
from analysis.gas.infrared.spectrum import Cell, Reference, Spectrum, Window, cross_section_of
from dioxide.spectra.line_list import (
    WING,
    LineList,
    compute_cross_section,
    is_line_list,
    read_line_list,
    require_gas,
)
from dioxide.spectra.reading import Read, read_cross_section, read_spectrum, text_of
from dioxide.spectra.schema import Fitting, Measured
from reading.choices import Choices
from reading.numbers import Mark
from reading.problems import InvalidInput, Problem

Kind = Literal["cross-section", "measured spectrum", "line list"]


@dataclass(frozen=True)
class Source:
    """A reference as it was read. A line list becomes a cross-section only for a given cell."""

    name: str
    kind: Kind
    content: Spectrum | LineList
    resolution: float | None
    notes: list[str]


def read_reference(
    name: str,
    data: bytes,
    measured: Measured | None = None,
    resolution: float | None = None,
    mark: Mark | None = None,
) -> Source:
    """The kind is told from the content. `resolution` overrides what the file states."""
    text = text_of(data)
    if is_line_list(text):
        if measured:
            cause = "The file is a line list, which needs no amount fraction and no cell"
            raise InvalidInput(Problem("", cause))
        lines = read_line_list(text)
        require_gas(lines, name)
        return Source(name, "line list", lines, None, [])
    if measured is None:
        read = read_cross_section(data, Choices(decimal_mark=mark))
        return Source(
            name, "cross-section", read.spectrum, resolution or read.resolution, read.notes
        )
    read = read_spectrum(data, choices=Choices(decimal_mark=mark))
    spectrum = cross_section_of(read.spectrum, measured.x, measured.cell)
    return Source(name, "measured spectrum", spectrum, resolution or read.resolution, read.notes)


def fit_with(read: Read, sources: Sequence[Source], cell: Cell, fitting: Fitting) -> SpectralFit:
    """Fit a spectrum in the window that it shares with its references.

    A line list is first turned into a cross-section for this cell's pressure and temperature.
    """
    resolution = fitting.resolution or read.resolution
    instrument = Instrument(resolution, fitting.line_shape) if resolution else None
    references = {
        source.name: Reference(source.name, source.content, _resolution(source, resolution))
        for source in sources
        if isinstance(source.content, Spectrum)
    }
    window = shared_window(read.spectrum, list(references.values()), fitting.window)
    for source in sources:
        if isinstance(source.content, LineList):
            computed = _computed(source.name, source.content, read, cell, window, instrument)
            references[source.name] = computed
    in_order = [references[source.name] for source in sources]
    found = fit_spectrum(read.spectrum, in_order, cell, window, instrument, fitting.baseline)
    coarse = doubts.coarse(in_order, found.measured, resolution)
    return replace(found, findings=(*doubts.unusual_cell(cell), *found.findings, *coarse))


def _resolution(source: Source, of_spectrum: float | None) -> float | None:
    """A measured spectrum that states none is taken to come from the same instrument."""
    if source.resolution is None and source.kind == "measured spectrum":
        return of_spectrum
    return source.resolution


def _computed(
    name: str,
    lines: LineList,
    read: Read,
    cell: Cell,
    window: Window,
    instrument: Instrument | None,
) -> Reference:
    # Lines outside the window reach into it through the instrument's line shape.
    margin = min(instrument.reach if instrument else 40 * read.spectrum.spacing, 2 * WING)
    wider = max(window[0] - margin, window[0] / 2), window[1] + margin
    try:
        return Reference(name, compute_cross_section(lines, cell, wider, read.spectrum.spacing))
    except AnalysisError as error:
        raise AnalysisError(f"The line list of {name} cannot be used. {error}") from None
