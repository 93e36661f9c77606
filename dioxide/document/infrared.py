"""What a campaign's spectra give. The field names are those of the result's JSON."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from analysis.gas.infrared.acid import AcidLine, CellDifference
from analysis.gas.infrared.fitting import SpectralFit
from analysis.gas.infrared.line_shape import Instrument
from analysis.gas.infrared.spectrum import Amount, Cell, Window
from analysis.gas.mixtures import u_nitric_acid
from analysis.gas.sequence import Trace, thin_trace
from analysis.outcome import Finding
from analysis.regression import Array
from dioxide.document.schema import SpectrumFile, gas_key
from dioxide.spectra.schema import is_nitric_acid

_MOST_PLOTTED = 800


@dataclass(frozen=True)
class Curves:
    """Few enough of a fit's absorbances to plot. No peak is left out."""

    wavenumbers: tuple[float, ...]
    measured: tuple[float, ...]
    fitted: tuple[float, ...]
    parts: tuple[tuple[float, ...], ...]
    """For each gas."""
    residuals: Trace


@dataclass(frozen=True)
class Analysed:
    """One spectrum of the mixture or cylinder `gas`."""

    gas: str
    sha256: str
    cell: Cell
    window: Window
    instrument: Instrument | None
    amounts: tuple[Amount, ...]
    kinds: tuple[str, ...]
    """Of each amount's reference."""
    residual_rms: float
    curves: Curves
    findings: tuple[Finding, ...]
    notes: tuple[str, ...]
    """What was assumed in reading the files."""

    @property
    def acid(self) -> Amount:
        """The fitted amount of HNO₃."""
        return next(each for each in self.amounts if is_nitric_acid(each.name))

    @property
    def u_budget(self) -> float:
        """The standard uncertainty that a budget gives that amount. It is not the fit's."""
        return u_nitric_acid(self.acid.x)


@dataclass(frozen=True)
class InCell:
    """A gas's nitric acid in one cell: the mean of its spectra there, and equation 2."""

    gas: str
    path: float
    x: float
    u: float
    no2: float | None
    """Of a mixture, once its rate is known."""
    difference: CellDifference | None
    """From the value in the gas's longest cell, which is the one in use and has None here."""
    findings: tuple[Finding, ...]


@dataclass(frozen=True)
class Infrared:
    """All results of a campaign's spectra."""

    spectra: tuple[Analysed, ...]
    cells: tuple[InCell, ...]
    line: AcidLine | None
    findings: tuple[Finding, ...]
    """Those that concern no one spectrum or cylinder."""

    @property
    def all_findings(self) -> list[Finding]:
        """Those of each spectrum and each cylinder, and then the general ones."""
        spectra = (finding for each in self.spectra for finding in each.findings)
        return [*spectra, *(f for each in self.cells for f in each.findings), *self.findings]

    def only(self, gases: Collection[str]) -> "Infrared":
        """Without the spectra of other gases, as in an owner's copy."""
        keys = set(map(gas_key, gases))
        return replace(
            self,
            spectra=tuple(each for each in self.spectra if gas_key(each.gas) in keys),
            cells=tuple(each for each in self.cells if gas_key(each.gas) in keys),
        )


def analysed(entry: SpectrumFile, fit: SpectralFit, kinds: list[str], notes: list[str]) -> Analysed:
    """One spectrum's fit as it is stored. Each finding is made to name the spectrum."""
    findings = list(fit.findings)
    acid = next(each for each in fit.gases if is_nitric_acid(each.name))
    if acid.u > u_nitric_acid(acid.x):
        message = "The fit alone leaves HNO₃ more uncertain than the budget takes it to be."
        findings.append(Finding("uncertain-acid", message))
    which = f"Spectrum of {entry.gas} in the {entry.path:g} m cell."
    return Analysed(
        gas=entry.gas,
        sha256=entry.sha256,
        cell=entry.cell,
        window=fit.measured.span,
        instrument=fit.instrument,
        amounts=fit.gases,
        kinds=tuple(kinds),
        residual_rms=fit.residual_rms,
        curves=_curves(fit),
        findings=tuple(replace(each, message=f"{which} {each.message}") for each in findings),
        notes=tuple(notes),
    )


def _curves(fit: SpectralFit) -> Curves:
    grid, measured = fit.measured.wavenumbers, fit.measured.values
    kept = grid.searchsorted(thin_trace(grid, measured, _MOST_PLOTTED).times)
    residuals = thin_trace(grid, fit.residuals, _MOST_PLOTTED // 2)
    return Curves(
        wavenumbers=_short(grid[kept], 8),
        measured=_short(measured[kept]),
        fitted=_short(fit.fitted[kept]),
        parts=tuple(_short(part[kept]) for part in fit.parts),
        residuals=Trace(_short(np.array(residuals.times), 8), _short(np.array(residuals.readings))),
    )


def _short(values: Array, digits: int = 5) -> tuple[float, ...]:
    """These are only drawn, and the spectrum's own file is kept."""
    return tuple(float(f"{value:.{digits}g}") + 0.0 for value in values.tolist())
