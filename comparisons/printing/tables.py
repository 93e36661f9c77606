"""The tables of figures in the form and the report. `verify` looks for their rows in a PDF."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from analysis.outcome import Leg, LegDifference, Line, Outcome
from comparisons.document.readings import factor_of, read_series, uncertainties
from comparisons.document.schema import ROLE_NAMES, ROLE_SYMBOLS, RUN_NAMES, Document, Role, Run
from typesetting.numbers import fixed, fraction, plain, scientific, slope

_MOST_ROWS_OF_CELLS = 30


@dataclass(frozen=True)
class Head:
    """The heading of one column."""

    symbol: str = ""
    """In the notation of `typesetting.equations`."""
    in_fractions: bool = True
    """Whether the column's unit is nmol/mol."""
    words: str = ""
    look: str = ""
    """Its classes in `print.css`."""


@dataclass(frozen=True)
class Table:
    """A table whose figures are already rounded, as text."""

    heads: Sequence[Head]
    rows: Sequence[Sequence[str]]
    groups: Sequence[tuple[str, int]] = ()
    """Titles above the heads, each with the number of columns under it."""
    named: bool = False
    """Whether the first column names the rows."""

    @property
    def listing(self) -> list[str]:
        """A long table as blocks of aligned text, since every cell costs time and memory."""
        if len(self.rows) <= _MOST_ROWS_OF_CELLS:
            return []
        lines = ["".join(f" {cell:>9}" for cell in row) for row in self.rows]
        return ["\n".join(lines[start : start + 10]) for start in range(0, len(lines), 10)]


_NOMINAL = Head("x_{nom}")
_DEGREE = (Head("D_i"), Head("u(D_i)"), Head("U(D_i)"))
_SHORT_NAMES = {"direct": "Direct", "first": "First", "second": "Second"}


def readings_table(document: Document, run: Run) -> Table:
    """The run as entered, with a dash in each gap."""
    heads, groups = [_NOMINAL], [("", 1)]
    columns: list[Sequence[float | None]] = []
    for role, series in read_series(run).items():
        mark = ROLE_SYMBOLS[role]
        heads += [Head(f"x_{{{mark}}}"), Head(f"s_{{{mark}}}"), Head(f"u(x_{{{mark}}})")]
        groups.append((_title(role), 3))
        columns += [series.x, series.s or (), uncertainties(document, series)]
    rows = [
        [plain(nominal), *(fraction(each[i] if i < len(each) else None) for each in columns)]
        for i, nominal in enumerate(run.nominal)
    ]
    return Table(heads, rows, groups)


def analysed_table(document: Document, run: Run, leg: Leg) -> Table:
    """What the leg's line was fitted to: after any conversion, and with the predicted reference."""
    heads = [_NOMINAL, *_pair("x_{NS}")]
    groups = [("", 1), (_title("national"), 2)]
    rows = [[plain(p.nominal), fraction(p.national), fraction(p.u_national)] for p in leg.points]
    if run.kind != "direct" and (transfer := run.transfer):
        factor = factor_of(document, "transfer", transfer)
        heads += _pair("x_{TS}")
        groups.append((_title("transfer"), 2))
        for row, *values in zip(rows, transfer.x, uncertainties(document, transfer), strict=True):
            row += [fraction(value and factor * value) for value in values]
    heads += _pair(reference_symbol(leg))
    groups.append((_title("reference") if leg.kind == "direct" else "Predicted reference", 2))
    for row, point in zip(rows, leg.points, strict=True):
        row += [fraction(point.reference), fraction(point.u_reference)]
    return Table(heads, rows, groups)


def degrees_table(leg: Leg) -> Table:
    """D, u(D) and U(D) at each point of a leg."""
    rows = [
        [str(number), plain(point.nominal), *map(fraction, (point.d, point.u_d, point.U_d))]
        for number, point in enumerate(leg.points, start=1)
    ]
    return Table([Head(in_fractions=False, words="Point"), _NOMINAL, *_DEGREE], rows)


def key_table(legs: Sequence[Leg], *, with_readings: bool = False) -> Table:
    """The degrees of equivalence that go to the KCDB."""
    named = len(legs) > 1
    heads = [Head(in_fractions=False, words="Comparison", look="name medium")] * named + [_NOMINAL]
    if with_readings:
        heads += [*_pair("x_{NS}"), *_pair(reference_symbol(legs[0]))]
    rows = []
    for leg in legs:
        for p in leg.key_points:
            readings = (p.national, p.u_national, p.reference, p.u_reference) * with_readings
            figures = map(fraction, (*readings, p.d, p.u_d, p.U_d))
            rows.append([*[_SHORT_NAMES[leg.kind]] * named, plain(p.nominal), *figures])
    return Table([*heads, *_DEGREE], rows, named=named)


def lines_table(lines: Iterable[tuple[str, Line]]) -> Table:
    """Fitted lines, each with its name."""
    heads = [
        Head(in_fractions=False, look="name wide"),
        Head("a", in_fractions=False),
        Head("u(a)", in_fractions=False),
        *_pair("b"),
        Head("u(a, b)", look="medium"),
        Head(in_fractions=False, words="SSD"),
        Head(in_fractions=False, words="GoF"),
    ]
    rows = [
        [
            name,
            *map(slope, (line.slope, line.u_slope)),
            *map(fraction, (line.intercept, line.u_intercept)),
            scientific(line.covariance),
            *(fixed(value, 2) for value in (line.ssd, line.gof)),
        ]
        for name, line in lines
    ]
    return Table(heads, rows, named=True)


def differences_table(differences: Iterable[LegDifference]) -> Table:
    """The second leg's degrees of equivalence less the first's."""
    rows = [
        [plain(each.nominal), *map(fraction, (each.difference, each.u, each.U))]
        for each in differences
    ]
    return Table([_NOMINAL, Head("ΔD"), Head("u(ΔD)"), Head("U(ΔD)")], rows)


def result_tables(outcome: Outcome) -> dict[str, Table]:
    """The tables in the body of the report."""
    lines = [("Calibration", outcome.calibration)] if outcome.calibration else []
    lines += [(RUN_NAMES[leg.kind], leg.fit) for leg in outcome.legs]
    tables = {"lines": lines_table(lines), "key": key_table(outcome.legs, with_readings=True)}
    if outcome.key_differences:
        tables["differences"] = differences_table(outcome.key_differences)
    if outcome.check:
        tables["check"] = lines_table([("Check standard", outcome.check)])
    if outcome.annex:
        after = [
            ("After" if len(outcome.legs) == 1 else f"After, {leg.kind}", leg.fit)
            for leg in outcome.legs
        ]
        tables["annex"] = lines_table([("Before", outcome.annex.fit), *after])
    return tables


def reference_symbol(leg: Leg) -> str:
    """The symbol has a prime where the value is predicted through the transfer standard."""
    return "x_{RS}" if leg.kind == "direct" else "x′_{RS}"


def _pair(symbol: str) -> tuple[Head, Head]:
    return Head(symbol), Head(f"u({symbol})")


def _title(role: Role) -> str:
    return f"{ROLE_NAMES[role].capitalize()} ({ROLE_SYMBOLS[role]})"
