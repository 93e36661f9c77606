"""The runs that a comparison can rest on, and what it takes from one. Nothing here writes a row.

A *source* is a comparison with a run of its own against the reference. What is taken from it is
always an issued revision, never its working data, so the standard's owner has seen every reading.
"""

from dataclasses import dataclass

from django.db.models import Q, QuerySet

from comparisons.document.dates import date_of
from comparisons.document.readings import coefficient_of
from comparisons.document.schema import FORMAT, Document, Role
from comparisons.models import Comparison, Revision, Run, Stage, Standard
from comparisons.printing.content import CitedLink
from comparisons.sections import PILOT_ROLES, differences, drop_unused_budgets, put_run, runs_in
from comparisons.storage import Data, add_budget, load
from instruments.models import Instrument
from reading.problems import Problem
from records.changes import Change

_OF_THE_DAY = ("absorption_coefficient", "uv_photometer", "budget_note")
"""What a run says of the pilot's standards. Their names and modifications follow the register."""


@dataclass(frozen=True)
class Offer:
    """A run with the reference that another comparison could take as its calibration."""

    source: Comparison
    standard: Instrument
    day: str

    def __str__(self) -> str:
        run = "direct run" if self.source.protocol == "A" else "calibration"
        stage = "Final" if self.source.publication_id else self.source.get_stage_display()
        owner = self.source.transfer_owner
        return f"{owner}, {self.standard}: {run} of {self.day} ({self.source}, {stage})"


def sources() -> QuerySet[Comparison]:
    """Comparisons that have reached Draft A, stand on a run of their own, and are not withdrawn."""
    known = Q(stage__in=(Stage.DRAFT_A, Stage.DRAFT_B)) | Q(publication__isnull=False)
    return Comparison.objects.filter(known, rests_on=None).exclude(stage=Stage.WITHDRAWN)


def offers() -> list[Offer]:
    """By the standard's owner, and then the newest first."""
    runs = Run.objects.filter(comparison__in=sources(), slot__in=("direct", "calibration"))
    days = dict(runs.values_list("comparison", "details__began"))
    measured = Q(comparison__protocol="A", role="national")
    measured |= Q(comparison__protocol="B", role="transfer")
    standards = Standard.objects.filter(measured, comparison__in=sources()).select_related(
        "instrument", "comparison__institute", "comparison__linking"
    )
    found = [
        Offer(row.comparison, row.instrument, str(days[row.comparison_id])[:10])
        for row in standards.defer("comparison__header", "comparison__prose")
        if row.instrument and days.get(row.comparison_id)
    ]
    found.sort(key=lambda offer: offer.day, reverse=True)
    return sorted(found, key=lambda offer: offer.source.transfer_owner.key)


def standing_revision(source: Comparison) -> Revision | None:
    """The published one, also while it is being corrected. Before that, the latest draft."""
    return source.publication.revision if source.publication else source.latest_revision


def measured_role(source: Comparison | Document) -> Role:
    """That of the standard which stood beside the reference."""
    return "national" if source.protocol == "A" else "transfer"


def instruments_of(source: Comparison) -> dict[str, Instrument]:
    """Its entries of the register, by the roles that they have in a comparison that rests on it."""
    roles = {measured_role(source): "transfer", **{role: role for role in PILOT_ROLES}}
    rows = source.standards.filter(role__in=roles).select_related("instrument")
    return {roles[row.role]: row.instrument for row in rows if row.instrument}  # type: ignore[index]


def take_run(source: Document, data: Data) -> None:
    """Make the source's run with the reference the calibration of `data`."""
    given, role = source.dump(), measured_role(source)
    run = source.run("direct") or source.run("calibration")
    if run is None or role not in run.series:
        return
    calibration: Data = run.dump() | {"kind": "calibration"}
    transfer = calibration["transfer"] = calibration.pop(role)
    # The standard may have moved to another scale since, and these readings stay on theirs.
    if coefficient := coefficient_of(source, role, run.series[role]):
        transfer["absorption_coefficient"] = coefficient
    if role == "national":
        # A transfer standard has no covariance terms (B 8, 9): its scale error cancels.
        transfer["alpha"] = 0.0
        transfer.pop("alpha_from_budget", None)
    _put_calibration(data, calibration, given.get("budgets", {}))
    instruments = data.setdefault("instruments", {})
    for pilots in PILOT_ROLES:
        if details := given["instruments"].get(pilots):
            entry = instruments.setdefault(pilots, details)
            entry.update({key: details.get(key) for key in _OF_THE_DAY})
    if source.synthetic:
        data["synthetic"] = True


def _put_calibration(data: Data, calibration: Data, budgets: Data) -> None:
    before, held = runs_in(data).get("calibration", {}), data.get("budgets") or {}
    put_run(data, "calibration", None)
    drop_unused_budgets(data)
    for role in ("transfer", *PILOT_ROLES):
        if key := calibration.get(role, {}).get("budget"):
            # A budget that has not changed keeps the key that it was given here.
            kept = before.get(role, {}).get("budget")
            name = kept if kept and held.get(kept) == budgets[key] else key
            calibration[role]["budget"] = add_budget(data, name, budgets[key])
    put_run(data, "calibration", calibration)


def follow_source(comparison: Comparison, data: Data) -> None:
    """An alteration for `editing.complete`."""
    if comparison.rests_on and (revision := standing_revision(comparison.rests_on)):
        take_run(revision.result.inputs, data)


def changes_from(source: Document, document: Document) -> list[Change]:
    """What would change in `document` if it took the source's run."""
    take_run(source, data := document.dump())
    return differences(document.dump(), Document.model_validate(data).dump())


def run_differs(before: Revision, after: Revision) -> bool:
    """Whether a correction of a source touches what others take from it."""
    data = {"format": FORMAT, "protocol": "B", "participant": {"acronym": "any"}, "runs": []}
    take_run(before.result.inputs, data)
    return bool(changes_from(after.result.inputs, Document.model_validate(data)))


def missed_changes(comparison: Comparison, document: Document) -> list[Change]:
    """What the source has corrected, and `document` lacks."""
    revision = comparison.rests_on and standing_revision(comparison.rests_on)
    return changes_from(revision.result.inputs, document) if revision else []


def link_problems(comparison: Comparison, document: Document) -> list[Problem]:
    """Why its report must wait for the source. For staff only, since they name the source."""
    if not (source := comparison.rests_on):
        return []
    if not source.publication_id and source.stage == Stage.WITHDRAWN:
        cause = (
            f"{source} is withdrawn, so there will be no report of it to cite. Reinstate it, or "
            "under Link choose another run, or none, which keeps the readings here"
        )
    elif not source.publication_id:
        cause = (
            f"{source} has no final report yet. This report prints its readings and cites it, so "
            "publish that one first, or choose another run under Link"
        )
    elif missed_changes(comparison, document):
        way = "recall the draft" if comparison.released else "take the change over under Review"
        cause = f"the run has been corrected in {source}; {way}"
    elif source.correction and changes_from(load(source), document):
        cause = f"the run is being corrected in {source}; finish or cancel that correction first"
    else:
        return []
    return [Problem("Link", cause)]


def citation(comparison: Comparison) -> CitedLink | None:
    """The final report that the comparison rests on."""
    if not (comparison.rests_on and (publication := comparison.rests_on.publication)):
        return None
    document = publication.revision.result.inputs
    return CitedLink(
        acronym=document.participant.acronym,
        month=f"{date_of(document) or publication.approved_on:%Y-%m}",
        run="direct" if document.protocol == "A" else "calibration",
        revision=publication.revision.number,
        approved_on=publication.approved_on,
        source=document.source or "",
    )
