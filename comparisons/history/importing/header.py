"""Finding the header of a table of printed results, and what each column holds."""

import re
from dataclasses import dataclass, field

from reading.cells import is_dash, is_value
from reading.choices import Choices
from reading.description import Description, coverage_factors, describe, without_coverage
from reading.problems import InvalidInput, Path, Problem
from reading.schema import quote
from reading.sheet import Sheet, text_of
from reading.units import split_unit, unit_of

_SPELLINGS = {
    "institute": "institute lab laboratory participant acronym nmi institut laboratoire labor "
    "instituto laboratorio институт лаборатория 实验室 机构",
    "label": "label",
    "date": "date month datum monat mois fecha mes дата месяц 日期",
    "leg": "leg",
    "nominal": "nominal xnom nominalvalue valeurnominale nennwert номинал 标称值",
    "d": "d di doe degreeofequivalence",
    "U_d": "ud udi ui u udoe expandeduncertainty",
    "slope": "slope pente steigung pendiente",
    "u_slope": "uslope",
    "check_slope": "checkslope",
    "u_check_slope": "ucheckslope",
    "source": "source",
    "synthetic": "synthetic",
    "unit": "unit units unité einheit unidad",
}
ROLES = {
    "institute": "Institute",
    "label": "Label, like KRISS (1) (Sep-24)",
    "date": "Date",
    "leg": "Leg",
    "nominal": "Nominal value",
    "d": "D, degree of equivalence",
    "U_d": "U(D), expanded uncertainty",
    "slope": "Slope",
    "u_slope": "u(slope)",
    "check_slope": "Slope of the check standard",
    "u_check_slope": "u(slope) of the check standard",
    "source": "Source",
    "synthetic": "Synthetic: yes or no",
    "unit": "Unit of D and U(D)",
    "ignore": "Left out",
}
FRACTIONS = ("nominal", "d", "U_d")
"""The columns that are in nmol/mol."""

_KEYS = {spelling: key for key, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_SEARCHED_ROWS = 50
_SEARCHED_FOR_NOTES = 3000


@dataclass(frozen=True)
class Header:
    """The header row of one sheet, and the column of each quantity."""

    sheet: Sheet
    row: int
    columns: dict[str, int]
    """By the keys of `ROLES`."""
    unused: list[str]
    described: dict[int, Description] = field(default_factory=dict)
    last_row: int = 0
    """That of the units, if there is one."""
    problems: list[Problem] = field(default_factory=list)

    def place(self, row: int, key: str) -> str:
        """What a message calls the cell of this row and quantity."""
        if key not in self.columns:
            return f"{self.sheet.place(row)}, {key}"
        column = self.columns[key]
        return self.sheet.place(row, column, self.sheet.text(self.row, column))


def letters_of(heading: str) -> str:
    """Without punctuation, the unit and the coverage factor, which the description keeps."""
    return re.sub(r"[\W_]", "", without_coverage(split_unit(heading[:100])[0])).lower()


def key_of(heading: str) -> str | None:
    """The quantity that a column's heading names, if it is a known one."""
    return _KEYS.get(letters_of(heading))


def find_header(sheet: Sheet, choices: Choices | None = None) -> Header | None:
    """None if the sheet has no such table. A header that is there but unsound is refused."""
    row = known_header_row(sheet)
    if row is None:
        return None
    header = read_header(sheet, row, choices or Choices())
    if header.problems:
        raise InvalidInput(*header.problems)
    return header


def known_header_row(sheet: Sheet) -> int | None:
    """The first row that names an institute or a label, and also a date or a D."""
    for row, cells in enumerate(sheet.rows[:_SEARCHED_ROWS]):
        keys = {key_of(text_of(cell)) for cell in cells}
        if keys & {"institute", "label"} and keys & {"date", "d"}:
            return row
    return None


def any_header_row(sheet: Sheet) -> int | None:
    """A row of words that are not known, for the user to give roles to."""
    for row, cells in enumerate(sheet.rows[:_SEARCHED_ROWS]):
        filled = [cell for cell in cells if text_of(cell)]
        if len(filled) > 1 and not any(map(is_value, filled)):
            return row
    return None


def read_header(sheet: Sheet, row: int, choices: Choices) -> Header:
    """What is wrong with it is in its `problems`."""
    below = [text for cell in sheet.rows[row + 1 : row + 2] for text in map(text_of, cell) if text]
    with_units = bool(below) and all(
        is_dash(text) or not letters_of(text) or unit_of(text) for text in below
    )
    last = row + with_units
    header = Header(sheet, row, {}, [], last_row=last)
    headings = [text_of(cell) for cell in sheet.rows[row]]
    expanded = any(key_of(text) == "U_d" and "U" in text for text in headings)
    for column, text in enumerate(headings):
        header.described[column] = describe([sheet.text(r, column) for r in range(row, last + 1)])
        key, cause = choices.roles.get(column), ""
        if key is None:
            key, cause = _found(header, column, expanded)
            key = None if key in choices.roles.values() else key
        if key in header.columns:
            cause = f"is a second column for {key}; leave only one"
        if cause:
            header.problems.append(
                Problem(sheet.place(row, column, text), cause, ("roles", column))
            )
        elif key in ROLES and key != "ignore":
            header.columns[key] = column
        elif text:
            header.unused.append(quote(text))
    if not header.problems:
        header.problems.extend(
            _unit_problems(header, choices)
            or _missing_columns(header)
            or _contrary_notes(header, choices)
        )
    return header


def _found(header: Header, column: int, expanded: bool) -> tuple[str | None, str]:
    """The role that a column's header gives it, or why it cannot be taken so."""
    sheet, about = header.sheet, header.described[column]
    text = sheet.text(header.row, column)
    key = key_of(text)
    twins = (c for c, cell in enumerate(sheet.rows[header.row]) if key_of(text_of(cell)) == key)
    if column in sheet.hidden_columns and set(twins) - sheet.hidden_columns:
        return None, ""
    # Only the case of one letter tells u from U = 2u, so it is never guessed.
    if key == "U_d" and "U" not in text and not about.k and not about.expanded:
        return None, "" if expanded else "must be the expanded uncertainty, headed U_d"
    if key in ("u_slope", "u_check_slope") and ("U" in text or (about.k or 1) != 1):
        return None, f"must be the standard uncertainty, headed {key}"
    if key and about.squared:
        return None, "holds a variance, where an uncertainty is needed"
    return key, ""


def _unit_problems(header: Header, choices: Choices) -> list[Problem]:
    problems = []
    for key, column in header.columns.items():
        about = header.described[column]
        wrong = about.units - ({"nmol/mol"} if key in FRACTIONS else set())
        if about.relative and not wrong:
            wrong = frozenset({"% or another relative measure"})
        if not wrong or not (key in FRACTIONS or "slope" in key):
            continue
        if key in FRACTIONS and choices.unit_of(column):
            continue
        cause, path = unit_refusal(key, min(wrong), column)
        problems.append(Problem(header.place(header.last_row, key), cause, path))
    return problems


def _contrary_notes(header: Header, choices: Choices) -> list[Problem]:
    """A title or a footnote that gives D another unit, or U(D) another k, than is assumed."""
    if "d" not in header.columns:
        return []
    sheet, column, of_u = header.sheet, header.columns["d"], header.columns["U_d"]
    has_unit = header.described[column].units or choices.unit_of(column) or "unit" in header.columns
    has_k = header.described[of_u].k or choices.coverage_factor
    for row, cells in enumerate(sheet.rows[:_SEARCHED_FOR_NOTES]):
        filled = [text for cell in cells if (text := text_of(cell))]
        if header.row <= row and len(filled) != 1:
            continue
        line = " ".join(filled)[:500]
        about = describe([without_coverage(line)])
        if not has_unit and (about.relative or about.units) and "nmol/mol" not in about.units:
            cause = f"says {quote(line)}. If D and U(D) are in nmol/mol, state that unit"
            return [Problem(sheet.place(row), cause, ("unit", column))]
        if not has_k and (factors := coverage_factors(line)) and 2 not in factors:
            cause = f"says {quote(line)}. State the coverage factor of U(D)"
            return [Problem(sheet.place(row), cause, ("coverage_factor",))]
    return []


def unit_refusal(key: str, unit: str, column: int) -> tuple[str, Path]:
    """The history is public, so nothing in it is converted without the user's word."""
    if key not in FRACTIONS:
        return f"is in {unit}, but a slope and its uncertainty are plain numbers", ()
    cause = f"is in {unit}, so the table has no column {key} in nmol/mol"
    advice = "State the unit to have it converted" if unit == "µmol/mol" else "Convert it first"
    return f"{cause}. {advice}", ("unit", column)


def _missing_columns(header: Header) -> list[Problem]:
    given, needed = header.columns.keys(), list[str]()
    for group in (("d", "U_d"), ("slope", "u_slope"), ("check_slope", "u_check_slope")):
        needed += group if given & set(group) else ()
    if given & {"d", "nominal"}:
        needed += ["nominal", "d", "U_d"]
    if not given & {"institute", "label"}:
        needed.append("institute")
    if not needed and _has_unused_figures(header):
        needed = ["d", "slope"]
    if not (missing := [key for key in dict.fromkeys(needed) if key not in given]):
        return []
    cause = f"the header has no column {' or '.join(missing)}"
    if header.unused:
        cause += f"; not understood: {', '.join(header.unused[:10])}"
    return [Problem(header.sheet.place(header.row), cause, ("roles",))]


def _has_unused_figures(header: Header) -> bool:
    """A list of participations has none. With some, it is a table that was not understood."""
    others = header.described.keys() - header.columns.values()
    rows = range(header.last_row + 1, header.last_row + 20)
    return any(re.match(r"[-−]?\d+[.,]\d", header.sheet.text(r, c)) for c in others for r in rows)
