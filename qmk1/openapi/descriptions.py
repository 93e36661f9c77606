"""Gives every field of the schema its description, and every number its unit.

They come from fields.txt, or else from the field's own `help_text` or attribute docstring. This is
done only when the schema is asked for, so no command pays for it at its start.
"""

import ast
import dataclasses
import functools
import inspect
import sys
import textwrap
from collections.abc import Iterator
from fnmatch import fnmatchcase
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import BaseModel

Schema = dict[str, Any]

_PACKAGES = ("analysis", "calibrations", "comparisons", "dioxide", "instruments", "participants")
_UNCERTAINTIES = {
    "u_": "The standard uncertainty of `{}`.",
    "U_": "The expanded uncertainty of `{}` (k = 2).",
}


class Meaning(NamedTuple):
    """What one field is, and its unit."""

    unit: str
    text: str


@functools.cache
def _table() -> dict[str, list[tuple[list[str], Meaning]]]:
    """By a field's name: the components that a row is for, and what it says."""
    rows: dict[str, list[tuple[list[str], Meaning]]] = {}
    components: list[str] = []
    for line in Path(__file__).with_name("fields.txt").read_text(encoding="utf-8").splitlines():
        if line.startswith("["):
            components = line.strip("[]").split()
        elif line and not line.startswith("#"):
            name, unit, text = (cell.strip() for cell in line.split("|"))
            rows.setdefault(name, []).append((components, Meaning(unit, text)))
    return rows


def _listed(component: str, name: str) -> tuple[Meaning | None, bool]:
    """The first row that names the component, or else the first that fits; and which it was."""
    rows = _table().get(name, [])
    for patterns, meaning in rows:
        if component in patterns:
            return meaning, True
    for patterns, meaning in rows:
        if any(fnmatchcase(component, pattern) for pattern in patterns):
            return meaning, False
    return None, False


def _models() -> Iterator[tuple[type, set[str]]]:
    """Our pydantic models and dataclasses, with their fields."""
    for name, module in list(sys.modules.items()):
        if name.partition(".")[0] not in _PACKAGES:
            continue
        for each in list(vars(module).values()):
            if not (isinstance(each, type) and each.__module__ == name):
                continue
            if issubclass(each, BaseModel):
                yield each, set(each.model_fields)
            elif dataclasses.is_dataclass(each):
                yield each, {field.name for field in dataclasses.fields(each)}


@functools.cache
def _docstrings(model: type) -> dict[str, str]:
    """The text that stands under each attribute, in the class or in one of its bases."""
    found: dict[str, str] = {}
    for base in reversed(model.__mro__):
        if base.__module__.partition(".")[0] not in _PACKAGES:
            continue
        try:
            definition = ast.parse(textwrap.dedent(inspect.getsource(base))).body[0]
        except OSError:
            # A class that a function has built has no source.
            continue
        for pair in pairwise(getattr(definition, "body", [])):
            match pair:
                case (
                    ast.AnnAssign(target=ast.Name(id=name)),
                    ast.Expr(value=ast.Constant(value=str(text))),
                ):
                    found[name] = " ".join(text.split())
    return found


def _describe(component: str, fields: dict[str, Schema], docstrings: dict[str, str]) -> None:
    def meaning_of(name: str) -> Meaning:
        listed, by_name = _listed(component, name)
        own = fields.get(name, {}).get("description") or docstrings.get(name, "")
        if listed and (by_name or not own):
            return listed
        if name[:2] in _UNCERTAINTIES and (of := meaning_of(name[2:])).unit:
            return Meaning(of.unit, _UNCERTAINTIES[name[:2]].format(name[2:]))
        return Meaning(listed.unit if listed else "", own)

    for name, (unit, text) in {name: meaning_of(name) for name in fields}.items():
        if unit:
            text += " A pure number." if unit == "1" else f" Unit: {unit}."
            fields[name]["x-unit"] = unit
        if text:
            fields[name]["description"] = text


def add_descriptions(result: Schema, **context: object) -> Schema:
    """A postprocessing hook of drf-spectacular."""
    models = list(_models())
    for component, schema in result["components"]["schemas"].items():
        fields = schema.get("properties", {})
        # Pydantic gives a component its class's name as the title, whatever its prefix.
        alike = (m for m, keys in models if m.__name__ == schema.get("title") and keys == {*fields})
        model = next(alike, None)
        _describe(component, fields, _docstrings(model) if model else {})
    for route in result["paths"].values():
        for operation in route.values():
            parameters = operation.get("parameters", [])
            bare = {each["name"]: each for each in parameters if not each.get("description")}
            ids = {name: f"The {name[:-3]}'s number." for name in bare if name.endswith("_id")}
            _describe("Parameter", bare, ids)
    return result
