"""A table of printed results, with a row for each institute, month, leg and nominal value."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date
from typing import TypeVar
from unicodedata import normalize

from pydantic import RootModel

from analysis.outcome import KEY_NOMINALS
from comparisons.history.entries import CHECK, Entry, Figures, figure_faults, parse_month
from comparisons.history.importing.header import (
    FRACTIONS,
    ROLES,
    Header,
    any_header_row,
    key_of,
    known_header_row,
    read_header,
    unit_refusal,
)
from comparisons.history.importing.names import legs_in_disguise, split_name
from reading.annotated import split_cell
from reading.choices import Choices
from reading.grid import read_sheets
from reading.measurements.units import UNITS
from reading.moments import Order, settle
from reading.numbers import parse_number, shift, tidy
from reading.preview.sketch import Sketch, line_of
from reading.preview.steps import Attempt
from reading.problems import InvalidInput, Path, Problem
from reading.schema import Name, parse, quote
from reading.sheet import Sheet, text_of
from reading.units import unit_of
from reading.vocabulary import SUMMARY
from reading.workbooks.marks import UNCALCULATED
from reading.workbooks.number_formats import FRACTION_AS_PERCENT
from records.folding import fold
from typesetting import numbers

Value = TypeVar("Value")

MOST_ROWS = 2000

_LEAST_U_D = {"U_d_80": 0.73, "U_d_420": 2.5}
"""What the reference's own uncertainty contributes to U(D), in nmol/mol."""
_NO_VALUE = ("", "-", "—", "n/a", "na")
_GUARDED = re.compile(r"'+[=+\-@]")
"""The apostrophe with which a CSV file keeps text from being taken for a formula."""
_SUMMARY = re.compile(rf"(?:weighted )?(?:{SUMMARY})\W*", re.IGNORECASE)
_NO_HEADER = (
    "The file has no header row that names the columns, such as "
    "institute, date, leg, nominal, d, U_d"
)


def read_table(
    data: bytes, source: str, choices: Choices | None = None
) -> tuple[list[Entry], list[str]]:
    """The entries, and the notes on how they were read. Any problem refuses the whole table."""
    attempt = attempt_table(data, source, choices or Choices())
    if attempt.content is None:
        raise InvalidInput(*attempt.problems)
    return attempt.content, attempt.notes + attempt.warnings


def attempt_table(data: bytes, source: str, choices: Choices) -> Attempt[list[Entry]]:
    """Read every visible sheet, and collect the problems so that a preview can show them."""
    sheets = read_sheets(data, choices.encoding)
    headers = _headers([sheet for sheet in sheets if not sheet.hidden], choices)
    table = _Table(source, choices)
    for sheet in sheets:
        table.notes += sheet.notes
        if not any(header.sheet is sheet for header in headers):
            table.notes.append(f"Left out, as hidden or without such a table: {sheet.place()}.")
    table.problems += [problem for header in headers for problem in header.problems]
    for header in headers if not table.problems else ():
        table.add_sheet(header)
    if not table.problems:
        table.check_whole(sheets[0])
    entries = None if table.problems else list(table.entries.values())
    sketch = _sketch(headers[0], choices)
    return Attempt(sketch, entries, table.problems, table.notes, table.warnings)


def _headers(sheets: list[Sheet], choices: Choices) -> list[Header]:
    """The user's roles and units are those of the first table, and of any with its header."""
    rows = [(sheet, row) for sheet in sheets if (row := known_header_row(sheet)) is not None]
    unknown = [(sheet, row) for sheet in sheets if (row := any_header_row(sheet)) is not None]
    if not (found := rows or unknown[:1]):
        raise InvalidInput(Problem("", _NO_HEADER))
    first = found[0][0].rows[found[0][1]]
    headers = [
        read_header(sheet, row, choices if sheet.rows[row] == first else Choices())
        for sheet, row in found
    ]
    if not rows and not choices.roles:
        headers[0].problems[:] = [Problem("", f"{_NO_HEADER}. Say what each column is", ("roles",))]
    return headers


def _sketch(header: Header, choices: Choices) -> Sketch:
    sheet, roles = header.sheet, {column: key for key, column in header.columns.items()}
    below = range(header.last_row + 1, min(len(sheet.rows), header.last_row + 20))
    rows = [row for row in below if any(map(text_of, sheet.rows[row]))]
    lines = [
        replace(
            line_of(
                sheet, column, rows, about, choices.roles.get(column) or roles.get(column, "ignore")
            ),
            chosen=column in choices.roles,
            units=UNITS if roles.get(column) in FRACTIONS else (),
            unit=choices.units.get(column, ""),
        )
        for column, about in header.described.items()
        if about.text or any(sheet.text(row, column) for row in rows)
    ]
    asks = ["decimal_mark", "coverage_factor"] + ["encoding"] * bool(sheet.encoding)
    return Sketch(lines, ROLES, asks=asks)


@dataclass(frozen=True)
class _Row:
    header: Header
    index: int
    choices: Choices

    def text(self, key: str) -> str:
        text = self.header.sheet.text(self.index, self.header.columns.get(key, -1))
        if text == UNCALCULATED:
            cause = "is a formula with no stored value; open the workbook, and save it again"
            raise self.refusal(key, cause)
        return " ".join(normalize("NFC", text[1:] if _GUARDED.match(text) else text).split())

    def refusal(self, key: str, cause: str, path: Path = ()) -> InvalidInput:
        return InvalidInput(Problem(self.header.place(self.index, key), cause, path))

    def read(self, key: str, convert: Callable[[str], Value], text: str = "") -> Value:
        text = text or self.text(key)
        try:
            return convert(text)
        except ValueError as error:
            raise self.refusal(key, str(error), ("date_order",) * (key == "date")) from None

    def number(self, key: str) -> float | None:
        """In nmol/mol where the column is an amount fraction, and with k = 2 where it is U(D)."""
        text, column = self.text(key), self.header.columns.get(key, -1)
        if tidy(text).lower() in _NO_VALUE:
            return None
        cell = split_cell(text)
        units = {self.header.sheet.format_of(self.index, column).replace(FRACTION_AS_PERCENT, "%")}
        if cell and not cell.spread:
            text, units = cell.number, units | {cell.unit}
        if key in ("d", "U_d"):
            units.add(unit_of(self.text("unit")) or self.text("unit"))
        chosen = self.choices.unit_of(column) if key in FRACTIONS else None
        if (wrong := units - {"", "nmol/mol" * (key in FRACTIONS)}) and (
            "%" in wrong or not chosen
        ):
            raise self.refusal(key, *unit_refusal(key, min(wrong), column))
        value = self.read(key, lambda each: parse_number(each, self.choices.decimal_mark), text)
        value = shift(value, 3) if chosen == "µmol/mol" else value
        k = _coverage_factor(self.header, self.choices)
        return float(f"{2 * value / k:.12g}") if key == "U_d" and k != 2 else value

    def figures(self, columns: dict[str, str]) -> Figures:
        """`columns` gives the column that holds each figure."""
        read = {key: self.number(column) for key, column in columns.items()}
        figures = {key: value for key, value in read.items() if value is not None}
        for key, cause in figure_faults(figures):
            raise self.refusal(columns[key], cause)
        return figures


@dataclass
class _Table:
    source: str
    choices: Choices
    entries: dict[tuple[str, date], Entry] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    rows: int = 0
    has_legs: bool = False

    def add_sheet(self, header: Header) -> None:
        sheet, rows = header.sheet, []
        self.has_legs |= "leg" in header.columns
        if header.unused:
            self.notes.append(f"Columns left out: {', '.join(header.unused[:10])}.")
        if (k := _coverage_factor(header, self.choices)) != 2:
            self.notes.append(f"U(D) was given for k = {k:g}, and was converted to k = 2.")
        for index in range(header.last_row + 1, len(sheet.rows)):
            if any(map(text_of, sheet.rows[index])):
                rows.append(index)
                self.rows += 1
            if self.rows > MOST_ROWS:
                raise InvalidInput(Problem("", f"The file is past the limit of {MOST_ROWS:,} rows"))
        order = settle(sheet.text(index, header.columns.get("date", -1)) for index in rows)
        order = order or self.choices.date_order
        hidden = [sheet.row_name(row) for row in rows if row in sheet.hidden_rows]
        if hidden:
            more = f" and {len(hidden) - 10} more" if len(hidden) > 10 else ""
            named = ", ".join(hidden[:10]) + more
            self.warnings.append(f"Hidden in the workbook, and read like the others: {named}.")
        if columns := sorted(sheet.hidden_columns & header.described.keys()):
            named = ", ".join(sheet.column_name(c, sheet.text(header.row, c)) for c in columns[:10])
            self.warnings.append(f"Hidden in the workbook: {named}.")
        for index in rows:
            try:
                if self._is_result(row := _Row(header, index, self.choices)):
                    self._add(row, order)
            except InvalidInput as refusal:
                self.problems += refusal.problems

    def check_whole(self, sheet: Sheet) -> None:
        """What no single row shows."""
        entries = self.entries.values()
        if not entries:
            self.problems.append(Problem("", "The file has a header, but no results below it"))
        for first, second in legs_in_disguise(entries):
            cause = (
                f"{quote(first.institute)} and {quote(second.institute)} may be two legs of one "
                "institute. If so, write (1) and (2) after its acronym; if not, add an empty "
                "column headed leg"
            )
            if not self.has_legs:
                self.problems.append(Problem(f"{first.month:%Y-%m}", cause))
        for entry in entries:
            if entry.parts.get("only") and (entry.parts.get("first") or entry.parts.get("second")):
                cause = "has rows with a leg's number and rows without; number both legs"
                self.problems.append(Problem(str(entry), cause))
        foreign = [
            t for entry in entries for t in (entry.institute, entry.source) if not t.isascii()
        ]
        if foreign and sheet.encoding_unsure:
            cause = (
                f"The file is not Unicode, and {quote(foreign[0])} could be read in another "
                "encoding too. Say which encoding it is in"
            )
            self.problems.append(Problem("", cause, ("encoding",)))
        small = [
            str(entry)
            for entry in entries
            for figures in entry.parts.values()
            if any(figures.get(key, least) < least / 2 for key, least in _LEAST_U_D.items())
        ]
        if small:
            self.warnings.append(
                f"U(D) is far below what the reference alone contributes: {', '.join(small[:10])}. "
                "Check that it is in nmol/mol, and expanded."
            )

    def _is_result(self, row: _Row) -> bool:
        sheet, header = row.header.sheet, row.header
        cells = [text_of(cell) for cell in sheet.rows[row.index]]
        filled = [cell for cell in cells if cell]
        repeated = all(key_of(row.text(key)) == key for key in header.columns)
        if repeated or sheet.rows[row.index] == sheet.rows[header.row]:
            return False
        name = row.text("institute") or row.text("label")
        sums_up = _SUMMARY.fullmatch(name) and not row.text("date")
        if sums_up or (len(filled) == 1 and not split_name(filled[0])[2]):
            self.notes.append(f"Left out: {sheet.place(row.index)}, {quote(filled[0])}.")
            return False
        width = len(sheet.rows[header.row])
        short = len(cells) <= max(header.columns.values())
        if sheet.separator and (short or any(cells[width:])):
            cause = f"has {len(cells)} cells, but the header has {width}"
            if not short and sheet.separator == ",":
                cause += "; put a name or a number that holds a comma in quotation marks"
            raise InvalidInput(Problem(sheet.place(row.index), cause))
        return True

    def _add(self, row: _Row, order: Order | None) -> None:
        acronym, month, leg = _identity(row, order)
        source, synthetic = row.text("source") or self.source, row.read("synthetic", _flag)
        entry = self.entries.setdefault(
            (fold(acronym), month), Entry(acronym, month, source, synthetic=synthetic)
        )
        if entry.synthetic != synthetic:
            raise row.refusal("synthetic", f"differs from an earlier row of {entry}")
        columns = {"slope": "slope", "u_slope": "u_slope"}
        if row.text("nominal") or any(row.number(key) is not None for key in ("d", "U_d")):
            nominal = _nominal(row)
            columns |= {f"d_{nominal:g}": "d", f"U_d_{nominal:g}": "U_d"}
        check = {"slope": "check_slope", "u_slope": "u_check_slope"}
        for part, places in ((leg, columns), (CHECK, check)):
            known = entry.parts.setdefault(part, {})
            for key, value in row.figures(places).items():
                if known.setdefault(key, value) != value:
                    cause = f"an earlier row gives {entry} the value {numbers.plain(known[key])}"
                    raise row.refusal(places[key], f"{cause}; for two legs, number them 1 and 2")


def _identity(row: _Row, order: Order | None) -> tuple[str, date, str]:
    """Who, when and which leg: from columns of their own, or from a label like NPL (Jun-22)."""
    key = "institute" if "institute" in row.header.columns else "label"
    acronym = parse(RootModel[Name], row.text(key), lambda _: row.header.place(row.index, key)).root
    name, named_leg, named_date = split_name(acronym)
    if not acronym:
        raise row.refusal(key, "is empty")
    if "date" in row.header.columns:
        month = row.read("date", lambda text: parse_month(text, order))
    elif named_date:
        month = row.read(key, parse_month, named_date)
    else:
        cause = f"{quote(acronym)} is not a label like NPL (Jun-22), and no column gives the date"
        raise row.refusal(key, cause)
    leg = row.read("leg", _leg, row.text("leg") or named_leg)
    if named_leg and leg != _leg(named_leg):
        raise row.refusal("leg", f"differs from the leg in the name {quote(acronym)}")
    return name, month, leg


def _coverage_factor(header: Header, choices: Choices) -> float:
    if "U_d" not in header.columns:
        return 2
    return choices.coverage_factor or header.described[header.columns["U_d"]].k or 2


def _number(text: str) -> float | None:
    return None if tidy(text).lower() in _NO_VALUE else parse_number(text)


def _nominal(row: _Row) -> float:
    nominal, text = row.number("nominal"), row.text("nominal")
    if nominal is None or nominal not in KEY_NOMINALS:
        raise row.refusal(
            "nominal", f"must be 80 or 420, but is {quote(text)}" if text else "is empty"
        )
    return nominal


def _leg(text: str) -> str:
    legs = {None: "only", 1.0: "first", 2.0: "second"}
    if (number := _number(text)) not in legs:
        raise ValueError(f"must be 1, 2 or empty, but is {quote(text)}")
    return legs[number]


def _flag(text: str) -> bool:
    if text.lower() not in ("", "no", "false", "0", "yes", "true", "1"):
        raise ValueError(f"must be yes or no, but is {quote(text)}")
    return text.lower() in ("yes", "true", "1")
