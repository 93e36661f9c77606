"""The `qmk1-characterisation/1` document, and what follows from it. No database is needed."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from analysis.errors import AnalysisError
from analysis.gas.calibration import Standards
from analysis.gas.linearity import Linearity, study_linearity
from analysis.gas.stability import Stability, study_stability
from analysis.outcome import Finding
from dioxide.document.choices import LogChoices
from dioxide.document.schema import Day, Document, Filed, Seconds, Size
from dioxide.document.validation import name_place, refuse
from dioxide.files.logs import Readings
from reading.problems import InvalidInput
from reading.schema import Flag, Name, Number, Strict, Text, parse

FORMAT = "qmk1-characterisation/1"
MOST_POINTS = 120
MOST_SERIES = 8


class Point(Strict):
    """A mixture of the linearity test in µmol/mol, and the analyser's response to it."""

    x: Number
    u_x: Size
    y: Number
    u_y: Size


class Series(Filed):
    """A log of the readings of one steady mixture."""

    level: Size | None = None
    """In µmol/mol. Where absent, the series is named by its mean response."""
    interval: Seconds | None = None
    column: Name = ""
    choices: LogChoices = LogChoices()

    @property
    def seconds_apart(self) -> float | None:
        """The interval of the readings, for a file that comes without times."""
        return self.interval or self.choices.interval


class PointsFile(Filed):
    """The file from which the linearity test was read."""

    coverage_factor: Annotated[float, Field(strict=True, ge=1, le=20)] | None = None


class Characterisation(Strict):
    """The points are in the order of measurement."""

    format: Literal["qmk1-characterisation/1"]
    title: Name
    date: Day
    analyser: Name = ""
    note: Text = ""
    synthetic: Flag = False
    points: Annotated[list[Point], Field(max_length=MOST_POINTS)] = []
    series: Annotated[list[Series], Field(max_length=MOST_SERIES)] = []


def parse_characterisation(data: object) -> Characterisation:
    """Check a document from outside. Each refusal names its place."""
    document = parse(Characterisation, data, name_place)
    if not document.title.strip():
        refuse(iter([(("title",), "is missing")]))
    return document


@dataclass(frozen=True)
class Level:
    """The analyser's noise at one amount fraction."""

    x: float | None
    noise: Stability


@dataclass(frozen=True)
class Characterised:
    """What the tests of one characterisation give."""

    document: Characterisation
    linearity: Linearity | None
    levels: tuple[Level, ...]
    obstacles: tuple[str, ...]
    """Why a test that was entered has no answer."""

    @property
    def findings(self) -> list[Finding]:
        """Those of the linearity test, and then those of each series, by its number."""
        of_series = [
            replace(finding, message=f"Series {number}. {finding.message}")
            for number, level in enumerate(self.levels, 1)
            for finding in level.noise.findings
            # A series that is long enough to show its best time always holds some drift.
            if finding.code != "coloured-noise" or _is_coloured_at_once(level.noise)
        ]
        return [*(self.linearity.findings if self.linearity else ()), *of_series]

    def white_noise(self, tau: float) -> float:
        """The line that falls as 1/√τ from the series' pooled scatter at their shortest times."""
        starts = [
            each.noise.allan.deviation[0] ** 2 * each.noise.allan.tau[0] for each in self.levels
        ]
        return float(np.sqrt(np.mean(starts) / tau))


def _is_coloured_at_once(noise: Stability) -> bool:
    return noise.allan.white_until < 10 * noise.interval


def characterise(document: Characterisation, read: Callable[[Series], Readings]) -> Characterised:
    """Analyse each test. One that fails becomes an obstacle, and the others go on."""
    linearity, levels, obstacles = None, [], []
    if document.points:
        x, u_x, y, u_y = np.array([(p.x, p.u_x, p.y, p.u_y) for p in document.points]).T
        try:
            linearity = study_linearity(Standards(x, np.diag(u_x**2), y, u_y))
        except AnalysisError as error:
            obstacles.append(str(error))
    for number, series in enumerate(document.series, 1):
        try:
            log = read(series)
            noise = study_stability(log.values, log.times, series.seconds_apart)
            noise = replace(noise, findings=(*log.findings, *noise.findings))
            levels.append(Level(series.level, noise))
        except (AnalysisError, InvalidInput) as error:
            obstacles.append(f"Series {number}. {error}")
    return Characterised(document, linearity, tuple(levels), tuple(obstacles))


def bearing_on(campaign: Document, cited: Characterised) -> list[Finding]:
    """What a campaign's reader has to know of the characterisation that it cites."""
    findings = []
    for finding in cited.linearity.findings if cited.linearity else ():
        # A curved function allows for a curved analyser.
        bends_line = finding.code == "non-linear" and campaign.calibration.function == "linear"
        if bends_line or finding.code == "hysteresis":
            findings.append(replace(finding, message=f"Characterisation. {finding.message}"))
    names = [" ".join(each.analyser.casefold().split()) for each in (campaign, cited.document)]
    if all(names) and names[0] != names[1]:
        message = f"The characterisation is of {cited.document.analyser}, not {campaign.analyser}."
        findings.append(Finding("other-analyser", message))
    if cited.document.synthetic and not campaign.synthetic:
        findings.append(Finding("synthetic-characterisation", "The characterisation is synthetic."))
    return findings
