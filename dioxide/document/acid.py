"""Filling in each gas's nitric acid from the campaign's spectra."""

import statistics
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TypeVar

from analysis.errors import AnalysisError
from analysis.gas.infrared.acid import AcidLine, acid_line, compare_cells
from analysis.gas.mixtures import u_nitric_acid
from analysis.outcome import Finding
from dioxide.document.infrared import Analysed, InCell, Infrared
from dioxide.document.outcome import Obstacle, Rate
from dioxide.document.schema import Document, Gas, Mixture, gas_key

AnyGas = TypeVar("AnyGas", bound=Gas)


@dataclass(frozen=True)
class Filled:
    """A document with its nitric acid filled in, and what that rests on."""

    document: Document
    """Each gas's `hno3` is the value in use, or None where an obstacle says why there is none."""
    infrared: Infrared | None
    obstacles: list[Obstacle]


def fill_acid(document: Document, fits: Sequence[Analysed | Obstacle], rate: Rate | None) -> Filled:
    """Give each gas the HNO₃ that its `hno3_from` asks for. `fits` has one for each spectrum."""
    return _Filling(document, fits, rate).filled()


class _Filling:
    def __init__(
        self, document: Document, fits: Sequence[Analysed | Obstacle], rate: Rate | None
    ) -> None:
        self.document, self.rate = document, rate
        self.spectra = [each for each in fits if isinstance(each, Analysed)]
        self.obstacles = list(dict.fromkeys(each for each in fits if isinstance(each, Obstacle)))
        self.findings: list[Finding] = []
        self.mass_ratio = document.facility.molar_mass_hno3 / document.facility.molar_mass_no2
        gases = (*document.mixtures, *document.cylinders)
        self.cells = {gas.name: self.cells_of(gas) for gas in gases}
        self.line = self.line_through_mixtures()

    def filled(self) -> Filled:
        document = self.document
        known = set(map(gas_key, self.cells))
        for number, entry in enumerate(document.spectra, 1):
            if gas_key(entry.gas) not in known:
                message = f"Spectrum {number} is of {entry.gas}, which is no mixture or cylinder."
                self.obstacles.append(Obstacle("spectra", message))
        gases = {
            "mixtures": list(map(self.with_acid, document.mixtures)),
            "cylinders": list(map(self.with_acid, document.cylinders)),
        }
        cells = tuple(cell for each in self.cells.values() for cell in each)
        infrared = Infrared(tuple(self.spectra), cells, self.line, tuple(self.findings))
        return Filled(
            document.model_copy(update=gases), infrared if self.spectra else None, self.obstacles
        )

    def permeated(self, gas: Gas) -> float | None:
        """A mixture's amount fraction if all that the tube loses were NO₂."""
        if self.rate is None or not isinstance(gas, Mixture):
            return None
        facility = self.document.facility
        return self.rate.value * facility.volume[0] / (1000 * gas.flow * facility.molar_mass_no2)

    def cells_of(self, gas: Gas) -> list[InCell]:
        """The longest cell first. It is the most sensitive, and the others only check it."""
        own = [each for each in self.spectra if gas_key(each.gas) == gas_key(gas.name)]
        cells: list[InCell] = []
        for path in sorted({each.cell.path for each in own}, reverse=True):
            x = statistics.fmean(each.acid.x for each in own if each.cell.path == path)
            cell = InCell(gas.name, path, x, u_nitric_acid(x), None, None, ())
            cells.append(_checked(cell, cells[0]) if cells else _in_use(cell, gas))
        if cells and (permeated := self.permeated(gas)) is not None:
            no2 = permeated - self.mass_ratio * max(cells[0].x, 0)
            cells = [replace(cell, no2=no2) for cell in cells]
        return cells

    def line_through_mixtures(self) -> AcidLine | None:
        firsts = [cells[0] for cells in self.cells.values() if cells]
        points = [(cell.no2, cell.x) for cell in firsts if cell.no2 is not None]
        with suppress(AnalysisError):
            return acid_line([no2 for no2, _ in points], [x for _, x in points])
        return None

    def with_acid(self, gas: AnyGas) -> AnyGas:
        if gas.hno3_from is None:
            return gas
        value = self.from_spectra(gas) if gas.hno3_from == "spectrum" else self.from_line(gas)
        # Noise can take a fitted amount below zero, where no real one lies.
        value = None if value is None else max(value, 0.0)
        # A typed uncertainty belongs to the typed value.
        return gas.model_copy(update={"hno3": value, "u_hno3": None})

    def from_spectra(self, gas: Gas) -> float | None:
        if cells := self.cells[gas.name]:
            return cells[0].x
        # A spectrum that could not be fitted has its own obstacle.
        if all(gas_key(each.gas) != gas_key(gas.name) for each in self.document.spectra):
            message = f"{gas.name} takes its HNO₃ from a spectrum, but has none. Upload one."
            self.obstacles.append(Obstacle("spectra", message))
        return None

    def from_line(self, gas: Gas) -> float | None:
        if (permeated := self.permeated(gas)) is None:
            return None
        if self.line is None or self.line.slope * self.mass_ratio <= -1:
            message = (
                f"{gas.name} takes its HNO₃ from the line against NO₂, which needs sound spectra "
                "of two mixtures of different flows."
            )
            self.obstacles.append(Obstacle("spectra", message))
            return None
        acid = self.line.acid_of(permeated, self.mass_ratio)
        no2 = permeated - self.mass_ratio * acid
        if not self.line.lowest * (1 - 1e-3) <= no2 <= self.line.highest * (1 + 1e-3):
            message = (
                f"The HNO₃ of {gas.name} is extrapolated: the mixture lies outside those that have "
                "a spectrum."
            )
            self.findings.append(Finding("extrapolated-acid", message))
        return acid


def _in_use(cell: InCell, gas: Gas) -> InCell:
    if gas.hno3_from == "spectrum":
        return cell
    source = "the typed one" if gas.hno3_from is None else "taken from the line"
    message = f"The HNO₃ of {gas.name} is {source}, not that of its own spectrum."
    return replace(cell, findings=(Finding("unused-spectrum", message),))


def _checked(cell: InCell, longest: InCell) -> InCell:
    difference = compare_cells(longest.x, cell.x)
    message = (
        f"The HNO₃ of {cell.gas} differs between the {longest.path:g} m and the {cell.path:g} m "
        "cell by more than the expanded uncertainty."
    )
    findings = () if difference.agrees else (Finding("cells-disagree", message),)
    return replace(cell, difference=difference, findings=findings)
