"""A preview, laid out for its page."""

from dataclasses import dataclass
from typing import Any

from django.forms import BoundField

from comparisons.document.readings import is_filled
from comparisons.document.schema import ROLE_NAMES, ROLE_SYMBOLS, RUN_NAMES
from comparisons.importing.columns import form_options, options
from comparisons.importing.forms import AnswersForm, pack
from comparisons.importing.preview import Preview
from comparisons.sections import roles_of, runs_in
from reading.choices import Choices
from reading.preview.runs import lines_of
from reading.preview.sketch import Sketch
from typesetting.columns import aligned as aligned
from typesetting.numbers import fraction


@dataclass(frozen=True)
class Readings:
    """One run's readings, as a table of the preview."""

    title: str
    groups: list[tuple[str, int]]
    """Each standard's name, and how many columns it has."""
    heads: list[tuple[str, str]]
    """Quantity and symbol."""
    rows: list[list[str]]


def page_of(preview: Preview, form: AnswersForm) -> dict[str, Any]:
    """The context of the preview's template."""
    source = preview.table
    context: dict[str, Any] = {
        "preview": preview,
        "carried": pack(preview.file),
        "questions": _questions(preview, form),
        "readings": _readings(preview),
    }
    if source and source.mapping:
        lines = lines_of(source.mapping.layout, preview.answers.choices)
        context["sketch"] = Sketch(lines, options(source.editable))
    context["form_sketches"] = [
        Sketch(
            lines_of(layout, preview.answers.form_tables.get(number, Choices())),
            form_options(),
            f"t{number}-",
            f"The table in {layout.block.place}",
        )
        for number, layout in enumerate(preview.form_tables, 1)
    ]
    if source and source.repeats:
        # Left empty, the default stays the last complete repeat when the mapping changes.
        numbers = [(line.number, f"Repeat {line.number}") for line in source.repeats.lines]
        form.fields["repeat"].widget.choices = [("", "The last complete repeat"), *numbers]
        context["repeat_field"] = form["repeat"]
    return context


def _questions(preview: Preview, form: AnswersForm) -> list[BoundField]:
    """Only those that this file raises."""
    source, target, names = preview.table, preview.target, []
    if source and not target.slot:
        names.append("slot")
        runs = [(slot, RUN_NAMES[slot]) for slot in target.open_slots]
        form.fields["slot"].widget.choices = _current_first(runs, source.slot)
    if source and len(source.tables) > 1:
        names.append("table")
        places = [(n, f"{n}: {table.block.place}") for n, table in enumerate(source.tables, 1)]
        form.fields["table"].widget.choices = _current_first(places, source.number)
    if preview.acronym or any(problem.path == ("acronym",) for problem in preview.problems):
        names.append("acronym")
        form.fields["acronym"].widget.attrs["placeholder"] = preview.acronym
    if preview.asks_date_order:
        names.append("date_order")
    if source or preview.kind == "form":
        names += ["unit", "decimal_mark"]
        raised = {problem.path[0] for problem in preview.problems if problem.path}
        names += [n for n in ("coverage_factor", "missing") if n in raised or form[n].value()]
        names += ["encoding"] * bool(preview.encoding)
    if source and source.mapping and (instruments := source.mapping.layout.instruments):
        names.append("instrument")
        listed = [(name, name) for name in instruments]
        form.fields["instrument"].widget.choices = [("", "All, side by side"), *listed]
    return [form[name] for name in names]


def _current_first(choices: list[tuple[Any, str]], current: object) -> list[tuple[Any, str]]:
    """A list shows its first entry until the user picks one."""
    first = [choice for choice in choices if choice[0] == current] or [("", "Choose…")]
    return first + [choice for choice in choices if choice[0] != current]


def _readings(preview: Preview) -> list[Readings]:
    tables = []
    averaged = preview.table and preview.table.table and preview.table.table.raw
    show = (lambda column: [*map(fraction, column)]) if averaged else aligned
    for slot, run in runs_in(preview.part).items() if preview.part else ():
        given = {
            role: keys
            for role in roles_of(slot)
            if (keys := [key for key in "xsu" if is_filled(run.get(role, {}).get(key))])
        }
        columns = [show(run[role][key]) for role, keys in given.items() for key in keys]
        if given:
            tables.append(
                Readings(
                    RUN_NAMES[slot],
                    [(ROLE_NAMES[role].capitalize(), len(keys)) for role, keys in given.items()],
                    [(key, ROLE_SYMBOLS[role]) for role, keys in given.items() for key in keys],
                    [list(row) for row in zip(aligned(run["nominal"]), *columns, strict=True)],
                )
            )
    return tables
