"""Reading campaigns. Staff see all; an owner sees its own cylinders, once they are released."""

from dataclasses import dataclass, replace
from typing import Any

from django.conf import settings
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from dioxide.characterisation.document import Characterisation as Cited
from dioxide.document.content import Content, Owner
from dioxide.document.outcome import Outcome
from dioxide.document.schema import Document, gas_key
from dioxide.models import KIND, Campaign, Characterisation, Cylinder, Log, Release, Result
from jobs.models import Job
from participants.access import require_staff, visible
from participants.models import Institute, User
from records import results
from records.kinds import KINDS, WHOLE


@dataclass(frozen=True)
class Shown:
    """A result, cut down to what one reader may see. Pages, reports and the API show only this."""

    document: Document
    outcome: Outcome
    logs: dict[str, dict[str, Any]]
    input_hash: str
    software: str
    current: bool
    """Whether it follows from the present inputs."""
    release: Release | None
    owner: Institute | None
    """The institute that it was cut down for."""
    content: Content | None = None

    @property
    def copy(self) -> str:
        """Which of a release's PDFs this is."""
        return str(self.owner.pk) if self.owner else WHOLE

    @property
    def addressee(self) -> Owner | None:
        """The owner, by the names that it had at the release."""
        return self.content.owners.get(self.copy) if self.content else None

    @property
    def complete(self) -> bool:
        """Whether the result is that of the present inputs, and lacks no part."""
        return self.current and not self.outcome.obstacles


def campaigns_for(user: User) -> QuerySet[Campaign]:
    """The campaigns that this user may open."""
    campaigns = Campaign.objects.select_related("release")
    if user.is_staff:
        return campaigns
    own = visible(Cylinder.objects.all(), user, "owner").values("campaign")
    return campaigns.filter(release__isnull=False, pk__in=own)


def campaign_or_404(user: User, pk: int) -> Campaign:
    """One that the user may not open is answered as one that does not exist."""
    return get_object_or_404(campaigns_for(user), pk=pk)


def campaign_for_staff(user: User, pk: int) -> Campaign:
    """An owner is refused with 403, and anyone else with 404."""
    campaign = campaign_or_404(user, pk)
    require_staff(user)
    return campaign


def logs_of(campaign: Campaign) -> dict[str, Log]:
    """The logs by their kinds. Their bytes are not fetched."""
    logs = campaign.logs.select_related("file").defer("file__content").order_by("kind")
    return {log.kind: log for log in logs}


def log_or_404(campaign: Campaign, kind: str) -> Log:
    return get_object_or_404(campaign.logs.select_related("file"), kind=kind)


def inputs_of(campaign: Campaign) -> dict[str, Any]:
    """All that a result depends on. Its fingerprint is the input hash."""
    cylinders = [
        cylinder.fields | {"owner": cylinder.owner.acronym}
        for cylinder in campaign.cylinders.select_related("owner")
    ]
    logs = {
        kind: {
            "name": log.file.name,
            "sha256": log.file.sha256,
            "column": log.column,
            "decimal": log.decimal,
        }
        # Only where there are any, so that the inputs of older results keep their hash.
        | ({"choices": log.choices} if log.choices else {})
        | ({"reader": log.reader} if log.reader > 1 else {})
        for kind, log in logs_of(campaign).items()
    }
    # Through the schema, since PostgreSQL hands the number 1e15 back as a whole number.
    document = Document.model_validate(campaign.fields | {"cylinders": cylinders})
    inputs = {"document": document.model_dump(mode="json"), "logs": logs}
    if document.characterisation:
        cited = Characterisation.objects.get(pk=document.characterisation).fields
        inputs["characterisation"] = Cited.model_validate(cited).model_dump(mode="json")
    return inputs


def job_key(campaign: Campaign, input_hash: str) -> str:
    """The key of the job that analyses these inputs."""
    return results.job_key(KINDS[KIND], campaign.pk, input_hash)


def job_of(campaign: Campaign) -> Job | None:
    """The job from which the campaign's result is awaited."""
    return results.awaited(KINDS[KIND], campaign)


def current_result(campaign: Campaign) -> Result | None:
    """The result of the present inputs, if there is one."""
    return results.current(KINDS[KIND], campaign)


def working_content(campaign: Campaign, reason: str = "") -> Content:
    """What a release would freeze if it were made now."""
    owners = {str(o.pk): Owner(acronym=o.acronym, name=o.name) for o in owners_of(campaign)}
    return Content(organiser=settings.ORGANISER, owners=owners, reason=reason)


def shown_to(user: User, campaign: Campaign, owner: Institute | None = None) -> Shown | None:
    """The current result, or else the latest. Staff may ask for it as one `owner` will see it."""
    release = campaign.release
    if not user.is_staff:
        owner = user.institute
        if owner is None or release is None:
            return None
    if release:
        if owner and owner.pk not in release.owners:
            return None
        return shown_in(release, str(owner.pk) if owner else WHOLE)
    current = current_result(campaign)
    if (result := current or campaign.results.order_by("pk").last()) is None:
        return None
    shown = _whole(result, working_content(campaign), None, current=current is not None)
    if owner is None:
        return shown
    owners = owner_ids(campaign)
    return _cut_down(shown, owner, owners) if shown.complete and owner.pk in owners else None


def shown_in(release: Release, copy: str) -> Shown:
    """A release, in force or not: the whole of it, or an owner's copy."""
    shown = _whole(release.result, release.printed, release, current=True)
    if copy == WHOLE:
        return shown
    return _cut_down(shown, Institute.objects.get(pk=copy), release.owners)


def _whole(result: Result, content: Content, release: Release | None, *, current: bool) -> Shown:
    return Shown(
        document=result.document,
        outcome=result.analysis,
        # PostgreSQL hands an object's keys back in an order of its own.
        logs=dict(sorted(result.inputs["logs"].items())),
        input_hash=result.input_hash,
        software=result.software,
        current=current,
        release=release,
        owner=None,
        content=content,
    )


def _cut_down(shown: Shown, owner: Institute, owners: list[int]) -> Shown:
    own = [number for number, pk in enumerate(owners) if pk == owner.pk]
    cylinders = [shown.document.cylinders[number] for number in own]
    gases = {gas_key(gas.name) for gas in (*shown.document.mixtures, *cylinders)}
    spectra = [each for each in shown.document.spectra if gas_key(each.gas) in gases]
    # A file's name may tell of another owner's cylinder.
    unnamed = [each.model_copy(update={"file": ""}) for each in spectra]
    document = shown.document.model_copy(
        update={"cylinders": cylinders, "steps": [], "spectra": unnamed}
    )
    return replace(shown, document=document, outcome=shown.outcome.only(own), logs={}, owner=owner)


def owner_ids(campaign: Campaign) -> list[int]:
    return list(campaign.cylinders.values_list("owner", flat=True))


def owners_of(campaign: Campaign) -> QuerySet[Institute]:
    """The institutes that own a cylinder in the campaign."""
    return Institute.objects.filter(pk__in=campaign.cylinders.values("owner"))
