"""The control chart of the check standard against the reference."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby

from django.db.models import F, QuerySet
from django.db.models.functions import Abs
from django.utils.safestring import SafeString

from comparisons.history.control import WINDOW, Limits, limits_after
from comparisons.history.models import Check
from comparisons.history.selectors import checks
from typesetting.plots import Axis, Band, Layer, Plot, Points, Rule


@dataclass(frozen=True)
class Judged:
    """One slope of the check standard, with the control limits that held at its date."""

    check: Check
    limits: Limits | None

    @property
    def agrees(self) -> bool:
        """Whether the slope differs from 1 by less than twice its standard uncertainty."""
        return abs(self.check.slope - 1) < 2 * self.check.u_slope

    @property
    def moved(self) -> bool:
        """Whether the slope disagrees with 1, or lies outside the control limits."""
        return not self.agrees or bool(self.limits and not self.limits.hold(self.check.slope))


def newest_checks() -> QuerySet[Check]:
    """The chart's slopes, with what their labels need."""
    rows = checks().select_related("comparison__institute", "printed__institute")
    return rows.defer("comparison__header", "comparison__prose").order_by("-date", "-pk")


def judged_checks(stretch: Iterable[Check] | None = None) -> list[Judged]:
    """Each slope within the limits of its own day, as in its review. The newest comes first.

    `stretch` is a slice of `newest_checks`, such as a page. Without it, all are judged.
    """
    shown = list(newest_checks() if stretch is None else stretch)
    limits: dict[int, Limits | None] = {}
    for synthetic in {row.synthetic for row in shown}:
        earlier: list[float] = []
        rows = [*_leading_up_to(shown[-1], synthetic), *reversed(shown)]
        for _, same_day in groupby(rows, key=lambda row: row.date):
            # Invented data never judge real ones, and runs of one day do not judge each other.
            day = [row for row in same_day if synthetic or not row.synthetic]
            for row in day:
                if row.synthetic == synthetic:
                    limits[row.pk] = limits_after(earlier, row.u_slope)
            earlier += (row.slope for row in day if Judged(row, None).agrees)
    return [Judged(row, limits[row.pk]) for row in shown]


def _leading_up_to(first: Check, with_synthetic: bool) -> list[Check]:
    """The runs before `first` that can set its limits or a later one's, the oldest first."""
    rows = checks().filter(u_slope__gt=Abs(F("slope") - 1) / 2).order_by("-date", "-pk")
    if not with_synthetic:
        rows = rows.filter(synthetic=False)
    same_day = rows.filter(date=first.date, pk__lt=first.pk)[:WINDOW]
    return [*same_day, *rows.filter(date__lt=first.date)[:WINDOW]][::-1]


def control_chart(judged: Sequence[Judged]) -> SafeString:
    """The slopes against their dates, as SVG. The marks tell moved and synthetic ones apart."""
    limited = [(each.check.date, each.limits) for each in judged if each.limits]
    layers: list[Layer] = [Rule(1)]
    if limited:
        low, high = [each.low for _, each in limited], [each.high for _, each in limited]
        layers.insert(0, Band([day for day, _ in limited], low, high, label="Control limits"))
    series: dict[tuple[int, bool, str], list[Check]] = {}
    for each in judged:
        check = each.check
        words = [
            "Moved" if each.moved else "In control",
            *(() if check.recomputed else ("not recomputed",)),
            *(("synthetic",) if check.synthetic else ()),
        ]
        style = 2 * check.synthetic + each.moved
        series.setdefault((style, not check.recomputed, ", ".join(words)), []).append(check)
    for (style, hollow, label), rows in sorted(series.items(), key=lambda item: item[0]):
        days, slopes = [row.date for row in rows], [row.slope for row in rows]
        layers.append(Points(days, slopes, label=label, style=style, hollow=hollow))
    return Plot(
        "Slope of the check standard against the reference over time, with its control limits",
        Axis("Date", scale="date"),
        Axis("Slope *a*"),
        layers,
        width=760,
    ).svg()
