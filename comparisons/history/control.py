"""When the check standard's slope against the reference counts as having moved.

Most of a slope's uncertainty is the same in every run, so slopes scatter far less than that
uncertainty suggests. The limits are therefore a prediction interval from the earlier slopes,
mean ± t·s·sqrt(1 + 1/n), at the 99.73 % of a Shewhart chart's three standard deviations.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from scipy.special import stdtrit

WINDOW = 20
"""How many of the latest earlier runs set the limits."""
COVERAGE = 0.9973
NARROWEST = 0.0005
"""Slopes that happen to coincide, as printed ones can, must not make every change a finding."""


@dataclass(frozen=True)
class Limits:
    """The band in which the check standard's slope is in control."""

    centre: float
    half_width: float

    @property
    def low(self) -> float:
        return self.centre - self.half_width

    @property
    def high(self) -> float:
        return self.centre + self.half_width

    def hold(self, slope: float) -> bool:
        """A slope on a limit is inside."""
        return self.low <= slope <= self.high


def limits_after(earlier: Sequence[float], u_slope: float) -> Limits | None:
    """The limits for the next slope, never wider than its own expanded uncertainty."""
    if not (slopes := earlier[-WINDOW:]):
        return None
    # One run that jumped would widen the limits for years, and hide the next jump.
    centre = fmean(slopes)
    *others, farthest = sorted(slopes, key=lambda slope: abs(slope - centre))
    if len(others) > 1:
        limits = _predicted(others, u_slope)
        # Twice as far, since dropping what chance can explain would raise the false alarms.
        if abs(farthest - limits.centre) > 2 * limits.half_width:
            return limits
    return _predicted(slopes, u_slope)


def _predicted(slopes: Sequence[float], u_slope: float) -> Limits:
    n, centre, half_width = len(slopes), fmean(slopes), 2 * u_slope
    if n > 1:
        s = math.sqrt(sum((slope - centre) ** 2 for slope in slopes) / (n - 1))
        predicted = float(stdtrit(n - 1, (1 + COVERAGE) / 2)) * s * math.sqrt(1 + 1 / n)
        half_width = min(half_width, max(predicted, NARROWEST))
    return Limits(centre, half_width)
