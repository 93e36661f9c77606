"""JCAMP-DX (McDonald and Wilks, Appl. Spectrosc. 42 (1988) 151), read by the `jcamp` package.

The package prints its doubts and goes on, and version 1.3.2 misreads lawful compressed lines: a
repeat of a plain value (`AJCT`), a repeat count over 9 (`AJS2`), and a difference before a plain
value (`AJJA`, where it gives 1, 2, 1, 1 for 1, 2, 3, 1 without a word). So the table is checked
and written out in plain numbers first.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import jcamp
import numpy as np

from analysis.regression import Array
from reading.limits import MOST_READINGS
from reading.problems import InvalidInput, Problem
from reading.schema import quote

Line = tuple[int, str]

_EVEN, _PAIRS = "(X++(Y..Y))", "(XY..XY)"
_NUMBERS = ("firstx", "lastx", "npoints", "xfactor", "yfactor")
_WORDS = ("xunits", "yunits", "resolution")
_PLAIN = r"[-+]?(?:\d+\.?\d*|\.\d+)"
# In a compressed line, E and e are the digits 5 and −5. An exponent there has to have a sign.
_COMPRESSED = re.compile(rf"{_PLAIN}(?:[Ee][-+]\d\d+)?|[@%A-Za-s]\d*\.?\d*|[^\s,;]")
_FREE = re.compile(rf"{_PLAIN}(?:[Ee][-+]?\d+)?|[^\s,;]")
_SQUEEZED, _DIFFERENCES, _REPEATS = "ihgfedcba@ABCDEFGHI", "rqponmlkj%JKLMNOPQR", "STUVWXYZs"


@dataclass(frozen=True)
class Jcamp:
    """The one spectrum of a file, in the file's own units."""

    x: Array
    y: Array
    x_unit: str
    y_unit: str
    resolution: float | None


def is_jcamp(text: str) -> bool:
    """Whether the text has one of the format's own labels."""
    return bool(re.search(r"(?i)## ?(JCAMP.?DX|XYDATA|XYPOINTS|DATA ?TYPE) ?=", text))


def read_jcamp(text: str) -> Jcamp:
    """The spectrum, once its table is known to agree with its header."""
    labels, form, table = _only_spectrum(text)
    numbers = {
        label: _number(value.replace(",", "."), number, label.upper())
        for label, (number, value) in labels.items()
        if label in _NUMBERS
    }
    for label in ("firstx", "lastx", "npoints") if form == _EVEN else ():
        if label not in labels:
            raise InvalidInput(Problem("", f"The JCAMP-DX file has no ##{label.upper()}="))

    if form == _PAIRS and any("," in value for _, value in labels.values() if value[-1].isdigit()):
        # The header shows decimal commas, so a comma in the table may not part x from y.
        table = [(number, _with_points(line)) for number, line in table]
    values = _ordinates(table) if form == _EVEN else [v for line in table for v in _pairs(line)]
    if form == _EVEN and len(table) > 1:
        _check_direction(table, numbers)
    count = len(values) if form == _EVEN else len(values) // 2
    stated = numbers.get("npoints", count)
    if count != stated or count < 2:
        cause = (
            f"The JCAMP-DX file holds {count} points, but states {stated:.0f}. It is cut short or "
            "damaged"
        )
        raise InvalidInput(Problem("", cause))
    numbers |= {"npoints": count, "xfactor": numbers.get("xfactor") or 1}
    header = [f"##{label}={value!r}" for label, value in numbers.items()]
    opening = "0 " if form == _EVEN else ""
    read = jcamp.read([*header, f"##XYDATA={form}", opening + " ".join(map(repr, values))])
    x_unit, y_unit, stated_width = (labels.get(label, (0, ""))[1] for label in _WORDS)
    width = re.match(r"\d*\.?\d+(?:[Ee][-+]?\d\d?)?", stated_width.replace(",", "."))
    resolution = float(width[0]) if width and 1e-5 <= float(width[0]) <= 1e3 else None
    return Jcamp(read["x"], read["y"], x_unit, y_unit, resolution)


def _refusal(number: int, cause: str) -> InvalidInput:
    return InvalidInput(Problem(f"line {number}", cause))


def _check_direction(table: list[Line], numbers: dict[str, float]) -> None:
    """The wavenumbers are taken from the header, so one that is reversed mirrors the spectrum."""
    first, last = (float(_COMPRESSED.findall(_with_points(table[i][1]))[0]) for i in (0, -1))
    if (last - first) * numbers.get("xfactor", 1) * (numbers["lastx"] - numbers["firstx"]) < 0:
        raise _refusal(table[0][0], "the table runs the other way than ##FIRSTX= and ##LASTX= say")


def _only_spectrum(text: str) -> tuple[dict[str, Line], str, list[Line]]:
    """The labels that matter, the table's form, and its lines. Other blocks are passed over."""
    labels: dict[str, Line] = {}
    found: list[tuple[dict[str, Line], str, list[Line]]] = []
    in_table = False
    for number, whole in enumerate(re.split(r"\r{0,2}\n|\r", text), 1):
        line = whole.partition("$$")[0].strip()
        if not line.startswith("##"):
            if in_table and line:
                found[-1][2].append((number, line))
            continue
        name, _, value = line[2:].partition("=")
        label = re.sub(r"[\s/_-]", "", name).lower()
        in_table = label in ("xydata", "xypoints")
        if label == "title":
            labels = {}
        elif label in (*_NUMBERS, *_WORDS) and value.strip():
            labels[label] = number, value.strip()
        elif in_table:
            form = value.replace(" ", "").upper()
            if form not in (_EVEN, _PAIRS):
                raise _refusal(number, f"the table is {quote(value)}, not {_EVEN} or {_PAIRS}")
            if found:
                raise _refusal(number, "starts a second spectrum; leave only one in the file")
            found.append((labels, form, []))
    if not found:
        cause = "The JCAMP-DX file holds no spectrum: it has neither ##XYDATA= nor ##XYPOINTS="
        raise InvalidInput(Problem("", cause))
    return found[0]


def _number(token: str, number: int, label: str = "") -> float:
    try:
        value = float(token)
    except ValueError:
        cause = "“?” marks a missing value" if token == "?" else f"{quote(token)} is not a number"
        raise _refusal(number, f"{label} {cause}".strip()) from None
    if not abs(value) < 1e100:
        raise _refusal(number, f"{quote(token)} is too large")
    return value


def _pairs(line: Line) -> list[float]:
    values = [_number(token, line[0]) for token in _FREE.findall(line[1])]
    if len(values) % 2:
        raise _refusal(line[0], "does not hold pairs of numbers")
    return values


def _with_points(line: str) -> str:
    """Some programs write `1700,5 0,012` in the decimal commas of their computer."""
    words = line.split()
    if len(words) > 1 and all(re.fullmatch(r"[-+]?\d+,\d+(?:[Ee][-+]?\d+)?", w) for w in words):
        return line.replace(",", ".")
    return line


def _ordinates(table: list[Line]) -> list[float]:
    is_compressed = any(re.search(r"[@%A-DF-Za-df-s]|^[\d.]+\s*[Ee]\d+[Ee]", t) for _, t in table)
    numbers = _COMPRESSED if is_compressed else _FREE
    values: list[float] = []
    abscissae = []
    repeats_last = False
    for number, line in table:
        first, *tokens = numbers.findall(_with_points(line)) or [line]
        abscissae.append(_number(first, number))
        unpacked = list(_unpack(tokens, number, MOST_READINGS - len(values) + 1))
        if not unpacked:
            raise _refusal(number, "has a wavenumber, but no value")
        # After a line that ends in a difference, the next begins with the same point, as a check.
        if repeats_last and not np.isclose(unpacked[0][0], values.pop(), rtol=1e-9, atol=0):
            raise _refusal(number, "does not begin where the last line ended, so it is damaged")
        values += [value for value, _ in unpacked]
        repeats_last = unpacked[-1][1]
    moves = np.sign(np.diff(abscissae))
    if len(back := np.flatnonzero(moves * np.sign(moves.sum()) < 0)):
        raise _refusal(table[back[0] + 1][0], "is out of order")
    return values


def _unpack(tokens: list[str], number: int, most: int) -> Iterator[tuple[float, bool]]:
    """Each value, and whether it was given as a difference."""
    value: float | None = None
    difference: float | None = None
    for token in tokens:
        lead, times = token[0], 1
        if lead in _SQUEEZED:
            value, difference = _signed(_SQUEEZED, token, number), None
        elif lead not in _DIFFERENCES + _REPEATS:
            value, difference = _number(token, number), None
        elif lead in _DIFFERENCES:
            difference = _signed(_DIFFERENCES, token, number)
        else:
            times = int(_number(f"{_REPEATS.index(lead) + 1}{token[1:]}", number)) - 1
        if value is None:
            raise _refusal(number, f"begins with {quote(token)}, which needs a value before it")
        if (most := most - times) < 0:
            raise _refusal(number, f"is past the limit of {MOST_READINGS:,} points")
        for _ in range(times):
            value += difference or 0.0
            yield value, difference is not None


def _signed(digits: str, token: str, number: int) -> float:
    digit = digits.index(token[0]) - 9
    return _number(f"{'-' if digit < 0 else ''}{abs(digit)}{token[1:]}", number)
