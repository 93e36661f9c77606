"""The shape of an instrument, of its series of readings, and of their conditions."""

import re
from datetime import datetime
from typing import Annotated

from pydantic import AfterValidator, Field

from instruments.instrument_schema import Modification
from reading.limits import MOST_POINTS
from reading.schema import Count, Flag, Name, Number, Strict, Text, quote

BY_KEY = AfterValidator(lambda entries: dict(sorted(entries.items())))
"""PostgreSQL does not keep the order of an object's keys, so no output may depend on it."""


def _moment(text: str) -> str:
    try:
        if not re.match(r"[12]\d{3}-\d\d-\d\d($|[T ])", text):
            raise ValueError
        datetime.fromisoformat(text)
    except ValueError:
        raise ValueError(f"{quote(text)} is not a date and time like 2022-06-22T01:54") from None
    return text


Moment = Annotated[Name, AfterValidator(_moment)]
"""The laboratory's own clock time, kept as written."""

Column = Annotated[list[Number | None], Field(max_length=MOST_POINTS)]

Range = Annotated[list[Number | None], Field(min_length=2, max_length=2)]


class Terms(Strict):
    """u = sqrt(absolute² + (relative·x)²)."""

    absolute: Number | None = None
    relative: Number | None = None


class Series(Strict):
    """One instrument in one run. Its `u` is typed, from terms, or else from the budget."""

    x: Column
    s: Column | None = None
    u: Column | None = None
    uncertainty: Terms | None = None
    alpha: Number | None = None
    alpha_from_budget: Flag | None = None
    """True where the owner has said that, unless `alpha` is given, the budget's holds."""
    budget: Name | None = None
    """A key of the document's `budgets`."""
    absorption_coefficient: Number | None = None
    """Where absent, that of the instrument."""
    checks: Text | None = None
    """Checks and adjustments made on the instrument for this run."""


class Generator(Strict):
    """The ozone generator."""

    manufacturer: Name | None = None
    type: Name | None = None
    serial: Name | None = None


class Conditions(Strict):
    """The conditions of the measurement. All are optional."""

    generator: Generator | None = None
    room_temperature_c: Range | None = None
    room_pressure_hpa: Range | None = None
    zero_air: Text | None = None
    reference_flow_l_min: Number | None = None
    sample_flow_l_min: Number | None = None
    stabilisation_h: Number | None = None
    acquisition_s: Number | None = None
    averaging_s: Number | None = None
    conditioning_h: Number | None = None
    conditioning_nmol_mol: Number | None = None
    repeated_continuously: Flag | None = None
    between_repeats_nmol_mol: Number | None = None
    repeats: Count | None = None
    data_files: Text | None = None
    wording: Annotated[dict[Name, Name], BY_KEY] | None = None
    """The laboratory's own words for a value, by its key: {"stabilisation_h": "> 8 hours"}."""


class Instrument(Strict):
    """An instrument, as a document describes it."""

    manufacturer: Name | None = None
    type: Name | None = None
    serial: Name | None = None
    absorption_coefficient: Number | None = None
    """In 1/(atm cm)."""
    uv_photometer: Flag | None = None
    """False for a standard that does not rest on the ozone cross-section."""
    modifications: Annotated[list[Modification], Field(max_length=100)] | None = None
    budget_note: Text | None = None
    """The form's "Uncertainty budgets (description or reference)"."""


class Contact(Strict):
    """Whom to ask about the work."""

    name: Name | None = None
    email: Name | None = None
    telephone: Name | None = None
