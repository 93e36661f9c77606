"""The shape of a `qmk1-calibration/1` document. It allows gaps, as a half-filled form has them."""

import datetime
import re
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag

from analysis.outcome import Line, Weighting
from instruments.budgets.schema import Budget
from instruments.instrument_schema import Coefficient
from instruments.series.schema import BY_KEY, Column, Conditions, Contact, Instrument, Series
from reading.schema import Count, Flag, Name, Number, Strict, Text, quote

FORMAT = "qmk1-calibration/1"
MOST_CYCLES = 50
MOST_LINKS = 30

Role = Literal["standard", "candidate"]
ROLES: tuple[Role, ...] = ("standard", "candidate")
ROLE_NAMES: dict[Role, str] = {"standard": "standard", "candidate": "instrument"}
Purpose = Literal["verification", "reverification"]


def _day(value: object) -> datetime.date:
    if isinstance(value, datetime.date):
        return value
    try:
        if not (isinstance(value, str) and re.fullmatch(r"[12]\d{3}-\d\d-\d\d", value)):
            raise ValueError
        return datetime.date.fromisoformat(value)
    except ValueError:
        raise ValueError(f"{quote(value)} is not a date like 2026-03-02") from None


def _filled(text: str) -> str:
    if not text.strip():
        raise ValueError("is empty")
    return text.strip()


def _country(text: str) -> str:
    if not re.fullmatch("[A-Z]{2}", text):
        raise ValueError(f"{quote(text)} is not a two-letter code like GB")
    return text


Day = Annotated[datetime.date, BeforeValidator(_day)]
Filled = Annotated[Name, AfterValidator(_filled)]
Country = Annotated[Name, AfterValidator(_country)]
Positive = Annotated[Number, Field(gt=0)]
Months = Annotated[Count, Field(ge=1, le=240)]
Span = Annotated[list[Number], Field(min_length=2, max_length=2)]


class OwnLimits(Strict):
    """A laboratory's own acceptance limits, named as in `analysis.calibration.acceptance`."""

    name: Name | None = None
    """The specification that they come from."""
    cycles: Annotated[Count, Field(ge=1)] | None = None
    points: Annotated[Count, Field(ge=1)] | None = None
    point_percent: Positive | None = None
    point_absolute: Positive | None = None
    point_below: Positive | None = None
    slope: Positive | None = None
    intercept: Positive | None = None
    sd_slope: Positive | None = None
    sd_intercept: Positive | None = None
    slope_change: Positive | None = None
    intercept_change: Positive | None = None


def _shape(profile: Any) -> str:
    return "limits" if isinstance(profile, dict | OwnLimits) else "name"


# Without the discriminator, one wrong limit would also be reported as an unknown name.
Profile = Annotated[
    Annotated[OwnLimits, Tag("limits")] | Annotated[Literal["none", "epa-2023"], Tag("name")],
    Discriminator(_shape),
]


class Cycle(Strict):
    """One sequence of points, read by the standard and by the instrument."""

    nominal: Column
    standard: Series | None = None
    candidate: Series | None = None
    as_found: Flag | None = None
    """True for readings from before an adjustment. They are evaluated apart from the others."""

    @property
    def series(self) -> dict[Role, Series]:
        """The series that the cycle has, by role."""
        return {role: series for role in ROLES if (series := getattr(self, role))}


class Customer(Strict):
    """The owner of the calibrated instrument."""

    name: Filled
    country: Country | None = None
    address: Text | None = None
    contact: Contact | None = None


class Laboratory(Strict):
    """The laboratory that issues the certificate."""

    acronym: Filled
    name: Name | None = None
    country: Country | None = None
    address: Text | None = None
    contact: Contact | None = None
    accreditation: Text | None = None
    """In the laboratory's own words. Without them, a certificate says nothing of it."""
    cipm_mra: Text | None = None
    """Likewise."""

    @property
    def title(self) -> str:
        """Its name, or else its acronym."""
        return (self.name or "").strip() or self.acronym


class Instruments(Strict):
    """The standard, and the candidate: the instrument that is calibrated."""

    standard: Instrument = Instrument()
    candidate: Instrument = Instrument()


class Function(Strict):
    """A straight line that an earlier result gave."""

    slope: Number
    u_slope: Positive
    intercept: Number
    u_intercept: Positive
    covariance: Number
    ssd: Number = 0.0
    gof: Number = 0.0

    @property
    def line(self) -> Line:
        return Line(**self.model_dump())


class Link(Strict):
    """One instrument in a chain of traceability."""

    instrument: Text
    owner: Name | None = None
    evidence: Text | None = None
    """What ties it to the link above."""


class Cited(Strict):
    """The earlier result that a standard rests on."""

    date: Day
    due: Day | None = None
    range: Span | None = None
    """The standard's lowest and highest reading then."""
    absorption_coefficient: Coefficient | None = None
    """What the standard was set to then."""
    passed: Flag | None = None


class Degree(Strict):
    """The standard's degree of equivalence at one nominal value."""

    nominal: Number
    d: Number
    U_d: Positive


class CitedComparison(Cited):
    """A final result of BIPM.QM-K1. It is cited, and no correction is made for it."""

    reference: Name | None = None
    """The reference standard, like SRP27."""
    id: Count | None = None
    revision: Count | None = None
    degrees: Annotated[list[Degree], Field(max_length=10)] = []


class CitedCertificate(Cited):
    """The standard's own calibration. Its function is applied, and its covariance propagated."""

    number: Filled
    laboratory: Filled
    function: Function
    scale: Coefficient | None = None
    """The absorption coefficient that the function's values rest on."""
    cross_section_u: Annotated[Number, Field(ge=0, le=1)] | None = None
    """The relative uncertainty that the function leaves out. Where absent, that of `scale`."""
    input_hash: Name | None = None
    chain: Annotated[list[Link], Field(max_length=MOST_LINKS)] = []
    """From the top down to the standard of that calibration."""


class Traceability(Strict):
    """One of `comparison`, `certificate`, `reference` and `statement`."""

    comparison: CitedComparison | None = None
    certificate: CitedCertificate | None = None
    reference: Flag | None = None
    """True where the standard is the reference standard of BIPM.QM-K1 itself."""
    statement: Text | None = None
    """For a standard whose calibration qmk1 does not hold."""
    doubts: Annotated[list[Text], Field(max_length=50)] | None = None
    """What is known against the standard, or against one above it."""


class Verification(Strict):
    """The last verification, against which a reverification is held."""

    date: Day | None = None
    number: Name | None = None
    mean_slope: Number
    mean_intercept: Number


class Previous(Strict):
    """The instrument's last calibration."""

    date: Day | None = None
    number: Name | None = None
    function: Function | None = None
    verification: Verification | None = None
    """The last one that it passed, unless it has been adjusted since."""


class Work(Strict):
    """What a laboratory enters for one calibration."""

    date: Day
    ended: Day | None = None
    """The last day, where the calibration took several."""
    received: Day | None = None
    profile: Profile = "none"
    purpose: Purpose = "verification"
    cycles: Annotated[list[Cycle], Field(max_length=MOST_CYCLES)] = []
    budgets: Annotated[dict[Name, Budget], Field(max_length=20), BY_KEY] | None = None
    weighting: Weighting | None = None
    adjustment: Text | None = None
    """What was adjusted or repaired between the cycles as found and the others."""
    condition: Text | None = None
    """Of the instrument, as it was received."""
    conditions: Conditions | None = None
    operator: Name | None = None
    location: Name | None = None
    """Where absent, the laboratory's own premises."""
    procedure: Name | None = None
    """The laboratory's name for its method."""
    interval_months: Months | None = None
    """As agreed with the customer. Only then does a certificate name the next calibration."""
    note: Text | None = None
    synthetic: Flag | None = None

    @property
    def last_day(self) -> datetime.date:
        """The day on which the measurements ended."""
        return self.ended or self.date

    @property
    def adjusted(self) -> bool:
        """Whether an adjustment is described, or any cycle is marked as found."""
        return bool((self.adjustment or "").strip()) or any(c.as_found for c in self.cycles)


class Document(Work):
    """All the data of one calibration."""

    format: Literal["qmk1-calibration/1"]
    laboratory: Laboratory
    customer: Customer
    instruments: Instruments = Instruments()
    field_standard: Flag | None = None
    """True for a transfer standard that travels, which the EPA has verified twice a year."""
    traceability: Traceability = Traceability()
    previous: Previous = Previous()
