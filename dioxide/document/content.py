"""What a campaign's report prints beyond its result. A release freezes one of these."""

from pydantic import field_validator

from reading.schema import Strict


class Owner(Strict):
    """A cylinder's owner, as it was called at the time."""

    acronym: str
    name: str


class Content(Strict):
    """The names and reasons that a report prints."""

    organiser: str
    owners: dict[str, Owner]
    """By the institute's id."""
    reason: str = ""
    """Why the results were released in spite of what was found in the balance log."""

    @field_validator("owners")
    @classmethod
    def _in_order(cls, owners: dict[str, Owner]) -> dict[str, Owner]:
        """PostgreSQL and SQLite hand an object's keys back in different orders."""
        return dict(sorted(owners.items(), key=lambda item: (len(item[0]), item[0])))
