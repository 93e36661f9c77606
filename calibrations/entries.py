"""What a laboratory enters, from a form and from the API alike."""

from typing import Annotated

from pydantic import AfterValidator, Field

from calibrations.document.schema import Country, Day, Months, OwnLimits, Work
from instruments.instrument_schema import Coefficient
from instruments.series.schema import Contact
from reading.schema import Count, Flag, Name, Strict, Text

Id = Annotated[int, Field(strict=True, ge=1, le=2**62)]


def _said(text: str) -> str:
    if not text.strip():
        raise ValueError("is missing")
    return text.strip()


Said = Annotated[Text, AfterValidator(_said)]


class CalibrationEntry(Work):
    """One calibration. It names its two instruments by their ids."""

    standard: Id
    """One of the laboratory's instruments in the register."""
    instrument: Id
    """One of its customers' instruments."""
    standard_coefficient: Coefficient | None = None
    """The absorption coefficient that it was set to. A new calibration takes the register's."""
    instrument_coefficient: Coefficient | None = None
    traceability_statement: Text | None = None
    """For a standard that has neither a final BIPM.QM-K1 result nor a certificate here."""


class LaboratorySettings(Strict):
    """How a laboratory's certificates are headed, numbered and judged."""

    name: Name | None = None
    """On certificates. Like the address and the country, it is the institute's where absent."""
    address: Text | None = None
    country: Country | None = None
    contact: Contact | None = None
    accreditation: Text | None = None
    cipm_mra: Text | None = None
    prefix: Annotated[Name, Field(max_length=40)] | None = None
    """Of a certificate's number. "{year}" stands for the year of issue."""
    first_number: Annotated[Count, Field(ge=1)] = 1
    second_person: Flag = False
    usual_months: Months = 12
    """After which an instrument falls due, where neither the customer nor a profile says."""
    comparison_months: Months = 96
    """After which a key comparison no longer vouches for a standard."""
    limits: OwnLimits | None = None


class PhotometerEntry(Strict):
    """Either a customer's instrument, or with `registered` alone one of the laboratory's own."""

    customer: Id | None = None
    registered: Id | None = None
    manufacturer: Name | None = None
    type: Name | None = None
    serial: Name | None = None
    absorption_coefficient: Coefficient | None = None
    field_standard: Flag = False
    retired: Flag = False
    """It no longer falls due."""


class FailureEntry(Strict):
    """A time in which a standard was faulty."""

    since: Day
    until: Day | None = None
    reason: Said


class Approval(Strict):
    """The approval of one result."""

    input_hash: Name
    """That of the result which was reviewed."""


class Explanation(Strict):
    reason: Said


class FindingExplanation(Explanation):
    """Why a certificate can be issued despite a finding."""

    finding: Name
    """Its key."""


class DoubtExplanation(Explanation):
    """Why an issued certificate stands despite a doubt."""

    doubt: Name
    """Its key."""
