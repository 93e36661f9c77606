"""A section of a released campaign as text, since its form could no longer be saved."""

from dataclasses import dataclass

from django import forms

from dioxide.pages.sections import Editor
from typesetting.numbers import MINUS


@dataclass(frozen=True)
class AsEntered:
    """A section's settings and table, to be read only."""

    facts: list[tuple[str, str]]
    """The label and the value of each setting that has one."""
    heads: list[forms.BoundField]
    rows: list[tuple[forms.BaseForm, list[str]]]


def as_entered(editor: Editor) -> AsEntered:
    """Without what was left empty. After a save that came too late, it has what was typed."""
    fields = editor.form.visible_fields() if editor.form else []
    facts = [(str(field.label), text) for field in fields if (text := _text(field))]
    rows = [row for row in editor.table or () if row.initial or row.has_changed()]
    names = [field.name for field in rows[0].visible_fields()] if rows else []
    filled = [name for name in names if name != "DELETE" and any(_text(row[name]) for row in rows)]
    heads = [rows[0][name] for name in filled]
    return AsEntered(facts, heads, [(row, [_text(row[name]) for name in filled]) for row in rows])


def _text(field: forms.BoundField) -> str:
    value = field.value()
    if isinstance(field.field, forms.BooleanField):
        return "Yes" if value else "No"
    text = "" if value is None else str(value)
    if isinstance(field.field, forms.ChoiceField):
        options = (option.data for option in field)
        return next((str(each["label"]) for each in options if str(each["value"]) == text), text)
    return MINUS + text[1:] if text.startswith("-") else text
