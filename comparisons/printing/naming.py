"""What the documents call the comparison, its standards and its dates."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime

from django.utils.dates import MONTHS

from analysis.outcome import FIRST_RULES, PRESENT_RULES
from analysis.rules.wording import listed as listed
from comparisons.document.dates import date_of
from comparisons.document.readings import moment_of
from comparisons.document.schema import (
    ROLE_NAMES,
    Document,
    Instrument,
    Linking,
    Participant,
    Role,
    Run,
)
from comparisons.document.verdicts import UNIT as UNIT
from comparisons.printing.imprint import imprint

COMPARISON = "BIPM.QM-K1"

_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")


@dataclass(frozen=True)
class Names:
    """The names that one comparison's documents use."""

    organiser: str
    acronym: str
    institute: str
    """The full name with the acronym after it."""
    linking: str
    """Likewise for the linking laboratory; empty without one."""
    standards: dict[Role, str]
    """Like "SRP20", for those that have a name."""
    titled: dict[Role, str]
    """Like "national standard SRP20", for every role."""
    month: str
    form: str
    """Like "BIPM.QM-K1-R1-NPL-22"."""


def names_of(document: Document, rules: str = PRESENT_RULES) -> Names:
    """The names for this document. The form's own name depends on the rule set."""
    acronym = document.participant.acronym
    instruments = document.instruments.by_role
    standards = {role: text for role, each in instruments.items() if (text := _standard(each))}
    day = date_of(document) or next(iter(days_of(document.runs)), None)
    year = f"-{day.year % 100:02}" if day else ""
    return Names(
        organiser=imprint().organiser,
        acronym=acronym,
        institute=_in_full(document.participant),
        linking=_in_full(document.linking) if document.linking else "",
        standards=standards,
        titled={r: f"{title} {standards.get(r, '')}".strip() for r, title in ROLE_NAMES.items()},
        month=written_period(day.isoformat()[:7]) if day else "",
        form=f"{COMPARISON}-{form_name(document, rules)}-{acronym}{year}",
    )


def _in_full(laboratory: Participant | Linking) -> str:
    name, acronym = laboratory.name, laboratory.acronym
    return f"{name} ({acronym})" if name and name != acronym else acronym


def form_name(document: Document, rules: str = PRESENT_RULES) -> str:
    """R1 for protocol A, R2 for protocol B, and R3 for a linked comparison."""
    if document.protocol == "A":
        return "R1"
    if rules == FIRST_RULES:
        # qmk1 1.0.0 took R3 to mean one leg, and what it issued keeps that name.
        return "R3" if bool(document.run("first")) != bool(document.run("second")) else "R2"
    return "R3" if document.linking else "R2"


def days_of(runs: Iterable[Run]) -> list[date]:
    """The days on which the runs are recorded to have begun or ended, in order."""
    moments = (text for run in runs for text in (run.began, run.ended))
    return sorted(date.fromisoformat(text[:10]) for text in moments if text)


def written_days(runs: Iterable[Run]) -> str:
    """Like "on 22 June 2022", or "from … to …"; empty where no run has a date."""
    if not (days := days_of(runs)):
        return ""
    first, last = (written_period(day.isoformat()) for day in (days[0], days[-1]))
    return f"on {first}" if first == last else f"from {first} to {last}"


def written_period(period: str) -> str:
    """2009, 2009-03 or 2009-03-17, with the month as a word."""
    year, *rest = period.split("-")
    month = [str(MONTHS[int(part)]) for part in rest[:1]]
    return " ".join([*(str(int(part)) for part in rest[1:]), *month, year])


def written_moment(text: str | None) -> str:
    """A day, or a day with its time and zone, as it is printed. Empty if there is none."""
    moment = moment_of(text)
    if isinstance(moment, datetime):
        return f"{moment:%Y-%m-%d %H:%M %Z}".rstrip()
    return moment.isoformat() if moment else ""


def ordinal(number: int) -> str:
    """In words for small numbers, and otherwise like "21st"."""
    if 1 <= number <= len(_ORDINALS):
        return _ORDINALS[number - 1]
    endings = {} if 11 <= number % 100 <= 13 else {1: "st", 2: "nd", 3: "rd"}
    return f"{number}{endings.get(number % 10, 'th')}"


def _standard(instrument: Instrument) -> str:
    kind, serial = instrument.type or "", instrument.serial or ""
    return serial if serial.startswith(kind) else f"{kind} {serial}".strip()
