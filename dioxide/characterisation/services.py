"""Reading and changing characterisations, which is for staff. Each change is recorded."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from dioxide import actions, evidence
from dioxide.additions import Addition
from dioxide.characterisation.document import parse_characterisation
from dioxide.characterisation.kind import inputs_of
from dioxide.document.validation import name_place
from dioxide.models import CHARACTERISATION, Campaign, Characterisation, CharacterisationResult
from dioxide.tasks import request_analysis
from jobs.models import Job
from participants.access import require_staff
from participants.models import User
from records import audit, results
from records.changes import Conflict, changes, fingerprint
from records.kinds import KINDS


@dataclass(frozen=True)
class Standing:
    """A characterisation's result, and the job that is to bring a newer one."""

    job: Job | None
    result: CharacterisationResult | None
    """The current one, or else the latest."""
    current: bool


def characterisation_or_404(user: User, pk: int) -> Characterisation:
    """Anyone but staff is refused, whether it exists or not."""
    require_staff(user)
    return get_object_or_404(Characterisation, pk=pk)


def standing_of(work: Characterisation) -> Standing:
    """Where the analysis of this characterisation stands."""
    # In this order, a job that ends in between leaves a page waiting, never stale for good.
    job = results.awaited(KINDS[CHARACTERISATION], work)
    current = results.current(KINDS[CHARACTERISATION], work)
    return Standing(job, current or work.results.order_by("pk").last(), current is not None)


def citing(work: Characterisation) -> QuerySet[Campaign]:
    """The campaigns that name this characterisation."""
    return Campaign.objects.filter(fields__characterisation=work.pk)


def version_of(work: Characterisation) -> str:
    """The fingerprint by which a late save is noticed."""
    return fingerprint(inputs_of(work))


@transaction.atomic
def create(data: object, *, by: User) -> Characterisation:
    """Store a new characterisation, and record its first values in the audit trail."""
    require_staff(by)
    work = Characterisation()
    _store(work, data)
    entered = changes(None, work.fields, name_place)
    audit.record(work, actions.CHARACTERISATION_CREATED, entered, by=by)
    return work


@transaction.atomic
def update(
    work: Characterisation,
    parts: Mapping[str, Any],
    *,
    by: User,
    seen: str | None = None,
    addition: Addition | None = None,
) -> None:
    """Replace top-level `parts`. Open campaigns follow, and released ones keep what they had."""
    require_staff(by)
    work.refresh_from_db(from_queryset=Characterisation.objects.select_for_update(no_key=True))
    before = inputs_of(work)["document"]
    data = before | dict(parts)
    if addition:
        evidence.keep(addition.name, addition.content)
        data = addition.applied_to(data)
    if seen is not None and seen != version_of(work):
        late = parse_characterisation(data).model_dump(mode="json")
        # The same save twice, as from a double click, is no conflict.
        if differences := changes(before, late, name_place):
            raise Conflict(differences)
    _store(work, data)
    changed = changes(before, work.fields, name_place)
    audit.record(work, actions.CHARACTERISATION_CHANGED, changed, by=by)
    for campaign in citing(work).filter(release=None):
        request_analysis(campaign)


def _store(work: Characterisation, data: object) -> None:
    document = parse_characterisation(data)
    evidence.require_kept("series", document.series)
    work.fields = document.model_dump(mode="json")
    work.save()
    results.request(KINDS[CHARACTERISATION], work)
