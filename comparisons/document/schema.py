"""The shape of a `qmk1-comparison/1` document.

The schema allows gaps, so that it also holds a half-filled form. `validation` says what is wrong
in a document, and what it still lacks.
"""

from typing import Annotated, Literal

from pydantic import Field

from analysis.outcome import Weighting
from instruments.budgets.schema import Budget
from instruments.instrument_schema import Modification as Modification
from instruments.series.schema import BY_KEY
from instruments.series.schema import Column as Column
from instruments.series.schema import Conditions as Conditions
from instruments.series.schema import Contact as Contact
from instruments.series.schema import Generator as Generator
from instruments.series.schema import Instrument as Instrument
from instruments.series.schema import Moment as Moment
from instruments.series.schema import Range as Range
from instruments.series.schema import Series as Series
from instruments.series.schema import Terms as Terms
from reading.schema import Count, Flag, Name, Number, Strict, Text

FORMAT = "qmk1-comparison/1"

Protocol = Literal["A", "B"]
Role = Literal["reference", "national", "transfer", "check"]
RunKind = Literal["direct", "calibration", "first", "second"]

ROLE_NAMES: dict[Role, str] = {
    "reference": "reference standard",
    "national": "national standard",
    "transfer": "transfer standard",
    "check": "check standard",
}
ROLE_SYMBOLS: dict[Role, str] = {
    "reference": "RS",
    "national": "NS",
    "transfer": "TS",
    "check": "CS",
}
RUN_NAMES: dict[str, str] = {
    "direct": "Direct run",
    "first": "First comparison",
    "calibration": "Calibration",
    "second": "Second comparison",
    "annex": "Annex run",
}
RUN_ROLES: dict[RunKind, tuple[Role, Role]] = {
    "direct": ("reference", "national"),
    "calibration": ("transfer", "reference"),
    "first": ("transfer", "national"),
    "second": ("transfer", "national"),
}
"""The two series that each kind of run needs, in the order of the printed form's columns."""

PROTOCOL_RUNS: dict[Protocol, tuple[RunKind, ...]] = {
    "A": ("direct",),
    "B": ("first", "calibration", "second"),
}


class Run(Strict):
    """One sequence of points, read by two or three instruments at the same time."""

    kind: RunKind
    operator: Name | None = None
    location: Name | None = None
    began: Moment | None = None
    ended: Moment | None = None
    shipped: Moment | None = None
    """For a leg: when the transfer standard was sent to the calibration, or sent back from it."""
    conditions: Conditions | None = None
    official_repeat: Count | None = None
    """Which of the repeats, from 1, these readings are."""
    note: Text | None = None
    nominal: Column
    reference: Series | None = None
    national: Series | None = None
    transfer: Series | None = None
    check: Series | None = None

    @property
    def series(self) -> dict[Role, Series]:
        """The series that are present, in the order of the form's columns."""
        roles = dict.fromkeys((*RUN_ROLES[self.kind], *ROLE_NAMES))
        return {role: series for role in roles if (series := getattr(self, role))}


class Instruments(Strict):
    """The instruments of the comparison, by their roles."""

    reference: Instrument | None = None
    national: Instrument | None = None
    transfer: Instrument | None = None
    check: Instrument | None = None

    @property
    def by_role(self) -> dict[Role, Instrument]:
        """Only those that the document names."""
        return {role: instrument for role in ROLE_NAMES if (instrument := getattr(self, role))}


class Participant(Strict):
    """The institute whose standard is compared."""

    acronym: Name
    name: Name | None = None
    country: Name | None = None
    """ISO 3166-1 alpha-2."""
    address: Text | None = None
    contact: Contact | None = None


class Linking(Strict):
    """The laboratory whose standard plays the transfer standard in a linked comparison."""

    acronym: Name
    name: Name | None = None
    country: Name | None = None


class Conversion(Strict):
    """The explicit choice to bring all readings to one cross-section before the analysis."""

    absorption_coefficient: Number
    reason: Text | None = None


class Document(Strict):
    """All the data of one comparison."""

    format: Literal["qmk1-comparison/1"]
    protocol: Protocol
    participant: Participant
    linking: Linking | None = None
    instruments: Instruments = Instruments()
    runs: Annotated[list[Run], Field(max_length=10)]
    annex: Run | None = None
    """An earlier direct run, from before a modification; its `note` says which."""
    budgets: Annotated[dict[Name, Budget], Field(max_length=20), BY_KEY] | None = None
    weighting: Weighting | None = None
    conversion: Conversion | None = None
    source: Text | None = None
    """The publication that the data were taken from. Documents then say they are not official."""
    synthetic: Flag | None = None
    """True for invented data. Pages and documents then say so."""

    def run(self, slot: str) -> Run | None:
        """The run of a kind, or the annex."""
        if slot == "annex":
            return self.annex
        return next((run for run in self.runs if run.kind == slot), None)

    @property
    def slots(self) -> dict[str, Run]:
        """Every run by its kind, in the protocol's order, and then the annex."""
        return {slot: run for slot in RUN_NAMES if (run := self.run(slot))}

    def without_contact(self) -> "Document":
        """What may be published, and what a result is tied to."""
        participant = self.participant.model_copy(update={"contact": None})
        return self.model_copy(update={"participant": participant})
