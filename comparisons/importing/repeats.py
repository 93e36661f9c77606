"""The repeats of a log side by side, so that the official one can be chosen."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np
from django.utils.safestring import SafeString

from analysis.findings.conduct import STABLE_BELOW
from comparisons.document.schema import ROLE_SYMBOLS, RUN_ROLES
from comparisons.sections import KINDS
from reading.measurements.table import Repeat, Table
from reading.moments import NO_DAY
from typesetting.plots import Axis, Plot, Points

_MOST_LISTED = 200


@dataclass(frozen=True)
class RepeatLine:
    """One repeat, with its fitted line if it has one."""

    number: int
    began: datetime | None
    complete: bool
    official: bool
    slope: float | None
    intercept: float | None
    unstable: list[str]
    """Each point whose s is too large, in words."""

    @property
    def time(self) -> str:
        """When it began. A log without dates gives only the time of day."""
        if not self.began:
            return ""
        return f"{self.began:{'%H:%M' if self.began.year == NO_DAY.year else '%Y-%m-%d %H:%M'}}"


@dataclass(frozen=True)
class Repeats:
    """All repeats of one log."""

    lines: list[RepeatLine]
    ordinate: str
    abscissa: str
    timed: bool

    @property
    def listed(self) -> list[RepeatLine]:
        """The latest repeats, and the official one if it is earlier."""
        earlier, latest = self.lines[:-_MOST_LISTED], self.lines[-_MOST_LISTED:]
        return [line for line in earlier if line.official] + latest

    @property
    def slope_plot(self) -> SafeString:
        return self._plot("slope", "Slope")

    @property
    def intercept_plot(self) -> SafeString:
        return self._plot("intercept", "Intercept / (nmol/mol)")

    def _plot(self, name: str, label: str) -> SafeString:
        start = self.lines[0].began if self.timed else None
        groups = {
            "Stable": [line for line in self.lines if not (line.official or line.unstable)],
            "With unstable points": [
                line for line in self.lines if line.unstable and not line.official
            ],
            "Official run": [line for line in self.lines if line.official],
        }
        layers = [
            Points(
                [
                    (e.began - start).total_seconds() / 3600 if start and e.began else e.number
                    for e in lines
                ],
                [getattr(line, name) for line in lines],
                label=title,
                style=style,
                hollow=title != "Official run",
            )
            for style, (title, lines) in enumerate(groups.items())
            if lines
        ]
        across = Axis("Time since the first repeat began / h" if start else "Repeat")
        return Plot(f"The {name} of each repeat", across, Axis(label), layers, height=240).svg()


def unstable_points(repeat: Repeat) -> list[str]:
    """The points at which a standard deviation reaches the protocol's limit."""
    return [
        f"point {number} ({series.label})"
        for series in repeat.series
        for number, s in enumerate(series.s or (), 1)
        if s >= STABLE_BELOW
    ]


def survey(table: Table, slot: str) -> Repeats:
    """Lines as the run's analysis has them, or against the nominal values with one standard."""
    labels = [series.label for series in table.official.series]
    pair = [ROLE_SYMBOLS[role] for role in RUN_ROLES[KINDS[slot]] if ROLE_SYMBOLS[role] in labels]
    abscissa, ordinate = pair if len(pair) == 2 else ("", (pair or labels)[0])
    lines = []
    for repeat in table.repeats:
        means = {series.label: series.x for series in repeat.series}
        slope, intercept = _line(means.get(abscissa, repeat.nominal), means[ordinate])
        official, unstable = repeat.number == table.official.number, unstable_points(repeat)
        lines.append(
            RepeatLine(
                repeat.number, repeat.began, repeat.complete, official, slope, intercept, unstable
            )
        )
    timed = not table.dates_unsettled and all(repeat.began for repeat in table.repeats)
    return Repeats(lines, ordinate, abscissa or "the nominal values", timed)


def _line(x: list[float] | None, y: list[float]) -> tuple[float | None, float | None]:
    """Ordinary least squares, since a log holds no uncertainties to weight by."""
    if x is None or len(x) < 3 or np.ptp(x) < 1e-9:
        return None, None
    across = np.array(x) - np.mean(x)
    slope = float(across @ np.array(y) / (across @ across))
    return slope, float(np.mean(y) - slope * np.mean(x))
