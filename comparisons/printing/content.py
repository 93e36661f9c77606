"""What a report holds beyond the document and its result. A revision freezes one of these."""

import datetime
from typing import Literal

from analysis.outcome import Level
from reading.schema import Strict


class Prose(Strict):
    """The editable parts. An empty one gets the text that follows from the data."""

    authors: str = ""
    abstract: str = ""
    procedure: str = ""
    standards: str = ""
    conclusion: str = ""
    references: str = ""


class AcceptedFinding(Strict):
    """A finding, with the reason for which it was accepted."""

    code: str
    message: str
    reason: str
    level: Level | None = None
    """Absent in a revision of qmk1 1.0.0."""


class HistoryPoint(Strict):
    """A slope against the reference, earlier or present, with the uncertainty of its day."""

    date: datetime.date
    standard: Literal["national", "check"]
    slope: float
    u_slope: float
    recomputed: bool


class Approval(Strict):
    """When the final report was approved, and where that is recorded."""

    date: datetime.date
    reference: str


class ChangedValue(Strict):
    """A value that was changed after Draft A."""

    place: str
    before: str
    after: str


class Amendment(Strict):
    """Data that changed, with the committee's agreement, after the results had been seen."""

    revision: int
    """The one whose results the participant had seen."""
    reason: str
    agreed_on: datetime.date
    reference: str
    changes: list[ChangedValue]


class CitedLink(Strict):
    """The final report from which a comparison takes its calibration."""

    acronym: str
    month: str
    """Like "2022-07"."""
    run: Literal["direct", "calibration"]
    revision: int
    approved_on: datetime.date
    source: str = ""
    """The publication that its data were taken from, if they were."""


class Content(Strict):
    """The stage, the text, the reasons and the history that a report prints."""

    stage: Literal["working", "draft_a", "draft_b", "final"] = "working"
    revision: int | None = None
    issued: datetime.date | None = None
    correction: str = ""
    """Why this revision replaces a published one."""
    approval: Approval | None = None
    prose: Prose = Prose()
    accepted: list[AcceptedFinding] = []
    """With their reasons. It may hold findings from the history, which the result does not."""
    amendments: list[Amendment] = []
    history: list[HistoryPoint] = []
    participation: int | None = None
    """How many of the institute's participations are on record, this one included. Only
    revisions of qmk1 1.0.0 have it, since the record seldom goes back to the first."""
    participation_number: int | None = None
    """Which participation of the institute this is, where that is known."""
    link: CitedLink | None = None
