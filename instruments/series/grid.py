"""The table of readings as part of a form. `parts/sheet.html` draws it, and grid.js works on it."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.http import QueryDict

from instruments.budgets.evaluation import terms_of
from instruments.budgets.schema import Budget
from instruments.series.slips import Check, Column, Slip, check_table
from reading.limits import MOST_POINTS
from reading.problems import Path
from reading.web.fields import NumberField
from records.document_form import DocumentForm, name_of, put
from records.kinds import Data
from typesetting.numbers import fraction

QUANTITIES = ("x", "s", "u")


class GridForm(DocumentForm):
    """A column of nominal values, and x, s and u for each of `roles`."""

    roles: Sequence[Any]
    role_names: Mapping[Any, str]
    own_details: bool
    """Whether the user may add and remove points."""
    row_count: int
    shows_differences = True
    """False where the difference between the instruments is a result that the user may not know."""

    @property
    def standards(self) -> Iterator[dict[str, Any]]:
        """For each of `roles`, what heads its columns: at least "name" and "symbol"."""
        raise NotImplementedError

    @property
    def budget_terms(self) -> dict[str, dict[str, float]]:
        """The `script_terms` of each budget on offer."""
        raise NotImplementedError

    def count_rows(self, posted: QueryDict | None) -> None:
        """The stored points, and those that the page has added."""
        self.row_count = len(self.values["nominal"])
        while posted and f"nominal-{self.row_count}" in posted and self.row_count <= MOST_POINTS:
            self.row_count += 1

    @property
    def columns(self) -> list[Path]:
        """The nominal values, and then each role's quantities."""
        return [("nominal",), *((role, key) for role in self.roles for key in QUANTITIES)]

    @property
    def cells(self) -> list[Path]:
        """The path of every cell, row by row."""
        return [(*column, row) for row in range(self.row_count) for column in self.columns]

    def add_cell(self, path: Path, *, editable: bool) -> None:
        """Add a cell's field. A reading is shown with its decimals aligned."""
        self.add(path, NumberField(), editable=editable)
        if path[0] != "nominal":
            self.initial[name_of(path)] = _aligned(self.initial[name_of(path)])

    @property
    def rows(self) -> Iterator[list[tuple[forms.BoundField, str]]]:
        """Each cell with its spoken name."""
        names = ["Nominal value"]
        for role in self.roles:
            names += (f"{self.role_names[role].capitalize()}, {key}" for key in QUANTITIES)
        for row in range(self.row_count):
            cells = self.group((*column, row) for column in self.columns)
            yield [(cell, f"{n}, point {row + 1}") for cell, n in zip(cells, names, strict=True)]

    @cached_property
    def check(self) -> Check | None:
        """Of the table as the page shows it, saved or not. It reads only the form's fields."""
        columns = [
            Column(
                role,
                self.role_names[role],
                standard["symbol"],
                self._numbers((role, "x")),
                self._numbers((role, "s")),
                self._uncertainties(role),
            )
            for role, standard in zip(self.roles, self.standards, strict=True)
        ]
        return check_table(self._numbers(("nominal",)), columns)

    def _number(self, path: Path) -> float | None:
        field = self[name_of(path)]
        try:
            number: float | None = field.field.to_python(field.value())
        except forms.ValidationError:
            return None
        return number

    def _numbers(self, column: Path) -> list[float | None]:
        return [self._number((*column, row)) for row in range(self.row_count)]

    def _uncertainties(self, role: str) -> list[float | None]:
        """As `readings.uncertainties`: typed, or from the terms, or else from the budget."""
        typed = self._numbers((role, "u"))
        if any(u is not None for u in typed):
            return typed
        keys = ("absolute", "relative")
        terms = [self._number((role, "uncertainty", key)) for key in keys]
        if terms == [None, None]:
            budget = self.budget_terms.get(self[name_of((role, "budget"))].value() or "", {})
            terms = [budget.get(key) for key in keys]
        absolute, relative = terms
        if absolute is None or relative is None:
            return typed
        readings = self._numbers((role, "x"))
        return [None if x is None else math.hypot(absolute, relative * x) for x in readings]

    @property
    def slips(self) -> list[tuple[Slip, str]]:
        """Each with the id of its first cell, if it names one."""
        found = self.check.slips if self.check else []
        return [(s, self[name_of(s.cells[0])].auto_id if s.cells else "") for s in found]

    @property
    def checked_rows(self) -> Iterator[tuple[list[tuple[forms.BoundField, str, int]], list[str]]]:
        """`rows`, with the number of each cell's slip or 0, and then the row's own figures."""
        check, numbered = self.check, enumerate(self.slips, start=1)
        marks = {name_of(cell): number for number, (slip, _) in numbered for cell in slip.cells}
        figures = [check.differences, check.residuals] if check else [{}, {}]
        shown = figures if self.shows_differences else figures[1:]
        for index, row in enumerate(self.rows):
            cells = [(cell, label, marks.get(cell.name, 0)) for cell, label in row]
            yield cells, [fraction(column[index]) if index in column else "" for column in shown]

    def saved_message(self, subject: str) -> tuple[int, str]:
        """The level and the words of the message after a save. It is not green over a slip."""
        if not (slips := self.slips):
            return messages.SUCCESS, f"{subject} is saved."
        more = f" There are {len(slips)} such warnings in all." if slips[1:] else ""
        doubt = f"but something may be mistyped. {slips[0][0].message}{more}"
        return messages.WARNING, f"{subject} is saved, {doubt}"

    def put_table(self, run: Data, begun: set[str | int]) -> None:
        """Write the table into `run`. A series that it lacks is added only if it is `begun`."""
        rows = [
            [self.cleaned_data[name_of((*column, row))] for column in self.columns]
            for row in range(self.row_count)
        ]
        while self.own_details and rows and all(cell is None for cell in rows[-1]):
            rows.pop()
        table = {column: [row[i] for row in rows] for i, column in enumerate(self.columns)}
        run["nominal"] = table["nominal",]
        for role in self.roles:
            if role not in run and role not in begun:
                continue
            series = run.setdefault(role, {})
            for key in QUANTITIES:
                filled = any(cell is not None for cell in table[role, key])
                put(series, (key,), table[role, key] if filled else None)
            if series:
                series.setdefault("x", table[role, "x"])
            else:
                del run[role]


def script_terms(budgets: Iterable[tuple[str, Budget]]) -> dict[str, dict[str, float]]:
    """For the page's script, which fills u while one types."""
    terms = {choice: terms_of(budget) for choice, budget in budgets}
    keys = ("absolute", "relative", "alpha")
    return {choice: {key: getattr(each, key) for key in keys} for choice, each in terms.items()}


def _aligned(number: str) -> str:
    """With two decimals at least, so that 83.2 stands under 212.58 as it did in the notebook."""
    whole, _, decimals = number.partition(".")
    return f"{whole}.{decimals:0<2}" if number and "e" not in number else number
