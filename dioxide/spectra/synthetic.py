"""Invented spectra near 1700 cm⁻¹, for the demo, the tests and the benchmarks.

Nitric acid and water do absorb there, and about as strongly. But no line and no band here is a
real one, so none of this may be used on a measured spectrum.
"""

from dataclasses import dataclass

import numpy as np
from scipy import constants, ndimage, special

from analysis.gas.infrared.spectrum import Cell
from analysis.regression import Array

WINDOW = (1660.0, 1760.0)
RESOLUTION = 0.5
"""The full width at half maximum of the Gaussian line shape, in cm⁻¹."""
GRID = np.linspace(*WINDOW, 801)
_FINE = np.linspace(1650, 1770, 9601)
_MARK = "Synthetic, not a measurement"
_WATER_MASS = 18.010565 * constants.atomic_mass


@dataclass(frozen=True)
class Line:
    """Of water's main isotopologue, in HITRAN's units."""

    wavenumber: float
    intensity: float
    width: float

    @property
    def record(self) -> str:
        """The line in HITRAN's format of 160 characters."""
        width = f"{self.width:.4f}".removeprefix("0")
        numbers = f" 11{self.wavenumber:12.6f}{self.intensity:10.3E} 1.000E+00{width}0.400"
        return f"{numbers}  100.00000.700.000000".ljust(160)


def water_lines() -> list[Line]:
    """Thirty invented lines, the same each time."""
    rng = np.random.default_rng(18)
    centres = np.sort(rng.uniform(1655, 1765, 30)).round(4)
    intensities = [float(f"{value:.3e}") for value in 10 ** rng.uniform(-20.5, -18.9, 30)]
    widths = rng.uniform(0.07, 0.1, 30).round(4)
    return list(map(Line, centres.tolist(), intensities, widths.tolist()))


def water(wavenumbers: Array, pressure: float) -> Array:
    """The cross-section of `water_lines` at 296 K, and at a pressure in hPa."""
    speed = np.sqrt(constants.k * 296 / _WATER_MASS) / constants.c
    total = np.zeros(len(wavenumbers))
    for line in water_lines():
        distance, width = wavenumbers - line.wavenumber, line.width * pressure / 1013.25
        total += line.intensity * special.voigt_profile(distance, speed * line.wavenumber, width)
    return total


def nitric_acid(wavenumbers: Array) -> Array:
    """A band with two broad branches, and a narrow one between them."""
    branches = ((1697, 7, 1.3e-18), (1709, 1.2, 0.6e-18), (1721, 6, 1.5e-18))
    parts = [height * np.exp(-0.5 * ((wavenumbers - at) / s) ** 2) for at, s, height in branches]
    return np.asarray(sum(parts), dtype=float)


def absorbance(hno3: float, h2o: float, cell: Cell) -> Array:
    """On `GRID`, at `RESOLUTION`, and over a sloping baseline. Amounts are in µmol/mol."""
    sharp = cell.absorbance_factor * (hno3 * nitric_acid(_FINE) + h2o * water(_FINE, cell.pressure))
    sigma = RESOLUTION / np.sqrt(8 * np.log(2)) / (_FINE[1] - _FINE[0])
    seen = np.interp(GRID, _FINE, ndimage.gaussian_filter1d(sharp, sigma))
    return seen + 0.002 + 2e-5 * (GRID - WINDOW[0])


def line_list_file() -> bytes:
    """Those lines as a file, marked as synthetic."""
    return "".join([f"# {_MARK}\n", *(f"{line.record}\n" for line in water_lines())]).encode()


def columns_file(wavenumbers: Array, values: Array, heading: str) -> bytes:
    """A spectrum as CSV, marked as synthetic."""
    rows = (f"{x:.4f},{y:.6e}\n" for x, y in zip(wavenumbers, values, strict=True))
    return "".join([f"# {_MARK}\nwavenumber / cm-1,{heading}\n", *rows]).encode()


def cross_section_file() -> bytes:
    """The invented cross-section of HNO₃, as a file."""
    return columns_file(_FINE[::8], nitric_acid(_FINE[::8]), "cross-section / cm2")


def jcamp_file(values: Array) -> bytes:
    """Absorbances on `GRID`."""
    labels = {
        "TITLE": _MARK,
        "JCAMP-DX": 4.24,
        "DATA TYPE": "INFRARED SPECTRUM",
        "RESOLUTION": RESOLUTION,
        "XUNITS": "1/CM",
        "YUNITS": "ABSORBANCE",
        "XFACTOR": 1,
        "YFACTOR": 1e-8,
        "FIRSTX": WINDOW[0],
        "LASTX": WINDOW[1],
        "NPOINTS": len(GRID),
        "XYDATA": "(X++(Y..Y))",
    }
    lines = [f"##{label}={value}" for label, value in labels.items()]
    for first in range(0, len(GRID), 8):
        counts = (f"{1e8 * value:.0f}" for value in values[first : first + 8])
        lines.append(" ".join([f"{GRID[first]:.3f}", *counts]))
    return "\n".join([*lines, "##END=", ""]).encode()
