"""A budget of any model as a form.

    editor = BudgetEditor.showing(budget.dump())    # or BudgetEditor(request.POST)
    editor.budget                                   # None where the fields have errors

A page includes `instruments/editor/head.html` in its head, and `instruments/editor/fields.html`
with `editor` inside a form. Every field's name starts with `budget-`.
"""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from django.core.exceptions import BadRequest

from analysis.budgets.models import MODELS, Quantity
from instruments.budgets.display import BudgetDisplay, display_of
from instruments.budgets.schema import FORMAT, MOST_SOURCES, Budget, parse_budget
from instruments.budgets.table import EQUATIONS
from instruments.budgets.warnings import warnings_of
from instruments.editor.parts import DeclaredPart, HeadPart, Part, QuantityPart, SourcePart, Typed
from instruments.editor.typed import PREFIX, Entry, typed_values
from reading.problems import InvalidInput, Path, Problem

NEW_ROW = "ROW"
"""Stands for the number in the names of an empty row, which the page's script copies."""


@dataclass(frozen=True)
class Rows:
    """The sources of one quantity, or the further terms."""

    parts: list[SourcePart]
    empty: SourcePart
    next_number: int
    most: int = MOST_SOURCES


class BudgetEditor:
    """All parts of one budget, built from what was typed."""

    def __init__(self, typed: Typed, *, start: Budget | None = None, judged: bool = True) -> None:
        """Where nothing differs from `start`, `budget` is that very document."""
        if (model := MODELS.get(typed.get(f"{PREFIX}-model", ""))) is None:
            raise BadRequest("The form names no known budget model.")
        self.model, self.typed, self.judged = model, typed, judged
        self.equation = EQUATIONS[model.name]
        self.head = HeadPart(f"{PREFIX}-head", typed, judged)
        self.declared = DeclaredPart(f"{PREFIX}-declared", typed, judged)
        self.quantities = [
            (QuantityPart(f"{PREFIX}-{each.name}", typed, judged, each), self._rows(each))
            for each in model.quantities
        ]
        self.terms = self._rows(None)
        self._unplaced: list[Problem] = []
        self.budget = self._judge() if judged else None
        if start and self.budget and typed_values(start.dump()) == typed_values(self.budget.dump()):
            self.budget = start

    @classmethod
    def showing(cls, document: Entry) -> Self:
        """A template may lack figures, which is no error before anything has been typed."""
        typed = typed_values(document)
        editor = cls(typed)
        return editor if editor.budget else cls(typed, judged=False)

    @cached_property
    def display(self) -> BudgetDisplay | None:
        """The table and the plot, once what was typed is a sound budget."""
        return display_of(self.budget) if self.budget else None

    @cached_property
    def parts(self) -> dict[Path, Part]:
        """By their place in the document, in the order of the page."""
        parts: dict[Path, Part] = {(): self.head}
        for part, rows in self.quantities:
            path = ("quantities", part.quantity.name)
            parts[path] = part
            parts |= {(*path, "sources", number): row for number, row in enumerate(rows.parts)}
        parts |= {("terms", number): row for number, row in enumerate(self.terms.parts)}
        return parts | {("declared",): self.declared}

    @property
    def faults(self) -> list[tuple[str, str]]:
        """Every error in words, after the id of the field to mend, if there is one."""
        return [("", str(problem)) for problem in self._unplaced] + [
            (part.invalid_ids.partition(" ")[0], f"{self._place(path)}{fault}")
            for path, part in self.parts.items()
            for fault in part.faults
        ]

    def _place(self, path: Path) -> str:
        match path:
            case ("quantities", name, *rest):
                label = next(each.label for each in self.model.quantities if each.name == name)
                return f"{label}, source {int(rest[1]) + 1}. " if rest else f"{label}. "
            case ("terms", int(number)):
                return f"Further term {number + 1}. "
        return "Declared figures. " if path else ""

    def _rows(self, quantity: Quantity | None) -> Rows:
        group = f"{PREFIX}-{quantity.name if quantity else 'terms'}"
        pattern = re.compile(rf"{group}-([0-9]{{1,6}}|{NEW_ROW})-(?:name|figure)")
        filled = {
            found[1]
            for key, text in self.typed.items()
            if text.strip() and (found := pattern.fullmatch(key))
        }
        # The schema refuses too many rows, and the surplus is shown so that it can be removed.
        numbers = sorted(filled, key=lambda number: number.zfill(6))[: 2 * MOST_SOURCES]
        last = max((int(number) for number in numbers if number != NEW_ROW), default=-1)
        parts = [self._row(group, number, last + 1, quantity) for number in numbers]
        unit = self.typed.get(f"{group}-unit") if quantity else self.model.unit.symbol
        prefix = f"{group}-{NEW_ROW}"
        return Rows(parts, SourcePart(prefix, {f"{prefix}-unit": unit}, False, quantity), last + 2)

    def _row(self, group: str, number: str, free: int, quantity: Quantity | None) -> SourcePart:
        if number != NEW_ROW:
            return SourcePart(f"{group}-{number}", self.typed, self.judged, quantity)
        # Without scripts the empty row is filled in as it stands, and gets its number here.
        typed = {
            f"{group}-{free}-{name}": self.typed.get(f"{group}-{NEW_ROW}-{name}")
            for name in SourcePart.base_fields
        }
        return SourcePart(f"{group}-{free}", typed, self.judged, quantity)

    def _document(self) -> dict[str, Any]:
        document = {"format": FORMAT, "model": self.model.name, **self.head.entry()}
        document["quantities"] = {}
        for part, rows in self.quantities:
            sources = [row.entry() for row in rows.parts]
            entry = part.entry()
            for source in sources:
                if source.get("unit") == part.cleaned_data.get("unit"):
                    source.pop("unit", None)
            document["quantities"][part.quantity.name] = entry | {"sources": sources}
        if self.terms.parts:
            document["terms"] = [row.entry() for row in self.terms.parts]
        if declared := self.declared.entry():
            document["declared"] = declared
        return document

    def _judge(self) -> Budget | None:
        unread = [part for part in self.parts.values() if not part.is_valid()]
        try:
            budget = parse_budget(self._document())
        except InvalidInput as refusal:
            for problem in refusal.problems:
                part, name = self._holder(problem.path)
                if part is self.head and not name:
                    self._unplaced.append(problem)
                elif part not in unread:
                    part.add_error(name, problem.cause)
            return None
        if unread:
            return None
        for warning in warnings_of(budget):
            part, name = self._holder(warning.path)
            part.warnings.append(part.worded(name, warning.cause))
        return budget

    def _holder(self, path: Path) -> tuple[Part, str | None]:
        """The innermost part that holds a place of the document, and its field for it."""
        depth = max(depth for depth in range(len(path) + 1) if path[:depth] in self.parts)
        part = self.parts[path[:depth]]
        return part, part.field_at(path[depth:])
