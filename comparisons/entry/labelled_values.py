"""The value that stands beside a label, with its wording."""

from collections.abc import Sequence
from dataclasses import dataclass

from analysis.cross_section import SCALES
from comparisons.entry.labels import IN_WORDS, Label
from reading.cells import is_unfilled
from reading.entries import COEFFICIENT, read_amount, read_flag, read_range
from reading.numbers import is_number
from reading.sheet import Cell, text_of

Value = str | float | bool | list[float | None] | None


@dataclass(frozen=True)
class Entry:
    """A value that was read from a form."""

    value: Value = None
    wording: str | None = None
    """The cells' text, where it says more than the value does."""


def read_entry(label: Label, cells: Sequence[Cell]) -> Entry:
    """`cells` are those after the label that are not empty."""
    if len(cells) > 1 and cells[-2] == IN_WORDS:
        return Entry(read_entry(label, cells[:-2][:2]).value, text_of(cells[-1]))
    filled = [cell for cell in cells if not is_unfilled(cell)]
    text = ("\n" if label.kind == "text" else " ").join(map(text_of, filled))
    if not filled:
        return Entry()
    if label.kind == "text":
        return Entry(text)
    text = " ".join(text.splitlines())
    if label.kind in ("name", "moment"):
        return Entry(text)
    if label.kind == "flag":
        flag = read_flag(text)
        return Entry(flag, text if flag is None else None)
    if label.kind == "range":
        return _range(label, cells, text)
    # A number and its unit may stand in two cells, but two numbers are not one.
    several = sum(is_number(text_of(cell)) for cell in filled) > 1
    value = None if several else _amount(label, text)
    if label.kind == "count" and value is not None:
        value = int(value) if value.is_integer() else None
    return Entry(value, None if value is not None and is_number(text) else text)


def _range(label: Label, cells: Sequence[Cell], text: str) -> Entry:
    if len(cells) == 2 and all(is_unfilled(c) or is_number(text_of(c)) for c in cells):
        ends = [None if is_unfilled(c) else read_amount(text_of(c), label.units) for c in cells]
        if ends.count(None) == sum(map(is_unfilled, cells)):
            return Entry(ends)
    found = read_range(text, label.units)
    return Entry([*found] if found else None, None if found and is_number(text) else text)


def _amount(label: Label, text: str) -> float | None:
    if label.units is COEFFICIENT:
        # The label says “cross-section”, so some give one, in cm².
        given = read_amount(text.partition("cm")[0], label.units)
        for scale in SCALES:
            if given and abs(given / scale.cross_section - 1) < 1e-3:
                return scale.absorption_coefficient
    return read_amount(text, label.units)
