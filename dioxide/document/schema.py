"""The `qmk1-dioxide/1` document. It may be unfinished, but what it holds is sound.

Amount fractions are in µmol/mol, flows in L/min, times in seconds, and responses in the
analyser's own unit. Every `u` is a standard uncertainty.
"""

import datetime
import re
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, WithJsonSchema

from analysis.gas.cylinders import Certificate
from analysis.gas.functions import FunctionName
from analysis.gas.mixtures import (
    NITROGEN_COMPRESSIBILITY,
    U_NITROGEN_COMPRESSIBILITY,
    CovarianceRule,
    molar_volume,
)
from analysis.gas.sequence import WINDOW
from analysis.outcome import Weighting
from dioxide.spectra.schema import (
    MOST_REFERENCES,
    Conditions,
    Fitting,
    Fraction,
    Length,
    Measured,
    Pressure,
    Sharpness,
    Temperature,
)
from reading.schema import Flag, Name, Number, Strict, Text, quote

FORMAT = "qmk1-dioxide/1"
MOST_GASES = 100
MOST_STEPS = 500
MOST_SPECTRA = 100
MOST_BALANCE_STEPS = 50

_DAY = "^(19|2[01])[0-9]{2}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])$"


def _day(value: object) -> object:
    if isinstance(value, datetime.date):
        value = value.isoformat()
    if not (isinstance(value, str) and re.fullmatch(_DAY, value)):
        raise ValueError(f"{quote(value)} is not a date from 1900 to 2199, written as 2024-03-31")
    return value


Day = Annotated[
    datetime.date, BeforeValidator(_day), WithJsonSchema({"type": "string", "pattern": _DAY})
]
Size = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=1e12)]
Positive = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=1e-12, le=1e12)]
Seconds = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=1e-6, le=1e9)]
Correlation = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=1)]
Compressibility = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0.9, le=1.1)]
Identifier = Annotated[int, Field(strict=True, ge=1, le=2**31 - 1)]
Digest = Annotated[str, Field(strict=True, pattern="^[0-9a-f]{64}$")]


class Facility(Strict):
    """What all mixtures share. The defaults are those of Flores et al., table 1.

    A new campaign that leaves them out gets correlations of 1, and a molar volume of null.
    """

    permeation_rate: Positive | None = None
    """In ng/min. Where absent, it is fitted to the balance log."""
    u_permeation_rate: Size | None = None
    """With a fitted rate, this is added in quadrature to the uncertainty of the fit."""
    full_scale: Positive = 1.0
    diluent: Name = "nitrogen"
    compressibility: Compressibility = NITROGEN_COMPRESSIBILITY
    """Of the diluent, at 273.15 K and 101.325 kPa."""
    u_compressibility: Size = U_NITROGEN_COMPRESSIBILITY
    molar_volume: Positive | None = 22.4038
    u_molar_volume: Size | None = 0.00034
    """Where null, each follows from the compressibility."""
    molar_mass_no2: Positive = 46.0055
    u_molar_mass_no2: Size = 0.00047
    molar_mass_hno3: Positive = 63.005
    u_molar_mass_hno3: Size = 0.0005611
    covariance: CovarianceRule = "shared"
    flow_correlation: Correlation = 0.0
    hno3_correlation: Correlation = 0.0

    @property
    def volume(self) -> tuple[float, float]:
        """The molar volume in use, and its uncertainty."""
        value, u = molar_volume(self.compressibility, self.u_compressibility)
        return self.molar_volume or value, u if self.u_molar_volume is None else self.u_molar_volume


class Stretch(Strict):
    """How the balance log is fitted. Times count from its first reading."""

    start: Size | None = None
    end: Size | None = None
    steps: Annotated[list[Size], Field(max_length=MOST_BALANCE_STEPS)] = []
    """From each of these times on, the line takes a new level."""
    omit_outliers: Flag = False


class Gas(Strict):
    """What a reference mixture and a cylinder have in common."""

    name: Name
    hno3: Size | None = None
    hno3_from: Literal["spectrum", "line"] | None = None
    """The gas's own spectra; or, for a mixture, the line through the other mixtures' spectra.
    Only where absent are `hno3` and `u_hno3` used."""
    u_hno3: Size | None = None
    """Where absent, from the FT-IR formula."""
    response: Number | None = None
    """Where absent, from the sequence log."""
    u_response: Positive | None = None


class Mixture(Gas):
    """A reference mixture from the permeation tube."""

    flow: Positive
    u_flow: Size | None = None


class Impurity(Strict):
    """One impurity that a cylinder's certificate states."""

    name: Name
    value: Size
    """In nmol/mol."""


class Cylinder(Gas):
    """A cylinder, with its certificate. Its owner is the acronym of a registered institute."""

    owner: Name
    prepared: Day
    stability_months: Annotated[int, Field(strict=True, ge=1, le=600)]
    certified: Positive
    u_certified: Positive
    impurities: Annotated[list[Impurity], Field(max_length=20)] = []

    @property
    def certificate(self) -> Certificate:
        return Certificate(self.certified, self.u_certified, self.prepared, self.stability_months)


class Noise(Strict):
    """How the time series of the analyser's noise is read."""

    interval: Seconds | None = None
    """Needed only for a time series that comes without its times."""


class Averaging(Strict):
    """How a response and its uncertainty are taken from the sequence log."""

    window: Seconds = WINDOW
    u_response: Positive | None = 0.015
    """Where null, the Allan deviation at the window's length."""


class Step(Strict):
    """A stretch of the sequence log, in seconds from its first reading."""

    gas: Name = ""
    start: Size
    end: Size


class Method(Strict):
    """The calibration's function and weighting."""

    function: FunctionName = "linear"
    weighting: Weighting = "diagonal"


class Filed(Strict):
    """An uploaded file, which is kept for good."""

    file: Name = ""
    """Its name."""
    sha256: Digest
    decimal: Literal[".", ","] | None = None


class ReferenceFile(Filed, Sharpness):
    """A gas's cross-section or HITRAN line list; or its spectrum, with `x` and the cell."""

    gas: Name
    x: Fraction | None = None
    path: Length | None = None
    pressure: Pressure | None = None
    temperature: Temperature | None = None

    @property
    def measured(self) -> Measured | None:
        """The conditions of a measured reference. None unless all four are given."""
        if not (self.x and self.path and self.pressure and self.temperature):
            return None
        return Measured.model_validate(self.model_dump(include=set(Measured.model_fields)))


class SpectrumFile(Filed, Conditions):
    """A spectrum of the mixture or cylinder `gas`."""

    gas: Name
    quantity: Literal["absorbance", "transmittance"] | None = None


class Document(Strict):
    """A campaign. Amount fractions are in µmol/mol, flows in L/min and times in seconds."""

    format: Literal["qmk1-dioxide/1"]
    title: Name
    date: Day
    analyser: Name = ""
    note: Text = ""
    synthetic: Flag = False
    facility_description: Text = ""
    characterisation: Identifier | None = None
    """The id of the analyser's characterisation that the campaign cites."""
    facility: Facility = Facility()
    weighing: Stretch = Stretch()
    mixtures: Annotated[list[Mixture], Field(max_length=MOST_GASES)] = []
    cylinders: Annotated[list[Cylinder], Field(max_length=MOST_GASES)] = []
    infrared: Fitting = Fitting()
    references: Annotated[list[ReferenceFile], Field(max_length=MOST_REFERENCES)] = []
    spectra: Annotated[list[SpectrumFile], Field(max_length=MOST_SPECTRA)] = []
    noise: Noise = Noise()
    averaging: Averaging = Averaging()
    steps: Annotated[list[Step], Field(max_length=MOST_STEPS)] = []
    calibration: Method = Method()


def gas_key(name: str) -> str:
    """A log's label names a gas whatever its case and spacing."""
    return " ".join(name.casefold().split())
