"""Comparisons and the instrument register: what each takes from the other."""

import uuid
from contextlib import suppress
from datetime import date
from functools import partial
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Q, QuerySet

from analysis.errors import AnalysisError
from comparisons import access, editing, following, results, storage
from comparisons.budgets import keep_for_calibration, only_for_calibration
from comparisons.document.evaluation import own_line
from comparisons.document.schema import FORMAT
from comparisons.models import Comparison, Stage, Standard
from comparisons.sections import PILOT_ROLES
from comparisons.sources import follow_source
from comparisons.stages import DRAFTS
from comparisons.storage import Data
from comparisons.trail import BUDGET_EDITED
from instruments import services
from instruments.budgets.schema import Budget
from instruments.budgets.templates import budget_name
from instruments.instrument_schema import InstrumentDetails
from instruments.models import BudgetVersion, Instrument
from jobs.models import Job
from jobs.queue import JobType
from participants.models import Institute, User
from reading.problems import InvalidInput, Problem
from reading.schema import parse
from records.audit import record
from records.changes import Change, Conflict

FOLLOWING = (*access.OPEN, Stage.SUBMITTED)
"""From Draft A on, a comparison takes over a change to its instruments only when staff say so."""


def described(instrument: Instrument) -> Data:
    """As a document names it."""
    details = {name: value for name, value in instrument.details.items() if value not in ("", None)}
    return {name: value for name, value in details.items() if value is not True}


def _usual(role: str, institute: Institute) -> Instrument | None:
    """The instrument of the latest comparison, or else the one that was registered last."""
    owner = {"owner__is_pilot": True} if role in PILOT_ROLES else {"owner": institute}
    known = Instrument.objects.filter(role=role, **owner)
    uses = Standard.objects.filter(instrument__in=known, role=role)
    if role in PILOT_ROLES:
        # An earlier run's reference need not be today's.
        uses = uses.filter(comparison__rests_on=None)
    used = uses.order_by("comparison_id").last()
    return used.instrument if used else known.order_by("pk").last()


def usual_transfer(comparison: Comparison) -> Instrument | None:
    """A linking laboratory that has no transfer standard uses its national one."""
    found = _usual("transfer", comparison.transfer_owner)
    return found or (_usual("national", comparison.linking) if comparison.linking else None)


@transaction.atomic
def start(
    institute: Institute,
    protocol: str,
    *,
    by: User,
    planned_for: date | None = None,
    with_contact: bool = True,
) -> Comparison:
    """An empty comparison, with what the registers know filled in.

    A participant who starts it becomes its contact, unless `with_contact` is false.
    """
    participant: Data = {name: getattr(institute, name) or None for name in ("name", "address")}
    country = institute.country.upper()
    participant |= {"acronym": institute.acronym, "country": country if len(country) == 2 else None}
    if with_contact and not by.is_staff:
        participant["contact"] = {"name": by.name or None, "email": by.email}
    data = {"format": FORMAT, "protocol": protocol, "participant": participant, "runs": []}
    comparison = editing.create(data, by=by, planned_for=planned_for)
    roles = ("reference", "check", "national", *(("transfer",) if protocol == "B" else ()))
    usual = {role: described(found) for role in roles if (found := _usual(role, institute))}
    editing.complete(comparison, lambda data: data.update(instruments=usual), by=None)
    return follow_register(comparison, by=None)


def switch_protocol(comparison: Comparison, data: Data, protocol: str) -> None:
    """An alteration for `editing.update`. The two protocols have only the annex in common."""
    if data["runs"]:
        cause = "cannot change while the comparison has a run; remove the runs first"
        raise InvalidInput(Problem("Protocol", cause, ("protocol",)))
    data["protocol"] = protocol
    instruments = data.setdefault("instruments", {})
    if protocol == "A":
        instruments.pop("transfer", None)
    elif usual := usual_transfer(comparison):
        instruments.setdefault("transfer", described(usual))


def correctable(comparison: Comparison, role: str) -> Instrument | None:
    """The role's instrument, if nothing but this comparison's open data depends on its entry."""
    instrument = Instrument.objects.filter(uses__comparison=comparison, uses__role=role).first()
    if instrument and instrument.uses.count() == 1:
        return None if instrument.budgets.filter(frozen=True).exists() else instrument
    return None


def correct(instrument: Instrument, typed: Data, *, by: User) -> Instrument | None:
    """Mend an entry. None where the names are another entry's, or the register refuses them."""
    try:
        details = parse(InstrumentDetails, instrument.details | typed, services.name_field)
        return services.edit(instrument, details, seen=None, by=by)
    except InvalidInput:
        return None


def rename_budgets(before: Instrument, after: Instrument, *, by: User) -> None:
    """A template names a budget after its instrument, and the report prints that name."""
    for version in after.budgets.filter(frozen=False, document__name=budget_name(before)):
        renamed = version.budget.model_copy(update={"name": budget_name(after)})
        with suppress(services.Frozen, Conflict, InvalidInput):
            services.edit_budget(version, renamed, seen=version.fingerprint, by=by)


@transaction.atomic
def follow_register(comparison: Comparison, *, by: User | None) -> Comparison:
    """Take over the acronyms, each standard's names and modifications, and the source's run."""
    comparison = storage.locked(comparison.pk)
    return take_over(comparison, by=by) if comparison.stage in FOLLOWING else comparison


@transaction.atomic
def take_over(comparison: Comparison, *, by: User | None) -> Comparison:
    """As `follow_register`, but also for a draft, which then needs a new revision."""
    comparison = storage.locked(comparison.pk)
    if comparison.closed:
        raise PermissionDenied("This comparison is closed, and keeps its names as they were.")

    def change(data: Data) -> None:
        following.take_institute(comparison, data)
        following.take_linking(comparison, data)
        # A draft's readings are known to the laboratories, so it must be recalled to follow.
        if comparison.stage in FOLLOWING:
            follow_source(comparison, data)
        following.take_instruments(comparison, data)

    return editing.complete(comparison, change, by=by)


@JobType
def follow_instrument(job: Job, instrument: int, stages: list[str], rescaled: bool = False) -> None:
    """Bring an instrument's changes in the register into its comparisons at these stages."""
    using = Comparison.objects.filter(standards__instrument=instrument, stage__in=stages)
    for pk in using.values_list("pk", flat=True):
        with transaction.atomic():
            comparison = storage.locked(pk)
            if comparison.stage not in stages:
                continue
            follow_register(comparison, by=None)
            if rescaled:
                change = partial(following.take_scales, comparison, only=instrument)
                editing.complete(comparison, change, by=None)


def on_instrument_changed(
    instrument: Instrument, by: User | None, rescaled: bool = False, **signal: Any
) -> None:
    """Once a comparison is submitted, it follows by itself only what staff change."""
    stages = list(FOLLOWING if by and by.is_staff else access.OPEN)
    # A job, since locking comparisons while the instrument is locked could meet a save head-on.
    if instrument.uses.filter(comparison__stage__in=stages).exists():
        key, title = f"follow:{uuid.uuid4()}", f"Update of the comparisons of {instrument}"
        follow_instrument.enqueue(
            key, title, instrument=instrument.pk, stages=stages, rescaled=rescaled
        )


def _comparisons_of(institute: int) -> QuerySet[Comparison]:
    return Comparison.objects.filter(Q(institute=institute) | Q(linking=institute))


@JobType
def follow_institute(job: Job, institute: int, before: dict[str, str], drafts: bool) -> None:
    """Bring an institute's new details into its open comparisons, and if asked into its drafts."""
    stages = [*FOLLOWING, *(DRAFTS if drafts else ())]
    for pk in _comparisons_of(institute).filter(stage__in=stages).values_list("pk", flat=True):
        with transaction.atomic():
            comparison = storage.locked(pk)
            if comparison.stage in stages:
                own = comparison.institute_id == institute
                take = following.take_institute if own else following.take_linking
                change = partial(take, comparison, before=before)
                editing.complete(comparison, change, by=None)


def on_institute_changed(institute: Institute, before: Institute, **signal: Any) -> None:
    """A draft follows only a new name, since it then needs a new revision and a new acceptance."""
    if _comparisons_of(institute.pk).filter(stage__in=(*FOLLOWING, *DRAFTS)).exists():
        follow_institute.enqueue(
            f"follow:{uuid.uuid4()}",
            f"Update of the comparisons of {institute}",
            institute=institute.pk,
            before={key: getattr(before, key) for key in following.INSTITUTE_DETAILS},
            drafts=(before.acronym, before.name) != (institute.acronym, institute.name),
        )


def on_budget_changed(
    version: BudgetVersion, by: User, before: Budget | None = None, **signal: Any
) -> None:
    """Record a budget's edit in each comparison that uses it, and have those analysed again.

    If a participant edits a version that the pilot's calibration also uses, the calibration keeps
    the earlier values.
    """
    if not by.is_staff and only_for_calibration().filter(pk=version.pk).exists():
        cause = (
            "only the pilot's calibration uses this version, so only the pilot's staff can change "
            "it. For your own runs, add a new version"
        )
        raise InvalidInput(Problem(str(version), cause))
    using = Comparison.objects.filter(runs__series__budget=version)
    # All are locked before the instrument is, as in a save.
    comparisons = [storage.locked(pk) for pk in sorted(set(using.values_list("pk", flat=True)))]
    for comparison in comparisons:
        changed = [Change(str(version), "", "")]
        kept = before and not by.is_staff and keep_for_calibration(comparison, version, before)
        if kept:
            changed.append(Change("The calibration keeps the earlier values", "", str(kept)))
        record(comparison, BUDGET_EDITED, changed, by=by)
        results.refresh(comparison)


def transfer_record(instrument: Instrument, user: User) -> dict[str, Any]:
    """What a transfer standard's runs against the national standard say of its uncertainty."""
    deviations: list[float] = []
    slopes: list[float] = []
    runs = 0
    # Against a neighbour's standard, a slope says nothing of this one's reproducibility.
    using = access.comparisons_for(user).filter(standards__instrument=instrument, linking=None)
    for comparison in using.exclude(stage=Stage.WITHDRAWN).order_by("pk"):
        document = storage.load(comparison)
        for run in (document.run("first"), document.run("second")):
            if not (run and run.transfer):
                continue
            runs += 1
            deviations += (s for s in run.transfer.s or () if s is not None)
            with suppress(InvalidInput, AnalysisError):
                slopes.append(own_line(document, run).slope)
    return {"runs": runs, "largest_s": max(deviations, default=None), "slopes": slopes}
