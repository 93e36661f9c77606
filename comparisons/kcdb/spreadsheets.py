"""The table of equivalence as CSV and as a workbook. Text stays text in both."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import astuple, fields

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from comparisons.kcdb.equivalence import DECIMALS, UNIT, Row, Table
from comparisons.kcdb.graph import graph_png
from typesetting.workbook import new_workbook, write_cell

Cell = str | float | None
Column = tuple[str, int, int | None]
"""A heading, a width in characters, and the decimals that its numbers show."""

_FORMULA = re.compile(r"'*\s*[=+\-@]")
_COLUMNS: tuple[Column, ...] = (
    ("label", 26, None),
    ("institute", 16, None),
    ("date", 10, None),
    ("leg", 6, 0),
    ("nominal", 10, 0),
    ("d", 8, DECIMALS),
    ("U_d", 8, DECIMALS),
    ("recomputed", 13, None),
    ("synthetic", 11, None),
    ("source", 60, None),
    ("report", 50, None),
    ("package", 60, None),
)


def _cells(row: Row) -> list[Cell]:
    return [str(cell).lower() if isinstance(cell, bool) else cell for cell in astuple(row)]


def _csv_text(cell: Cell) -> Cell:
    if isinstance(cell, float):
        return f"{cell:.{DECIMALS}f}"
    # CSV has no types: only a leading apostrophe keeps a spreadsheet from running a formula.
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def table_csv(table: Table) -> bytes:
    """In UTF-8, with the API's field names as its header."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(field.name for field in fields(Row))
    writer.writerows(map(_csv_text, _cells(row)) for row in table.results)
    return text.getvalue().encode()


def table_xlsx(table: Table) -> bytes:
    """A workbook that holds this table alone."""
    content = io.BytesIO()
    with new_workbook(content) as book:
        add_table(book, table)
    return content.getvalue()


def add_table(book: Workbook, table: Table) -> None:
    """The table has a sheet to itself, so that programs can read it. Graph and notes follow."""
    rows = [_cells(row) for row in table.results]
    add_sheet(book, f"Equivalence at {table.nominal}", _COLUMNS, rows)
    notes = [
        f"BIPM.QM-K1 at the nominal value {table.nominal} {UNIT}: "
        + ("every final result." if table.history else "each institute's latest final result."),
        f"d is the national standard less the reference value, in {UNIT}. "
        "U_d is its expanded uncertainty (k = 2).",
    ]
    drawn = table.results and not table.history
    sheet = book.add_worksheet(f"{'Graph' if drawn else 'Notes'} at {table.nominal}")
    for row, note in enumerate(notes):
        write_cell(sheet, row, 0, note)
    if drawn:
        add_graph(sheet, len(notes) + 1, graph_png(table), notes[0])
    if missing := [[label] for label in table.without_value]:
        add_sheet(book, f"No value at {table.nominal}", [("No value on record", 30, None)], missing)


def add_sheet(
    book: Workbook, name: str, columns: Sequence[Column], rows: Sequence[Sequence[Cell]]
) -> None:
    """A sheet with a fixed header row. A column without a count of decimals holds text."""
    sheet = book.add_worksheet(name)
    for column, (heading, width, decimals) in enumerate(columns):
        look = {"align": "left", "indent": 1} if decimals is None else {"align": "right"}
        shown = "@" if decimals is None else f"{0:.{decimals}f}"
        style = book.add_format({**look, "num_format": shown})
        sheet.set_column(column, column, width)
        write_cell(sheet, 0, column, heading, book.add_format({**look, "bold": True, "bottom": 1}))
        for index, row in enumerate(rows, start=1):
            write_cell(sheet, index, column, row[column], style)
    sheet.freeze_panes(1, 0)


def add_graph(sheet: Worksheet, row: int, png: bytes, description: str) -> None:
    """The image has two pixels to each of the screen's, so that it also prints well."""
    options = {"image_data": io.BytesIO(png), "description": description}
    sheet.insert_image(row, 0, "graph.png", options | {"x_scale": 0.5, "y_scale": 0.5})
