"""Entering, correcting and removing results that are known only as printed. Staff only."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from django.db import transaction
from django.db.models import QuerySet

from comparisons.history.entries import CHECK, FIGURES, LEGS, Entry, name_figure, validate
from comparisons.history.matching import printed_as
from comparisons.history.models import Check, LegResult, Participation
from comparisons.history.recording import lock_history, supersede_printed
from participants import actions
from participants.access import require_staff
from participants.institutes import find, find_or_register
from participants.models import Institute, User
from reading.problems import InvalidInput, Problem
from records.audit import Action, record
from records.changes import Change, Conflict, changes, fingerprint
from records.files import safe_name
from records.folding import fold
from typesetting import numbers

ENTERED = Action("printed.entered", "Entered as printed")
IMPORTED = Action("printed.imported", "Imported printed results from {}")
CORRECTED = Action("printed.corrected", "Corrected")
REMOVED = Action("printed.removed", "Removed")


@dataclass
class Tally:
    """What became of some entries."""

    added: int = 0
    completed: int = 0
    known: int = 0
    registered: list[str] = field(default_factory=list)
    """The institutes that were new."""


def printed_entries() -> QuerySet[Participation]:
    """The participations that have no comparison in this installation."""
    return Participation.objects.filter(comparison=None)


def entry_of(row: Participation) -> Entry:
    """A stored participation, in the form in which it was entered."""
    names = {number: name for name, number in LEGS.items()}
    parts = {
        names[leg.number]: {k: value for k in FIGURES if (value := getattr(leg, k)) is not None}
        for leg in row.legs.all()
    }
    if check := Check.objects.filter(printed=row).first():
        parts[CHECK] = {"slope": check.slope, "u_slope": check.u_slope}
    return Entry(row.institute.acronym, row.date, row.source, parts, row.synthetic)


def token(entry: Entry) -> str:
    """What a form carries so that a late save is noticed."""
    return fingerprint(_audited(entry))


def import_action(file: str) -> Action:
    """What the audit trail calls an import."""
    return IMPORTED.naming(safe_name(file)[:150])


@transaction.atomic
def enter(entries: Sequence[Entry], *, by: User, file: str = "") -> Tally:
    """All of them, or none. One that is already there gains only the figures that it lacks."""
    require_staff(by)
    tally, touched = Tally(), set()
    problems: list[Problem] = []
    action = import_action(file) if file else ENTERED
    # Always in the same order, so that two imports cannot each wait for the other's lock.
    for entry in sorted(entries, key=lambda entry: fold(entry.institute)):
        try:
            validate(entry)
            touched.add(institute := _institute(entry, tally, by))
            lock_history(institute.pk)
            _enter(entry, institute, tally, action, by)
        except InvalidInput as refusal:
            problems += refusal.problems
    if problems:
        raise InvalidInput(*problems)
    for institute in touched:
        supersede_printed(institute.pk)
    return tally


def _institute(entry: Entry, tally: Tally, by: User) -> Institute:
    known = find(entry.institute)
    institute = find_or_register(entry.institute, entry.name, entry.country)
    if not known:
        record(institute, actions.INSTITUTE_REGISTERED_BY_RESULT, by=by)
        tally.registered.append(institute.acronym)
    return institute


def _enter(entry: Entry, institute: Institute, tally: Tally, action: str, by: User) -> None:
    entry = replace(entry, institute=institute.acronym)
    if row := printed_entries().filter(institute=institute, date=entry.month).first():
        stored = entry_of(row)
        if _save(row, stored, _merged(stored, entry), action, by):
            tally.completed += 1
        else:
            tally.known += 1
        return
    _save(row := Participation(institute=institute), None, entry, action, by)
    # It is kept beside a recomputed one, so that the order in which both arrive cannot matter.
    recomputed = institute.participations.exclude(comparison=None).filter(superseded_by=None)
    near = (each for each in recomputed if entry.month.isoformat() in each.months)
    if any(row in printed_as(institute.pk, e.months, e.legs.count(), e.synthetic) for e in near):
        tally.known += 1
    else:
        tally.added += 1


def _merged(stored: Entry, new: Entry) -> Entry:
    advice = "to change that, correct the entry on record"
    if stored.legs.keys() != new.legs.keys():
        legs = "two legs" if len(stored.legs) == 2 else "one leg, without a number"
        raise InvalidInput(Problem(str(new), f"is on record with {legs}; {advice}"))
    if stored.synthetic != new.synthetic:
        kind = "synthetic" if stored.synthetic else "real"
        raise InvalidInput(Problem(str(new), f"is on record as {kind} data; {advice}"))
    parts, problems = {part: dict(figures) for part, figures in stored.parts.items()}, []
    for part, figures in new.parts.items():
        for key, value in figures.items():
            if (old := parts.setdefault(part, {}).setdefault(key, value)) != value:
                cause = f"is {numbers.plain(value)}, but {numbers.plain(old)} is on record"
                problems.append(Problem(f"{new}, {name_figure(part, key)}", f"{cause}; {advice}"))
    if problems:
        raise InvalidInput(*problems)
    merged = replace(stored, parts=parts)
    if _audited(merged) != _audited(stored) and new.source not in stored.source:
        merged = replace(merged, source=f"{stored.source}; {new.source}")
    return merged


@transaction.atomic
def correct(row: Participation, entry: Entry, *, by: User, seen: str | None = None) -> None:
    """Raises `Conflict` where the token `seen` is stale."""
    require_staff(by)
    validate(entry)
    institute = _institute(entry, Tally(), by)
    row = _locked(row, institute)
    stored, entry = entry_of(row), replace(entry, institute=institute.acronym)
    if seen not in (None, token(stored)) and token(entry) != token(stored):
        raise Conflict(_changes(stored, entry))
    if printed_entries().filter(institute=institute, date=entry.month).exclude(pk=row.pk).exists():
        raise InvalidInput(Problem(str(entry), "is already on record; correct that entry instead"))
    row.institute = institute
    _save(row, stored, entry, CORRECTED, by)
    supersede_printed(institute.pk)


@transaction.atomic
def remove(row: Participation, *, by: User) -> None:
    """The audit trail keeps every value."""
    require_staff(by)
    row = _locked(row, row.institute)
    record(row, REMOVED, _changes(entry_of(row), None), by=by)
    row.delete()


def _locked(row: Participation, institute: Institute) -> Participation:
    for pk in sorted({row.institute_id, institute.pk}):
        lock_history(pk)
    if not (present := printed_entries().filter(pk=row.pk).first()):
        raise InvalidInput(Problem(str(row), "is not a printed entry, or has been removed"))
    return present


def _save(row: Participation, before: Entry | None, entry: Entry, action: str, by: User) -> bool:
    """Whether anything changed."""
    if not (changed := _changes(before, entry)):
        return False
    row.date, row.source, row.synthetic = entry.month, entry.source, entry.synthetic
    row.save()
    if before:
        row.legs.all().delete()
        Check.objects.filter(printed=row).delete()
    LegResult.objects.bulk_create(
        LegResult(participation=row, number=LEGS[name], date=entry.month, **figures)
        for name, figures in entry.legs.items()
    )
    if check := entry.parts.get(CHECK):
        Check.objects.create(
            printed=row, date=row.date, month=row.date, synthetic=row.synthetic, **check
        )
    record(row, action, changed, by=by)
    return True


def _audited(entry: Entry | None) -> dict[str, object]:
    if entry is None:
        return {}
    return {
        "institute": entry.institute,
        "month": f"{entry.month:%Y-%m}",
        "source": entry.source,
        "synthetic": entry.synthetic or None,
        "legs": 2 if len(entry.legs) == 2 else None,
        **{
            name_figure(part, key): value
            for part, figures in entry.parts.items()
            for key, value in figures.items()
        },
    }


def _changes(before: Entry | None, after: Entry | None) -> list[Change]:
    return changes(_audited(before), _audited(after), lambda path: f"{after or before}, {path[0]}")
