"""What each step takes. It is read from the step's function, so a new step needs nothing here."""

import functools
import inspect
import re
import typing
from datetime import date
from types import UnionType
from typing import Annotated, Any

from pydantic import BeforeValidator, create_model

from comparisons.review import steps
from comparisons.stages import STEPS
from reading.schema import Count, Flag, Strict, Text, quote


def _day(value: object) -> date:
    try:
        if isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", value):
            return date.fromisoformat(value)
    except ValueError:
        pass
    raise ValueError(f"{quote(value)} is not a date like 2026-03-31")


Day = Annotated[date, BeforeValidator(_day)]
_CHECKED: dict[object, Any] = {str: Text, int: Count, bool: Flag, date: Day}


def _checked(annotation: Any) -> Any:
    """The type with the limits that hold for every value from outside."""
    origin, inner = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is UnionType:
        return _checked(inner[0]) | None
    if inner:
        return list[_checked(inner[0])]  # type: ignore[misc]
    return _CHECKED[annotation]


def _fields(name: str) -> dict[str, tuple[Any, Any]]:
    parameters = list(inspect.signature(getattr(steps, name)).parameters.values())[1:]
    return {
        each.name: (_checked(each.annotation), ... if each.default is each.empty else each.default)
        for each in parameters
        if each.name != "by"
    }


@functools.cache
def arguments_of(name: str) -> type[Strict]:
    """The model against which the request for this step is checked."""
    fields: dict[str, Any] = _fields(name)
    return create_model(f"ArgumentsOf_{name}", __base__=Strict, **fields)


_ALL: dict[str, Any] = {
    key: (annotation, None) for name in STEPS for key, (annotation, _) in _fields(name).items()
}
StepArguments = create_model(
    "StepArguments",
    __base__=Strict,
    __doc__="Those of all steps. The status names the ones that each step takes.",
    **_ALL,
)
