"""The result form as a workbook, for work away from the network."""

import io
import json
from collections.abc import Sequence
from typing import Any

from xlsxwriter import Workbook

from analysis.findings.conduct import SEQUENCE
from comparisons.document.schema import (
    FORMAT,
    PROTOCOL_RUNS,
    ROLE_NAMES,
    ROLE_SYMBOLS,
    RUN_NAMES,
    Document,
    Protocol,
    Role,
)
from comparisons.entry import labels
from comparisons.entry.labelled_values import Entry, read_entry
from comparisons.entry.labels import Label
from comparisons.sections import roles_of, runs_in
from comparisons.storage import Data
from reading.sheet import Cell
from typesetting.workbook import LONGEST_TEXT, new_workbook, write_cell

_ADVICE = (
    "Fill in the framed cells, and upload this workbook. Leave the labels as they are; "
    "a table may have more or fewer rows."
)
_U_ADVICE = "Give u for each point, or else its two terms below: u² = absolute² + (relative · x)²."
_BOX = {"border": 1, "border_color": "#7B8694", "valign": "top"}
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14, "font_color": "#16324F"},
    "heading": {"bold": True, "font_color": "#16324F"},
    "hint": {"italic": True, "font_color": "#535E6D"},
    "label": {"valign": "top", "text_wrap": True},
    "point": {"align": "right"},
    "head": {"bold": True, "align": "center", "bg_color": "#E6EFF9", "text_wrap": True},
    "number": {**_BOX, "align": "right"},
    "reading": {**_BOX, "align": "right", "num_format": "0.00##########"},
    # The text format keeps a spreadsheet from turning a serial number into a number or a date.
    "text": {**_BOX, "num_format": "@", "text_wrap": True},
}
_TEXT_COLUMNS = 4
_LABEL_WIDTH = 58


def blank_workbook(protocol: Protocol) -> bytes:
    """An empty form, as an XLSX file."""
    return _workbook({"format": FORMAT, "protocol": protocol, "runs": []})


def filled_workbook(document: Document) -> bytes:
    """The form with the document's values, as an XLSX file."""
    return _workbook(document.dump())


def _workbook(data: Data) -> bytes:
    runs, buffer = runs_in(data), io.BytesIO()
    slots = [*PROTOCOL_RUNS[data["protocol"]], *({"annex"} & runs.keys())]
    needed = {role for slot in slots for role in roles_of(slot)} | {*data.get("instruments", ())}
    roles = [role for role in ROLE_NAMES if role in needed]
    with new_workbook(buffer) as book:
        _general(_Page(book, "General", 24), data, roles)
        for slot in slots:
            _run(_Page(book, RUN_NAMES[slot], 13), slot, runs.get(slot, {"nominal": SEQUENCE}))
        _budgets(_Page(book, "Budgets", 24), data, roles)
    return buffer.getvalue()


class _Page:
    """A sheet that is written from the top, with its labels in the first column."""

    def __init__(self, book: Workbook, name: str, width: int) -> None:
        self.sheet, self.row, self.width = book.add_worksheet(name), 0, width
        self.styles = {key: book.add_format(style) for key, style in _STYLES.items()}
        self.sheet.set_column(0, 0, _LABEL_WIDTH)
        self.sheet.set_column(1, 10, width)
        self.sheet.hide_gridlines(2)
        self.sheet.set_paper(9)
        self.sheet.fit_to_pages(1, 0)

    def line(
        self, first: Cell, style: str, cells: Sequence[Cell | None] = (), look: str = ""
    ) -> None:
        write_cell(self.sheet, self.row, 0, first, self.styles[style])
        for column, cell in enumerate(cells, 1):
            plain = look == "reading" and column == 1  # The nominal value needs no decimals.
            write_cell(self.sheet, self.row, column, cell, self.styles["number" if plain else look])
        if look == "text" and len(cells) > 1:
            self._make_room(cells, self.width, most=8)
        self.row += 1

    def _make_room(
        self, texts: Sequence[Cell | None], width: int, *, least: int = 1, most: int = 27
    ) -> None:
        """A spreadsheet does not heighten a row for wrapped text when it opens a file."""
        needed = max(
            sum(1 + len(each) // width for each in str(text or "").split("\n")) for text in texts
        )
        self.sheet.set_row(self.row, 15 * min(max(least, needed), most))

    def heading(self, key: str, roles: Sequence[Role] = (), nth: int = 0) -> None:
        self.row += 1
        text = [section.text for section in labels.SECTIONS if section.key == key][nth]
        self.line(text, "heading", [_name(role) for role in roles], "head")
        if roles and self.width < 20:
            self.sheet.set_row(self.row - 1, 30)

    def wide(self, label: str, text: Cell | None, lines: int = 1) -> None:
        self.sheet.merge_range(self.row, 1, self.row, _TEXT_COLUMNS, "", self.styles["text"])
        self._make_room([text], self.width * _TEXT_COLUMNS, least=lines)
        self.line(label, "label", [text], "text")

    def field(self, label: Label, part: Data) -> None:
        value = _at(part, label.path)
        wording = _at(part, ["conditions", "wording", label.path[-1]])
        cells = _cells(label, value)
        if wording and label in labels.CONDITIONS:
            same = read_entry(label, [wording]) == Entry(value, wording)
            cells = [wording] if same else [*cells, labels.IN_WORDS, wording]
        if label.kind in ("name", "text", "moment") and len(cells) == 1:
            self.wide(label.text, cells[0])
        else:
            self.line(label.text, "label", cells, "number")

    def by_role(self, fields: Sequence[Label], parts: Data, roles: Sequence[Role]) -> None:
        for label in fields:
            cells = [_cells(label, _at(parts, [role, *label.path]))[0] for role in roles]
            self.line(label.text, "label", cells, "text" if label.kind == "name" else "number")


def _name(role: Role) -> str:
    return ROLE_NAMES[role].title()


def _at(part: Any, path: Sequence[str]) -> Any:
    for key in path:
        part = part.get(key) if part else None
    return part


def _cells(label: Label, value: Any) -> list[Cell | None]:
    if label.kind == "range":
        return [labels.UNFILLED if end is None else end for end in value] if value else [None, None]
    if isinstance(value, bool):
        return ["Yes" if value else "No"]
    return [value.replace("T", " ") if value and label.kind == "moment" else value]


def _general(page: _Page, data: Data, roles: list[Role]) -> None:
    page.line(f"Ozone comparison result, protocol {data['protocol']}", "title")
    page.line(_ADVICE, "hint")
    page.heading("general")
    for label in labels.PARTICIPANT:
        page.field(label, data)
    page.heading("instruments", roles)
    instruments = data.get("instruments", {})
    page.by_role(labels.INSTRUMENT, instruments, roles)
    for role in roles:
        for change in _at(instruments, [role, "modifications"]) or ():
            cells = [_name(role), change["date"], change["description"]]
            page.line(labels.MODIFICATION, "label", cells, "text")
    if options := [label for label in labels.OPTIONS if _at(data, label.path) is not None]:
        page.heading("general", nth=1)
        for label in options:
            page.field(label, data)


def _run(page: _Page, slot: str, run: Data) -> None:
    roles = roles_of(slot)
    page.line(next(title.text for title in labels.RUN_TITLES if title.key == slot), "title")
    page.line("Write dates like 2022-06-22 01:54.", "hint")
    for label in labels.RUN:
        page.field(label, run)
    page.heading("table")
    page.line(_U_ADVICE, "hint")
    _table(page, run, roles)
    page.heading("series", roles)
    page.by_role(labels.SERIES, run, roles)
    page.heading("conditions")
    for label in labels.CONDITIONS:
        page.field(label, run)
    if _at(run, labels.GENERATOR_IN_WORDS.path):
        page.field(labels.GENERATOR_IN_WORDS, run)
    page.heading("checks")
    for role in roles:
        page.wide(_name(role), _at(run, [role, "checks"]), lines=2)


def _table(page: _Page, run: Data, roles: Sequence[Role]) -> None:
    columns = {"Nominal value": run["nominal"]}
    for role in roles:
        for key, name in (("x", "x_{}"), ("s", "s_{}"), ("u", "u(x_{})")):
            columns[name.format(ROLE_SYMBOLS[role])] = _at(run, [role, key]) or ()
    page.line("Point", "point", list(columns), "head")
    page.line("", "point", ["nmol/mol"] * len(columns), "head")
    for index in range(len(run["nominal"])):
        cells = [column[index] if index < len(column) else None for column in columns.values()]
        page.line(index + 1, "point", cells, "reading")


def _budgets(page: _Page, data: Data, roles: list[Role]) -> None:
    page.heading("budget_note")
    for role in roles:
        page.wide(_name(role), _at(data, ["instruments", role, "budget_note"]), lines=4)
    if budgets := data.get("budgets"):
        page.heading("budgets")
        for key, budget in budgets.items():
            text = json.dumps(budget, separators=(",", ":"))
            parts = [text[at : at + LONGEST_TEXT] for at in range(0, len(text), LONGEST_TEXT)]
            page.line(labels.BUDGET, "label", [key, *parts], "text")
