"""How a spectrum is to be fitted. A campaign's document and the `spectrum` command share this."""

import unicodedata
from typing import Annotated, Self

from pydantic import Field, model_validator

from analysis.gas.infrared.fitting import BASELINE, HIGHEST_BASELINE
from analysis.gas.infrared.line_shape import LineShape
from analysis.gas.infrared.spectrum import Cell, Window
from reading.schema import Strict

MOST_REFERENCES = 12


def _between(lowest: float, highest: float) -> object:
    return Field(strict=True, allow_inf_nan=False, ge=lowest, le=highest)


Length = Annotated[float, _between(1e-4, 1e4)]
# The bounds refuse most pressures in pascals and temperatures in degrees Celsius.
Pressure = Annotated[float, _between(1e-3, 2e4)]
Temperature = Annotated[float, _between(100, 2000)]
Fraction = Annotated[float, _between(1e-9, 1e6)]
Wavenumber = Annotated[float, _between(1e-6, 1e7)]
Resolution = Annotated[float, _between(1e-5, 1e3)]


class Conditions(Strict):
    """The cell: its path in m, its pressure in hPa and its temperature in K."""

    path: Length
    pressure: Pressure
    temperature: Temperature

    @property
    def cell(self) -> Cell:
        return Cell(self.path, self.pressure, self.temperature)


class Measured(Conditions):
    """A reference that is a measured spectrum, of `x` µmol/mol of the gas."""

    x: Fraction


class Sharpness(Strict):
    resolution: Resolution | None = None
    """In cm⁻¹. Where absent, what the file states."""


class Fitting(Sharpness):
    """Wavenumbers are in cm⁻¹."""

    low: Wavenumber | None = None
    high: Wavenumber | None = None
    """The window. Where absent, all that a spectrum and the references share."""
    baseline: Annotated[int, Field(strict=True, ge=0, le=HIGHEST_BASELINE)] = BASELINE
    """The degree of its polynomial."""
    line_shape: LineShape = "gaussian"

    @model_validator(mode="after")
    def _check_window(self) -> Self:
        if (self.low is None) != (self.high is None):
            raise ValueError("the window needs both its ends, or neither")
        if self.low and self.high and self.low >= self.high:
            raise ValueError("the window must run from a lower wavenumber to a higher one")
        return self

    @property
    def window(self) -> Window | None:
        """None unless both ends are given."""
        return (self.low, self.high) if self.low and self.high else None


def formula_of(name: str) -> str:
    """A gas's name in capitals, with ordinary digits: H2O for “H₂O” and for “water”."""
    plain = "".join(unicodedata.normalize("NFKC", name).upper().split())
    return {"NITRICACID": "HNO3", "WATER": "H2O", "NITROGENDIOXIDE": "NO2"}.get(plain, plain)


def is_nitric_acid(name: str) -> bool:
    """Whether a gas's name means HNO₃, however it is written."""
    return formula_of(name) == "HNO3"
