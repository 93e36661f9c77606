"""The graph of equivalence at one nominal value."""

from functools import lru_cache

from django.utils.safestring import SafeString

from comparisons.kcdb.equivalence import UNIT, Row, Table
from typesetting.plots import Axis, Layer, Plot, Points, Rule, to_png

_KINDS = ("Recomputed from the readings", "As printed, not recomputed", "Synthetic data")
_ROW_WIDTH = 22


def _kind(row: Row) -> int:
    if row.synthetic:
        return 2
    return 0 if row.recomputed else 1


def graph_svg(table: Table, *, standalone: bool = True) -> SafeString:
    """An image that stands alone carries its caption as a heading."""
    rows = table.results
    layers: list[Layer] = [Rule(0)]
    for kind, label in enumerate(_KINDS):
        if places := [index for index, row in enumerate(rows) if _kind(row) == kind]:
            layers.append(
                Points(
                    places,
                    [rows[index].d for index in places],
                    error=[rows[index].U_d for index in places],
                    label=label,
                    style=2 if kind == 2 else 0,
                    hollow=kind == 1,
                )
            )
    title = f"BIPM.QM-K1: degrees of equivalence at {table.nominal} {UNIT}, with U (k = 2)"
    return Plot(
        title,
        Axis(scale="category", categories=[row.label for row in rows]),
        Axis(f"*D* / ({UNIT})"),
        layers,
        width=min(max(760, 90 + _ROW_WIDTH * len(rows)), 2400),
        height=300,
        heading=title if standalone else "",
    ).svg()


def graph_png(table: Table) -> bytes:
    """The same graph as `graph_svg`, as a picture."""
    return _png(graph_svg(table))


# Anyone may ask for the image, and it changes a few times a year.
_png = lru_cache(maxsize=8)(to_png)
