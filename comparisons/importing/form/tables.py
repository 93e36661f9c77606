"""A form's table of measurement results, which may be half filled."""

import re
from dataclasses import dataclass, field

from comparisons.document.readings import is_filled
from comparisons.entry.labels import words
from comparisons.importing.roles import ROLES_BY_SYMBOL
from comparisons.storage import Data
from reading.blocks import Block
from reading.cells import Kind, kind_of
from reading.choices import Choices, Use
from reading.limits import MOST_POINTS
from reading.measurements.headings import Heading, read_headings
from reading.measurements.layout import Layout
from reading.measurements.reader import read_with_gaps
from reading.measurements.spreads import unread_words, unusable
from reading.problems import InvalidInput, Problem
from reading.reshaping import split_spreads
from reading.sheet import Row, Sheet

_PREDICTED = re.compile(r"(?i)predic|x ?['′’]")
_MOST_HEADER_ROWS = 3


@dataclass(frozen=True)
class FormTable:
    """One table as it was read."""

    data: Data
    """The nominal values, and each standard's columns."""
    notes: list[str]
    end: int
    """The row after its last."""
    warnings: list[str] = field(default_factory=list)


def is_numbers(row: Row) -> bool:
    """Whether a row holds readings: it begins with a number, or has more values than words."""
    kinds = [kind for kind in map(kind_of, row) if kind is not Kind.EMPTY]
    values = kinds.count(Kind.NUMBER) + kinds.count(Kind.GAP)
    return kinds[:1] == [Kind.NUMBER] or values > max(kinds.count(Kind.TEXT), 1)


def read_form_table(
    sheet: Sheet, row: int, choices: Choices, seen: list[Layout] | None = None
) -> FormTable | None:
    """The table whose header has “Nominal value” in this row, if it is one of measurements.

    Its layout is added to `seen` before it is read, so that a refusal can be answered.
    """
    cells = enumerate(sheet.rows[row])
    nominal = next((c for c, cell in cells if re.match(r"nominal\b", words(str(cell)))), None)
    if nominal is None or is_numbers(sheet.rows[row]):
        return None
    block = split_spreads(_block(sheet, row))
    headings = {c: h for c, h in read_headings(block).items() if c >= nominal or h.has_role}
    if any(_PREDICTED.search(heading.context) for heading in headings.values()):
        return None
    uses = {column: _use(heading) for column, heading in sorted(headings.items())}
    uses[nominal] = Use("nominal")
    if not any(use.quantity == "x" for use in uses.values()):
        return None
    layout = Layout(block, headings, uses, headed=True, remarks="")
    for column, use in choices.columns.items():
        if use.quantity not in ("ignore", "nominal") and use.series not in ROLES_BY_SYMBOL:
            raise InvalidInput(layout.problem(column, f"cannot be {use} in a result form"))
    layout = layout.corrected(choices)
    uses = layout.uses
    if seen is not None:
        seen.append(layout)
    layout.check()
    if not layout.columns("nominal"):
        raise InvalidInput(Problem(block.place, "has no column of nominal values", ("columns",)))
    nominal = layout.columns("nominal")[0]
    values, notes = read_with_gaps(layout, choices)
    count = len(block.rows) if is_numbers(sheet.rows[block.rows[0]]) else 0
    data: Data = {"nominal": values.pop(nominal)[:count]}
    for column, found in values.items():
        use = uses[column]
        data.setdefault(ROLES_BY_SYMBOL[use.series], {})[use.gives] = found[:count]
    read = (c for c, found in values.items() if is_filled(found))
    if names := ", ".join(
        f"{layout.name(c)} as {uses[c].quantity} of {uses[c].series}" for c in read
    ):
        notes.insert(0, f"Read from {block.place}: {names}.")
    return FormTable(
        data, block.notes() + layout.notes() + notes, block.rows[-1] + 1, layout.warnings()
    )


def _block(sheet: Sheet, row: int) -> Block:
    last = len(sheet.rows)
    below = range(row + 1, min(row + _MOST_HEADER_ROWS + 1, last))
    start = next((r for r in below if is_numbers(sheet.rows[r])), None)
    if start is None:
        # With no points, an empty row stands in for them, so that the header can be read.
        sheet = Sheet([*sheet.rows[: row + 2], ()], sheet.name)
        return Block(sheet, [len(sheet.rows) - 1], _columns(sheet, row), [row])
    rows = []
    for each in range(start, last):
        if is_numbers(sheet.rows[each]):
            rows.append(each)
        elif any(kind_of(cell) is not Kind.EMPTY for cell in sheet.rows[each]):
            break
        if len(rows) > MOST_POINTS:
            cause = f"begins a run past the limit of {MOST_POINTS:,} points"
            raise InvalidInput(Problem(sheet.place(start), cause))
    named_above = row > 0 and any("standard" in words(str(cell)) for cell in sheet.rows[row - 1])
    above = [*range(row - named_above, start)]
    return Block(sheet, rows, _columns(sheet, row), above)


def _columns(sheet: Sheet, row: int) -> list[int]:
    """Those with a header. The rows are often wider, with empty cells."""
    lines = range(row, row + 2)
    width = max(len(sheet.rows[each]) for each in lines if each < len(sheet.rows))
    return [c for c in range(width) if any(sheet.text(each, c) for each in lines)]


def _use(heading: Heading) -> Use:
    meaning = heading.meaning
    if meaning in ("s", "u", "spread") and (
        unclear := unusable(heading, unread_words(heading, []))
    ):
        return unclear
    if meaning != "x" and meaning != "s" and meaning != "u":
        return Use("ignore", note="was left out")
    if not heading.has_role:
        return Use("ignore", doubt="does not say which standard it belongs to, as x_NS does")
    if heading.description.squared:
        return Use("s2" if meaning == "s" else "u2", heading.label)
    capital = heading.symbol == "U" and heading.k != 1 and not heading.text.isupper()
    if meaning == "u" and (capital or heading.expanded or (heading.k or 1) != 1):
        return Use("U", heading.label)
    return Use(meaning, heading.label)
