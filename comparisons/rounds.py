"""A round: the comparisons that rest on one run with the reference, as one reader may see them."""

from dataclasses import dataclass

from django.db.models import Q
from django.utils.safestring import SafeString

from analysis.outcome import KEY_NOMINALS, Point
from comparisons import access
from comparisons.models import Comparison, Result, Stage
from typesetting.plots import Axis, Layer, Plot, Points, Rule


@dataclass(frozen=True)
class Member:
    """One comparison of a round, with the result that the reader may see."""

    comparison: Comparison
    own: bool
    """Whether the reader may open it. Otherwise it is shown as it was published."""
    result: Result | None


@dataclass(frozen=True)
class Row:
    """One leg in the round's table."""

    member: Member
    label: str
    points: list[Point | None]
    """At each of the key nominal values."""
    final: bool


def members(source: Comparison, user: object) -> list[Member]:
    """The source first. Of other institutes, a laboratory sees only what is published."""
    rows = Comparison.objects.filter(Q(pk=source.pk) | Q(rests_on=source)).select_related(
        "institute", "result", "publication__revision__result"
    )
    found = []
    for each in sorted(rows, key=lambda row: (row.pk != source.pk, row.pk)):
        reader = access.reader_of(each, user)
        if each.stage == Stage.WITHDRAWN and each.pk != source.pk:
            continue
        result = each.publication.revision.result if each.publication else None
        if reader and access.sees_everything(each, reader):
            result = each.current_result
        if reader:
            found.append(Member(each, True, result))
        elif result:
            # As in the public tables, which have only the members of the CIPM MRA.
            found.append(Member(each, False, result if each.institute.in_mra else None))
    return found


def rows_of(listed: list[Member]) -> list[Row]:
    """One for each leg, and one without values for a comparison that shows no result."""
    rows = []
    for member in listed:
        comparison, result = member.comparison, member.result
        published = comparison.publication
        final = bool(published and result and published.revision.result_id == result.pk)
        legs = result.analysis.legs if result else ()
        for number, leg in enumerate(legs, start=1):
            label = f"{comparison} ({number})" if len(legs) > 1 else str(comparison)
            rows.append(Row(member, label, [leg.at(each) for each in KEY_NOMINALS], final))
        if not legs:
            rows.append(Row(member, str(comparison), [None] * len(KEY_NOMINALS), final))
    return rows


def graphs(rows: list[Row]) -> list[tuple[float, SafeString]]:
    """One for each key nominal value at which any result has a point."""
    drawn = []
    for column, nominal in enumerate(KEY_NOMINALS):
        shown = [(row, point) for row in rows if (point := row.points[column])]
        layers: list[Layer] = [Rule(0)]
        for final, label in ((True, "Final"), (False, "Not final")):
            points = {i: point for i, (row, point) in enumerate(shown) if row.final == final}
            if points:
                d, expanded = [p.d for p in points.values()], [p.U_d for p in points.values()]
                layers.append(
                    Points(list(points), d, error=expanded, label=label, hollow=not final)
                )
        if shown:
            plot = Plot(
                f"Degrees of equivalence on this link at {nominal:g} nmol/mol, with U (k = 2)",
                Axis(scale="category", categories=[row.label for row, _ in shown]),
                Axis("*D* / (nmol/mol)"),
                layers,
                width=max(560, 90 + 22 * len(shown)),
                height=300,
            )
            drawn.append((nominal, plot.svg()))
    return drawn
