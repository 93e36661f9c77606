"""The KCDB's table of degrees of equivalence."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.conf import settings
from django.db.models import QuerySet, Subquery
from django.urls import reverse

from analysis.outcome import KEY_NOMINALS
from comparisons.history.models import LegResult
from comparisons.history.selectors import leg_results, newest_of_institute
from participants.models import Institute
from typesetting import numbers

NOMINALS = tuple(int(nominal) for nominal in KEY_NOMINALS)
UNIT = "nmol/mol"
DECIMALS = 2


@dataclass(frozen=True)
class Row:
    """The field names are those of the API. `d` and `U_d` are rounded as in the report."""

    label: str
    institute: str
    date: str
    leg: int | None
    nominal: int
    d: float
    U_d: float
    recomputed: bool
    synthetic: bool
    source: str
    report: str | None
    package: str | None


@dataclass(frozen=True)
class Table:
    """The results at one nominal value."""

    nominal: int
    history: bool
    results: list[Row]
    without_value: list[str]
    """The labels of the results that give no value at this nominal value."""


def all_results() -> QuerySet[LegResult]:
    """Those of the CIPM MRA's members, the newest first."""
    return leg_results().filter(participation__institute__in_mra=True)


def listed_results(*, history: bool = False) -> list[LegResult]:
    """Each member's latest result, or all of them, the oldest first as in the KCDB.

    The latest is chosen before its values are looked at, so an older one cannot stand in.
    """
    legs = all_results()
    if not history:
        members = Institute.objects.filter(in_mra=True).annotate(
            latest=Subquery(newest_of_institute().values("pk")[:1])
        )
        legs = legs.filter(participation__in=list(members.values_list("latest", flat=True)))
    return list(legs.order_by("participation__date", "participation_id", "number"))


def table_of(legs: Iterable[LegResult], nominal: int, *, history: bool = False) -> Table:
    """A row for each leg that has both D and U(D) there. The others are only named."""
    table = Table(nominal, history, [], [])
    for leg in legs:
        d, expanded = leg.degree_at(nominal)
        if d is None or expanded is None:
            table.without_value.append(str(leg))
        else:
            table.results.append(_row(leg, nominal, d, expanded))
    return table


def _row(leg: LegResult, nominal: int, d: float, expanded: float) -> Row:
    entry, report, package = leg.participation, None, None
    if entry.publication:
        report = settings.SITE_URL + entry.publication.get_absolute_url()
        package = settings.SITE_URL + reverse("api:kcdb_package", args=[entry.comparison_id])
    return Row(
        label=str(leg),
        institute=entry.institute.acronym,
        date=f"{entry.date:%Y-%m}",
        leg=leg.number,
        nominal=nominal,
        d=numbers.rounded(d, DECIMALS),
        U_d=numbers.rounded(expanded, DECIMALS),
        recomputed=entry.recomputed,
        synthetic=entry.synthetic,
        source=entry.source,
        report=report,
        package=package,
    )
