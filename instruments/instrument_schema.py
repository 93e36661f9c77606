"""What the register accepts, from a form and from the API alike."""

import re
from datetime import date
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from reading.schema import Flag, Name, Number, Strict, Text, quote


def _period(text: str) -> str:
    try:
        if not re.fullmatch(r"[0-9]{4}(-[0-9]{2}){0,2}", text):
            raise ValueError
        date.fromisoformat(f"{text}-01-01"[:10])
    except ValueError:
        raise ValueError(f"{quote(text)} is not a date like 2009, 2009-03 or 2009-03-17") from None
    return text


Period = Annotated[Name, AfterValidator(_period)]
"""A year, a month or a day."""

COEFFICIENTS = (100, 1000)
"""Wide enough for any scale, and narrow enough to catch a cross-section or another unit."""

Coefficient = Annotated[Number, Field(ge=COEFFICIENTS[0], le=COEFFICIENTS[1])]


class Modification(Strict):
    """A change to an instrument that may affect its readings."""

    date: Period
    description: Text


class InstrumentDetails(Strict):
    manufacturer: Name = ""
    type: Name = ""
    serial: Name
    absorption_coefficient: Coefficient | None = None
    """In 1/(atm cm)."""
    uv_photometer: Flag = True


class NewInstrument(InstrumentDetails):
    role: Literal["national", "transfer", "reference", "check"]
    owner: Name | None = None
    """An institute's acronym. Where absent, the user's own institute, or the pilot."""
