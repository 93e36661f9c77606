"""A table of readings, checked for slips: which cells to mark, and what to say about them.

It knows only the columns that it is given, so the caller decides what a user may learn from it.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from django.utils.safestring import SafeString

from analysis.regression import Array
from analysis.rules.readings import READINGS_A_POINT
from analysis.slips import FEWEST_POINTS, Scatter, against_nominal, culprit, scatter
from instruments.series.faults import WHOLE
from reading.problems import Path
from typesetting.numbers import fraction, plain, significant
from typesetting.plots import Axis, Layer, Plot, Points, Rule

Cells = Sequence[float | None]

USUAL_ABSOLUTE, USUAL_RELATIVE = 0.3, 0.003
"""About an SRP's two terms. They stand in for an uncertainty that is not entered yet."""
UNIT = "\u00a0nmol/mol"


@dataclass(frozen=True)
class Column:
    """One instrument's part of the table, with a cell for each point."""

    role: str
    name: str
    symbol: str
    x: Cells
    s: Cells
    u: Cells


@dataclass(frozen=True)
class Slip:
    """One likely slip in the table."""

    cells: tuple[Path, ...]
    """Empty where no cell can be named."""
    message: str


@dataclass(frozen=True)
class Check:
    """`ordinate` against `abscissa`, or without one against the nominal values."""

    ordinate: Column
    abscissa: Column | None
    rows: list[int]
    """The points that have both values. The arrays follow these."""
    x: Array
    y: Array
    scatter: Scatter
    slips: list[Slip] = field(default_factory=list)

    @property
    def differences(self) -> dict[int, float]:
        """The difference of the two instruments' readings, by row."""
        return dict(zip(self.rows, (self.y - self.x).tolist(), strict=True))

    @property
    def residuals(self) -> dict[int, float]:
        """The residual from the line, by row."""
        return dict(zip(self.rows, self.scatter.residuals.tolist(), strict=True))

    def plot(self) -> SafeString:
        """The residuals, with their expanded uncertainties where two instruments give them."""
        found = self.scatter
        layers: list[Layer] = [Rule(0)]
        others = [index for index in range(len(self.rows)) if index not in found.suspects]
        for style, chosen in enumerate((others, list(found.suspects))):
            if chosen:
                error = (2 * found.u[chosen]).tolist() if self.abscissa else None
                x, residuals = self.x[chosen].tolist(), found.residuals[chosen].tolist()
                layers.append(Points(x, residuals, error, "Marked" if style else "", style))
        return Plot(
            "Residuals of the readings about a straight line",
            Axis(f"*x*_{{{self.abscissa.symbol if self.abscissa else 'nom'}}} / (nmol/mol)"),
            Axis("Residual / (nmol/mol)"),
            layers,
            width=340,
            height=260,
        ).svg()


def check_table(nominal: Cells, columns: Sequence[Column]) -> Check | None:
    """The second instrument against the first, with the slips of all. None for too few readings."""
    filled = [column for column in columns if len(_rows(column.x)) >= FEWEST_POINTS]
    if not filled:
        return None
    # A third instrument, the check standard, is read against the reference.
    base = next((column for column in filled if column.role == "reference"), filled[0])
    pairs = [filled[:2], *([base, other] for other in filled[2:])] if filled[1:] else []
    checks = [check for pair in pairs if (check := _between(nominal, *pair))]
    main = checks[0] if checks else _alone(nominal, filled[0])
    if main is None:
        return None
    slips = [slip for column in filled for slip in _wrong_scale(nominal, column)]
    slips += (slip for check in checks for slip in _copied(check))
    slips += (slip for check in checks or [main] for slip in check.slips)
    if checks:
        slips += _wrong_nominals(nominal, main)
    slips += (slip for column in filled for slip in _wide_deviations(column))
    # A slip of the reference shows against each of the other two.
    main.slips[:] = {slip.cells: slip for slip in reversed(slips)}.values()
    main.slips.sort(key=lambda slip: slip.cells[0][-1] if slip.cells else -1)
    return main


def _rows(*columns: Cells) -> list[int]:
    """Where each column has a value that can be an amount fraction."""
    return [
        row
        for row, cells in enumerate(zip(*columns, strict=False))
        if all(cell is not None and abs(cell) <= WHOLE for cell in cells)
    ]


def _at(cells: Cells, rows: list[int]) -> Array:
    # Digits far below any instrument's resolution would only overflow a slope.
    return np.array([cells[row] for row in rows], dtype=float).round(9)


def _u(column: Column, rows: list[int]) -> Array:
    usual = np.hypot(USUAL_ABSOLUTE, USUAL_RELATIVE * _at(column.x, rows))
    given = np.array([column.u[row] for row in rows], dtype=float)
    # An instrument that is taken as exact still scatters.
    return np.where((given >= 1e-6) & (given <= WHOLE), given, usual)


def _alone(nominal: Cells, column: Column) -> Check | None:
    rows = _rows(nominal, column.x)
    x, y = _at(nominal, rows), _at(column.x, rows)
    if not (found := against_nominal(x, y)):
        return None
    slips = [_one_reading(column, rows[i], found.residuals[i]) for i in found.suspects]
    if found.wide:
        slips.append(Slip((), f"The {column.name} does not follow the nominal values. {_ORDER}"))
    return Check(column, None, rows, x, y, found, slips)


_ORDER = "Check that each value is in its own row and column."


def _between(nominal: Cells, abscissa: Column, ordinate: Column) -> Check | None:
    rows = _rows(abscissa.x, ordinate.x)
    x, y = _at(abscissa.x, rows), _at(ordinate.x, rows)
    if not (found := scatter(x, y, _u(abscissa, rows), _u(ordinate, rows))):
        return None
    guides = None
    if found.suspects and set(rows) <= set(_rows(nominal)):
        guides = against_nominal(_at(nominal, rows), x), against_nominal(_at(nominal, rows), y)
    slips = []
    for index in found.suspects:
        row, residual = rows[index], float(found.residuals[index])
        wrong = culprit(guides[0], guides[1], index) if guides and guides[0] and guides[1] else None
        if wrong == "y":
            slips.append(_one_reading(ordinate, row, residual))
        elif wrong == "x" and found.slope:
            slips.append(_one_reading(abscissa, row, -residual / found.slope))
        else:
            slips.append(_either_reading(abscissa, ordinate, row, residual))
    if found.wide:
        cause = "lie much further from a straight line than their uncertainties allow"
        slips.append(Slip((), f"The {abscissa.name} and the {ordinate.name} {cause}. {_ORDER}"))
    return Check(ordinate, abscissa, rows, x, y, found, slips)


def _one_reading(column: Column, row: int, excess: float) -> Slip:
    return Slip(
        ((column.role, "x", row),),
        f"Point {row + 1}, {column.name}: {plain(column.x[row])} is {fraction(abs(excess))}{UNIT} "
        f"{'more' if excess > 0 else 'less'} than the other points suggest.",
    )


def _either_reading(one: Column, other: Column, row: int, residual: float) -> Slip:
    return Slip(
        ((one.role, "x", row), (other.role, "x", row)),
        f"Point {row + 1}: {plain(one.x[row])} and {plain(other.x[row])} lie "
        f"{fraction(abs(residual))}{UNIT} off the line through the other points. "
        "Either may be mistyped.",
    )


def _wrong_scale(nominal: Cells, column: Column) -> Iterator[Slip]:
    """A column in another unit still lies on a straight line."""
    rows = _rows(nominal, column.x)
    found = against_nominal(_at(nominal, rows), _at(column.x, rows))
    if found and not found.wide and not 0.5 < found.slope < 2:
        yield Slip(
            (),
            f"The {column.name} reads about {significant(found.slope)} times the nominal values. "
            "Check that both are in nmol/mol.",
        )


def _copied(pair: Check) -> Iterator[Slip]:
    if pair.abscissa and np.array_equal(pair.x, pair.y):
        both = f"The {pair.abscissa.name} and the {pair.ordinate.name}"
        yield Slip((), f"{both} read exactly the same. One column may have been entered twice.")


def _wrong_nominals(nominal: Cells, pair: Check) -> Iterator[Slip]:
    """Where the two instruments agree with each other, but not with the nominal value."""
    suspects = {pair.rows[index] for index in pair.scatter.suspects}
    rows = [row for row in _rows(nominal, pair.ordinate.x) if row in set(pair.rows) - suspects]
    found = against_nominal(_at(nominal, rows), _at(pair.ordinate.x, rows))
    for index in found.suspects if found and not pair.scatter.wide else ():
        row = rows[index]
        yield Slip(
            (("nominal", row),),
            f"Point {row + 1}: both readings are far from the nominal value {plain(nominal[row])}.",
        )


def _wide_deviations(column: Column) -> Iterator[Slip]:
    """As the finding `scatter`, but only for an s that also stands out from its column."""
    rows = _rows(column.x, column.s)
    if len(rows) < FEWEST_POINTS:
        return
    s = _at(column.s, rows)
    too_large = (s / math.sqrt(READINGS_A_POINT) > _u(column, rows)) & (s > 5 * np.median(s))
    for index in np.flatnonzero(too_large):
        row = rows[index]
        yield Slip(
            ((column.role, "s", row),),
            f"Point {row + 1}, {column.name}: the standard deviation {plain(column.s[row])} is far "
            "larger than those of the other points.",
        )
