"""The one way in which a comparison's data change, whatever the door.

Each change is validated, checked against who may make it, audited, stored, and analysed.
"""

from collections.abc import Callable, Mapping
from datetime import date
from functools import partial

from django.core.exceptions import PermissionDenied
from django.db import transaction

from comparisons import access, budgets, following, journey, results, storage
from comparisons.document.schema import Document
from comparisons.document.validation import parse_document
from comparisons.models import Attachment, Comparison, Series, Side, Stage
from comparisons.parties import owner_of
from comparisons.sections import (
    KINDS,
    by_section,
    differences,
    drop_unused_budgets,
    name_section_place,
    section_path,
    side_of,
)
from comparisons.stages import advance
from comparisons.storage import Data
from comparisons.trail import CONTACT_CHANGED, DATA_CHANGED, FILE_ATTACHED, RUN_TAKEN, STARTED
from instruments.models import Instrument
from instruments.services import freeze
from participants.institutes import find_or_register, is_called
from participants.models import Institute, User
from reading.problems import InvalidInput, Path, Problem
from reading.schema import quote
from records.audit import Action, record
from records.changes import Change, Conflict, differing, fingerprint
from records.files import store

Alteration = Callable[[Data], None]
"""Changes a document's JSON in place."""

DETAILS = "details"
"""For `token`: all of a document that is not a run."""
EVERYTHING = "everything"


@transaction.atomic
def create(document: Document | Data, *, by: User, planned_for: date | None = None) -> Comparison:
    """A new comparison, which may have gaps. With a date it is a planned one."""
    document = parse_document(document.dump() if isinstance(document, Document) else document)
    institute = _institute(document, by)
    document = _spelt_as(document, "participant", institute.acronym)
    linking = _linking(document, institute) if by.is_staff else None
    document = _spelt_as(document, "linking", linking.acronym) if linking else document
    comparison = Comparison.objects.create(
        institute=institute,
        linking=linking,
        protocol=document.protocol,
        planned_for=planned_for,
        stage=Stage.PLANNED if planned_for else Stage.ENTRY,
    )
    changed = list(differing(None, by_section(document.dump())))
    _require_right(comparison, by, [path for path, _, _ in changed], document)
    record(comparison, STARTED, by=by)
    _write(comparison, document, changed, by)
    return comparison


def _institute(document: Document, by: User) -> Institute:
    given = document.participant
    if by.is_staff or by.institute is None:
        return find_or_register(given.acronym, given.name or "", given.country or "")
    if not is_called(by.institute, given.acronym):
        raise PermissionDenied(
            f"Participant, acronym: you can enter comparisons for {by.institute}, "
            f"but this one is for {quote(given.acronym)}."
        )
    return by.institute


def _linking(document: Document, participant: Institute) -> Institute | None:
    if not (given := document.linking):
        return None
    linking = find_or_register(given.acronym, given.name or "", given.country or "")
    if linking == participant:
        place, path = "Linking, acronym", ("linking", "acronym")
        raise InvalidInput(Problem(place, "is that of the participant itself", path))
    return linking


def _spelt_as(document: Document, laboratory: str, acronym: str) -> Document:
    """`laboratory` is the key "participant" or "linking"."""
    named = getattr(document, laboratory).model_copy(update={"acronym": acronym})
    return document.model_copy(update={laboratory: named})


def token(document: Document, part: str = EVERYTHING) -> str:
    """What a form carries so that a late save is noticed. `part` is a slot, or `DETAILS`.

    `document` is the one that the form shows, from `access.document_for`.
    """
    sections = by_section(document.dump())
    if part == DETAILS:
        sections = {key: value for key, value in sections.items() if key not in KINDS}
    return f"{part}:{fingerprint(sections.get(part) if part in KINDS else sections)}"


@transaction.atomic
def update(
    comparison: Comparison, change: Alteration, *, by: User, seen: str | None = None
) -> Comparison:
    """Raises `InvalidInput`, `PermissionDenied`, or `Conflict` where the token `seen` is stale."""
    comparison = storage.locked(comparison.pk)
    stored = storage.load(comparison)
    data = stored.dump()
    change(data)
    document = _validated(comparison, stored, data, by)
    acronym = document.participant.acronym
    if acronym != stored.participant.acronym and is_called(comparison.institute, acronym):
        # Another spelling, or a file from before the institute was renamed.
        document = _spelt_as(document, "participant", stored.participant.acronym)
    given = document.linking
    if given and stored.linking and is_called(comparison.transfer_owner, given.acronym):
        document = _spelt_as(document, "linking", stored.linking.acronym)
    changed = list(differing(by_section(stored.dump()), by_section(document.dump())))
    if not changed:
        return comparison
    _require_right(comparison, by, [path for path, _, _ in changed], document)
    if seen is not None:
        shown = access.shown_to(comparison, by, stored)
        if seen != token(shown, seen.partition(":")[0]):
            raise Conflict(differences(stored.dump(), document.dump()))
    if document.participant.acronym != stored.participant.acronym:
        cause = "cannot change; start a new comparison for another institute"
        raise InvalidInput(Problem("Participant, acronym", cause, ("participant", "acronym")))
    if any(path == ("linking", "acronym") for path, _, _ in changed):
        cause = "cannot change here; the pilot's staff choose the linking laboratory under Link"
        raise InvalidInput(Problem("Linking, acronym", cause, ("linking", "acronym")))
    if comparison.stage == Stage.PLANNED and any(path[0] in KINDS for path, _, _ in changed):
        advance("begin", comparison, by)
    journey.guard_return(comparison, stored, document, by)
    _write(comparison, document, changed, by)
    if begun := comparison.shipped.keys() & document.slots.keys():
        comparison = complete(comparison, partial(journey.take_shipping_days, comparison), by=by)
        if "first" in begun:
            # From now on the run alone has the day, so that emptying it there empties it.
            del comparison.shipped["first"]
            comparison.save(update_fields=["shipped"])
    if following.last_day(document.dump()) != following.last_day(stored.dump()):
        return complete(comparison, partial(following.take_modifications, comparison), by=by)
    return comparison


@transaction.atomic
def complete(
    comparison: Comparison,
    change: Alteration,
    *,
    by: User | None,
    known: Mapping[str, Instrument] | None = None,
) -> Comparison:
    """A change that follows from the record, and so needs nobody's right to the comparison.

    `known` is as for `storage.save`.
    """
    comparison = storage.locked(comparison.pk)
    stored = storage.load(comparison)
    change(data := stored.dump())
    document = Document.model_validate(data)
    if changed := list(differing(by_section(stored.dump()), by_section(document.dump()))):
        _write(comparison, document, changed, by, known)
    return comparison


def _validated(comparison: Comparison, stored: Document, data: Data, by: User) -> Document:
    drop_unused_budgets(data)
    try:
        return parse_document(data)
    except InvalidInput as refusal:
        problems = new_problems(refusal, stored)
    if not problems:
        return Document.model_validate(data)
    if access.sees_everything(comparison, by):
        raise InvalidInput(*problems)
    own = [p for p in problems if side_of(section_path(data, p.path)) == Side.PARTICIPANT]
    # The other messages may quote the reference's readings.
    cause = "this does not fit what the pilot has entered; keep the number of points, or ask them"
    raise InvalidInput(*own or [Problem("The pilot's readings", cause)])


def new_problems(refusal: InvalidInput, stored: Document) -> list[Problem]:
    """An edited budget can leave a fault behind, which must not block work on other parts."""
    # It is known by its words, since its path shifts when a run is added or removed.
    known = set(map(str, faults_of(stored)))
    return [problem for problem in refusal.problems if str(problem) not in known]


def faults_of(document: Document) -> tuple[Problem, ...]:
    """What would be refused if this document came in as a file."""
    try:
        parse_document(document.dump())
    except InvalidInput as refusal:
        return refusal.problems
    return ()


def _require_right(comparison: Comparison, by: User, paths: list[Path], after: Document) -> None:
    sides = access.editable_sides(comparison, by)
    for path in paths:
        if side_of(path) in sides:
            if not _goes_with_the_readings(path, paths, after):
                _require_ownership(comparison, by, path)
            continue
        if side_of(path) == Side.PILOT and not by.is_staff:
            # Naming no more than the part keeps this from confirming a guess at a reading.
            place = name_section_place(path[: 1 if side_of(path[:1]) == Side.PILOT else 2])
            raise PermissionDenied(f"{place}: the pilot's staff enter this part, so leave it out.")
        raise PermissionDenied(
            f"These data are locked at the stage “{comparison.get_stage_display()}”. "
            "They open again when the pilot sends the comparison back."
        )


def _goes_with_the_readings(path: Path, paths: list[Path], after: Document) -> bool:
    """Either laboratory may remove a leg, or replace readings and so end the u typed for them."""
    if path[0] not in ("first", "second"):
        return False
    if not (run := after.run(str(path[0]))):
        return True
    if path[2:3] != ("u",) or run.dump().get(str(path[1]), {}).get("u"):
        return False
    return any(other[:3] == (*path[:2], "x") for other in paths)


def _require_ownership(comparison: Comparison, by: User, path: Path) -> None:
    place = name_section_place(path[:3])
    if access.is_from_source(comparison, path):
        source = f" of {comparison.rests_on}" if by.is_staff else ""
        raise PermissionDenied(
            f"{place}: this is taken from the earlier run{source}, and can be corrected only there."
        )
    if access.is_others(comparison, by, path):
        raise PermissionDenied(
            f"{place}: {owner_of(comparison, path)} enters this, so leave it out."
        )


def _write(
    comparison: Comparison,
    document: Document,
    changed: list[tuple[Path, str, str]],
    by: User | None,
    known: Mapping[str, Instrument] | None = None,
) -> None:
    pilots: set[int] = set()
    if document.protocol == "B" and by and not by.is_staff:
        # Were a leg to share the pilot's budget, the participant could then edit it.
        for instrument in comparison.transfer_owner.instruments.all():
            pilots |= budgets.not_for_home(instrument)
    storage.save(comparison, document, by=by, known=known, not_for_home=pilots)
    for action in (*DATA_CHANGED.values(), CONTACT_CHANGED, RUN_TAKEN):
        own = (each for each in changed if _action(comparison, each[0]).code == action.code)
        record(comparison, action, (Change(name_section_place(p), a, b) for p, a, b in own), by=by)
    if comparison.stage not in access.OPEN:
        freeze_budgets(comparison, by=by)
    results.refresh(comparison)
    journey.follow(comparison, by)


def _action(comparison: Comparison, path: Path) -> Action:
    """Under which the trail has a change, which decides who reads it."""
    if path[:2] == ("participant", "contact"):
        return CONTACT_CHANGED
    return RUN_TAKEN if access.is_from_source(comparison, path) else DATA_CHANGED[side_of(path)]


def freeze_budgets(comparison: Comparison, *, by: User | None) -> None:
    """Close the budget versions that the comparison uses against further edits."""
    series = Series.objects.filter(run__comparison=comparison, budget__isnull=False)
    freeze(series.values_list("budget", flat=True), by=by)


@transaction.atomic
def attach(
    comparison: Comparison,
    slot: str,
    name: str,
    content: bytes,
    *,
    by: User,
    details: Data | None = None,
) -> Attachment:
    """Keep a file as evidence for a run, or with an empty `slot` for the whole comparison."""
    comparison = storage.locked(comparison.pk)
    side = Side.PILOT if by.is_staff else Side.PARTICIPANT
    if side not in access.editable_sides(comparison, by):
        raise PermissionDenied("The data are locked, so no file can be added.")
    file = store(name, content)
    record(comparison, FILE_ATTACHED[side], [Change(file.name, "", file.sha256)], by=by)
    return comparison.attachments.create(
        slot=slot, file=file, side=side, details=details or {}, by=by
    )
