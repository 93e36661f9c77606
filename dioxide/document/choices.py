"""What staff have said about how a log is read, in the form in which it is stored."""

from collections.abc import Collection
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from reading.choices import TIME_FORMATS, Choices
from reading.decoding import ENCODINGS
from reading.moments import Order
from reading.schema import Name, Strict, quote
from reading.units import KNOWN


def _one_of(known: Collection[str]) -> AfterValidator:
    def check(text: str) -> str:
        if text not in known:
            raise ValueError(f"{quote(text)} is none of {', '.join(known)}")
        return text

    return AfterValidator(check)


def _by_column(said: dict[str, str]) -> dict[str, str]:
    """In order, since PostgreSQL hands an object's keys back in an order of its own."""
    if not all(key.isascii() and key.isdecimal() and len(key) < 6 for key in said):
        raise ValueError("must have the columns' positions, from 0, as its keys")
    return dict(sorted(said.items(), key=lambda item: int(item[0])))


class LogChoices(Strict):
    """The answers to a preview's questions. Columns count from 0."""

    table: Annotated[int, Field(strict=True, ge=1, le=1000)] | None = None
    roles: Annotated[dict[Name, Name], AfterValidator(_by_column)] = {}
    units: Annotated[dict[Name, Annotated[Name, _one_of(KNOWN)]], AfterValidator(_by_column)] = {}
    decimal_mark: Literal[".", ","] | None = None
    date_order: Order | None = None
    time_format: Annotated[Name, _one_of(TIME_FORMATS)] | None = None
    interval: Annotated[float, Field(strict=True, ge=1e-6, le=1e6)] | None = None
    instrument: Name | None = None
    missing: Name | None = None
    encoding: Annotated[Name, _one_of(ENCODINGS)] | None = None

    @property
    def choices(self) -> Choices:
        """As the shared reader takes them."""
        return Choices.load(self.model_dump(exclude_defaults=True))


def stored_form(choices: Choices) -> dict[str, Any]:
    """Those of the reader's choices that apply to a log."""
    return {key: value for key, value in choices.dump().items() if key in LogChoices.model_fields}
