"""Goes down a form's rows, and puts what stands beside each label into a document's JSON."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from comparisons.document.schema import Role
from comparisons.entry import labels
from comparisons.entry.labelled_values import read_entry
from comparisons.entry.labels import Label, find, role_of, words
from comparisons.importing.form.dates import Written
from comparisons.importing.form.tables import is_numbers, read_form_table
from comparisons.storage import Data
from reading.cells import is_unfilled
from reading.choices import Choices
from reading.json_text import load_json
from reading.measurements.layout import Layout
from reading.problems import MOST_PROBLEMS, InvalidInput, Problem
from reading.schema import quote
from reading.sheet import Cell, Sheet, text_of
from reading.values import NO_STORED_VALUE
from reading.workbooks.marks import UNCALCULATED

Cells = list[tuple[int, Cell]]
"""The cells of a row that are not empty, with their columns."""

# In a code page that was misjudged, any one or two characters stand for the α.
_ALPHA = re.compile(
    r"value of (?:alpha|\S{1,2})(?=[\s:=]|$)(?: for the (\w+) standard)?\s*[:=]?(.*)", re.I | re.S
)
_COVARIANCE_OF = re.compile(r"of the (\w+ standard)")
_ALPHA_LABEL = Label("alpha", "α", kind="number")
_LISTS = ("general", "instruments", "series", "conditions")
"""The sections in which every row is a label and its value."""


@dataclass
class FoundRun:
    """One run of the form, while it is being read."""

    slot: str
    """Empty where no title says which run it is."""
    place: str
    data: Data = field(default_factory=dict)
    seen: set[str] = field(default_factory=set)


class Scan:
    """The state of the reading, which carries on from one sheet to the next."""

    def __init__(
        self,
        choices: Choices,
        own: Mapping[int, Choices] | None = None,
        tables: list[Layout] | None = None,
    ) -> None:
        """`own` has the choices for single tables, by number, and `tables` collects those found."""
        self.choices, self.own = choices, own or {}
        self.tables = [] if tables is None else tables
        self.data: Data = {}
        self.runs: list[FoundRun] = []
        self.dates: list[Written] = []
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.problems: list[Problem] = []

    def read(self, sheet: Sheet) -> None:
        """Go down one sheet. It stops early once there are too many problems to list."""
        self.sheet, self.row = sheet, 0
        self.notes += sheet.notes
        self._enter("")
        while self.row < len(sheet.rows) and len(self.problems) <= MOST_PROBLEMS:
            if cells := [(c, cell) for c, cell in enumerate(sheet.rows[self.row]) if text_of(cell)]:
                self._read_row(cells)
            self.row += 1

    def _enter(self, section: str) -> None:
        self.section = section
        self.role: Role | None = None
        self.columns: dict[int, Role] = {}
        self.open_text: tuple[Data, Label, int] | None = None

    def _read_row(self, cells: Cells) -> None:
        first = text_of(cells[0][1])
        if labels.FURNITURE.match(words(first)) or self._heading(cells):
            return
        if self.section in ("checks", "budget_note"):
            self._prose(cells)
        elif self.section == "budgets":
            self._budget(cells)
        elif self.section != "derived" and not (self._labelled(cells) or self._table()):
            self._unlabelled(cells)

    def _heading(self, cells: Cells) -> bool:
        first, line = text_of(cells[0][1]), " ".join(text_of(cell) for _, cell in cells)
        title = find(labels.RUN_TITLES, line if words(first).startswith("data rep") else first)
        if title:
            self.runs.append(FoundRun(title.key, self.sheet.place(self.row)))
            self._enter("")
        elif section := find(labels.SECTIONS, first):
            if self.section != "derived" or section.key not in ("other", "table"):
                self._enter(section.key)
            if section.key == "title" and any("table" in run.seen for run in self.runs):
                cause = "begins a second form; leave one in the file"
                raise InvalidInput(Problem(self.sheet.place(self.row), cause))
            if section.key == "title" and (found := re.search(r"protocol ([ab])\b", words(line))):
                self._put(self.data, ["protocol"], found[1].upper(), cells[0][0])
            elif section.key == "series" and (found := _COVARIANCE_OF.search(words(line))):
                self.role = role_of(found[1])
            self.columns = self._role_columns(cells)
            # The title of the table may share a row with its header.
            return section.key != "table" or len(cells) == 1
        return bool(title)

    @staticmethod
    def _role_columns(cells: Cells) -> dict[int, Role]:
        return {column: role for column, cell in cells if (role := role_of(text_of(cell)))}

    def _run(self, starts: str = "") -> FoundRun:
        """The present run. Without titles, a run begins where its first label comes again."""
        if not self.runs or starts in self.runs[-1].seen:
            self.runs.append(FoundRun("", self.sheet.place(self.row)))
        self.runs[-1].seen.update([starts] if starts else [])
        return self.runs[-1]

    def _labelled(self, cells: Cells) -> bool:
        (column, first), rest = cells[0], cells[1:]
        text = text_of(first)
        roles = self._role_columns(cells) if self.section in ("instruments", "series") else {}
        if len(roles) == len(cells):
            self.columns = roles
        elif self.section == "instruments" and (label := find(labels.INSTRUMENT, text)):
            self._by_role(self.data.setdefault("instruments", {}), label, rest)
        elif self.section == "instruments" and text == labels.MODIFICATION:
            self._modification(rest)
        elif self.section == "series" and (label := find(labels.SERIES, text)):
            self._by_role(self._run().data, label, rest)
        elif label := find(labels.PARTICIPANT + labels.OPTIONS, text):
            self._field(self.data, label, column, rest)
        elif label := find((labels.GENERATOR_IN_WORDS, *labels.CONDITIONS), text):
            self._field(self._run().data, label, column, rest)
        elif label := find(labels.RUN, text):
            self._side_by_side(label, column, rest)
        elif found := _ALPHA.search(" ".join(text_of(cell) for _, cell in cells)):
            self._alpha(found, cells[-1][0])
        else:
            return False
        return True

    def _side_by_side(self, label: Label, column: int, cells: Cells) -> None:
        """The printed form has two labels to a row: operator and location, begin and end."""
        for index, (at, cell) in enumerate(cells):
            if at > column + 1 and (other := find(labels.RUN, text_of(cell))):
                self._side_by_side(label, column, cells[:index])
                self._side_by_side(other, at, cells[index + 1 :])
                return
        self._field(
            self._run("operator" if label.key == "operator" else "").data, label, column, cells
        )

    def _field(self, part: Data, label: Label, column: int, cells: Cells) -> None:
        self.open_text = (part, label, column) if label.kind == "text" else None
        if not cells:
            return
        at, entry = cells[0][0], read_entry(label, [cell for _, cell in cells])
        place, said = self.sheet.place(self.row, at), quote(entry.wording)
        if any(cell == UNCALCULATED for _, cell in cells):
            self.problems.append(Problem(place, NO_STORED_VALUE))
        elif label.kind == "moment":
            if entry.value:
                self.dates.append(Written(part, label.key, str(entry.value), place))
        elif entry.wording and label.path[0] == "conditions":
            self._put(part, ["conditions", "wording", label.path[1]], entry.wording[:200], at)
            if entry.value is None:
                self.warnings.append(
                    f"{said} ({place}) gives no single value for “{label.text}”. Only its wording "
                    "is kept; enter the value on the run's page."
                )
        elif entry.value is None and entry.wording:
            kind = {"flag": "yes or no", "count": "a whole number"}.get(label.kind, "a number")
            self.problems.append(Problem(place, f"{said} is not {kind}, as “{label.text}” needs"))
        if entry.value is not None and label.kind != "moment":
            self._put(part, label.path, entry.value, at)

    def _put(self, part: Data, path: list[str], value: object, column: int) -> None:
        for key in path[:-1]:
            part = part.setdefault(key, {})
        if part.setdefault(path[-1], value) != value:
            cause = f"gives {quote(value)}, where an earlier row gives {quote(part[path[-1]])}"
            self.problems.append(Problem(self.sheet.place(self.row, column), cause))

    def _by_role(self, part: Data, label: Label, cells: Cells) -> None:
        roles = self.columns
        if len(cells) == len(roles):
            roles = dict(zip((column for column, _ in cells), roles.values(), strict=True))
        for column, cell in cells:
            if column in roles:
                self._field(part.setdefault(roles[column], {}), label, column, [(column, cell)])
            elif not is_unfilled(cell):
                cause = "stands under no heading such as “National Standard”"
                self.problems.append(Problem(self.sheet.place(self.row, column), cause))

    def _alpha(self, found: re.Match[str], column: int) -> None:
        role = role_of(f"{found[1]} standard") if found[1] else self.role
        if role:
            part = self._run().data.setdefault(role, {})
            self._field(part, _ALPHA_LABEL, column, [(column, found[2])])
        elif not is_unfilled(found[2]):
            cause = "does not say which standard this α belongs to"
            self.problems.append(Problem(self.sheet.place(self.row, column), cause))

    def _modification(self, cells: Cells) -> None:
        texts = [text_of(cell) for _, cell in cells]
        if len(texts) in (2, 3) and (role := role_of(texts[0])):
            instrument = self.data.setdefault("instruments", {}).setdefault(role, {})
            change = {"date": texts[1], "description": "".join(texts[2:])}
            instrument.setdefault("modifications", []).append(change)
        elif texts:
            cause = "needs a standard, a date and a description"
            self.problems.append(Problem(self.sheet.place(self.row), cause))

    def _table(self) -> bool:
        own = self.own.get(len(self.tables) + 1, Choices())
        choices = replace(self.choices, columns=own.columns, units=own.units)
        table = read_form_table(self.sheet, self.row, choices, self.tables)
        if table:
            run = self._run("table").data
            for key, value in table.data.items():
                run[key] = value | run.get(key, {}) if isinstance(value, dict) else value
            self.notes += table.notes
            self.warnings += table.warnings
            self.row = table.end - 1
            self._enter("below table")
        return table is not None

    def _unlabelled(self, cells: Cells) -> None:
        texts = [text_of(cell) for _, cell in cells if not is_unfilled(cell)]
        if self.section == "below table" and is_numbers([cell for _, cell in cells]):
            cause = "holds numbers, but a line of words cuts it off from the table above"
            self.problems.append(Problem(self.sheet.place(self.row), cause))
        elif self.open_text and cells[0][0] > self.open_text[2]:
            part, label, _ = self.open_text
            for key in label.path[:-1]:
                part = part.setdefault(key, {})
            _append(part, label.path[-1], " ".join(texts))
        elif self.section in _LISTS and len(texts) > 1 and not words(texts[0]).startswith("equat"):
            self.open_text = None
            self.warnings.append(
                f"The label {quote(texts[0])} ({self.sheet.place(self.row)}) is not known, "
                "and its row was left out."
            )

    def _prose(self, cells: Cells) -> None:
        """Free text, under or beside the name of a standard."""
        texts = [text_of(cell) for _, cell in cells if not is_unfilled(cell)]
        if texts and (role := role_of(texts[0])):
            self.role, texts = role, texts[1:]
        if texts and self.role:
            in_run = self.section == "checks"
            part = self._run().data if in_run else self.data.setdefault("instruments", {})
            _append(part.setdefault(self.role, {}), self.section, " | ".join(texts))

    def _budget(self, cells: Cells) -> None:
        if len(cells) > 2 and cells[0][1] == labels.BUDGET:
            text = "".join(str(cell) for _, cell in cells[2:])
            try:
                budget = load_json(text.encode())
            except InvalidInput as error:
                place = self.sheet.place(self.row, cells[2][0])
                self.problems.append(Problem(place, str(error.problems[0])))
            else:
                self._put(self.data, ["budgets", text_of(cells[1][1])], budget, cells[1][0])


def _append(part: Data, key: str, line: str) -> None:
    if line:
        part[key] = f"{part[key]}\n{line}" if part.get(key) else line
