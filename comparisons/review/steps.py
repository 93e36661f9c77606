"""One function for each step of `stages.STEPS`, with what must hold for it."""

from dataclasses import asdict
from datetime import date
from functools import partial

from django.db import transaction
from django.utils import timezone
from pydantic import RootModel

from analysis.outcome import PRESENT_RULES
from comparisons import following, linking, planning, results, storage
from comparisons.amendments import unagreed_changes
from comparisons.conversation import announce, required_text
from comparisons.document.schema import Document
from comparisons.editing import complete, freeze_budgets
from comparisons.findings import count_open
from comparisons.history.recording import record_check, record_publication, set_aside
from comparisons.models import (
    KIND,
    Acceptance,
    Comparison,
    LinkingAcceptance,
    Publication,
    Revision,
    Side,
    Stage,
)
from comparisons.parties import confirmed_by, is_linking, laboratories_mark, yet_to_accept
from comparisons.register import FOLLOWING, follow_register
from comparisons.review import corrections, reviewers
from comparisons.review.readiness import missing_data, unfit_for_report
from comparisons.review.revisions import unissued_changes, working_content
from comparisons.review.rule_changes import RECALL
from comparisons.sources import missed_changes, run_differs
from comparisons.stages import DRAFTS, advance, enter, has_accepted, has_confirmed
from comparisons.trail import STAGE_CHANGED
from comparisons.twins import published_twin, twins_of
from participants.models import User
from reading.problems import InvalidInput, Problem
from reading.schema import Name, parse
from records import issuing
from records.audit import record
from records.changes import Change, fingerprint
from records.days import is_future
from records.kinds import KINDS

CHECK_REQUEST = (
    "Please check your entries for numerical errors, correct any that you find, and submit them "
    "again. Under the CIPM MRA the pilot may not say more about the result before Draft A."
)
"""Fixed, so that neither the size nor the sign of an anomaly can slip in."""
SOURCE_CORRECTED = (
    "The run with the reference that this comparison rests on has been corrected. The draft is "
    "recalled, and a new one will follow."
)
CONFIRMED = "Confirmed the data"
_ACCEPTED_ALREADY = Problem(
    "Ask for changes",
    "you have accepted this revision; send a comment, and the pilot can issue a new one",
)


def obstacles(name: str, comparison: Comparison) -> list[Problem]:
    """What keeps a step from being taken now, beyond the stage and who asks."""
    if name == "submit":
        return missing_data(storage.load(comparison), Side.PARTICIPANT)
    if name == "withdraw" and comparison.publication_id and not published_twin(comparison):
        return [Problem("Withdraw", "a published comparison can be corrected, but not withdrawn")]
    if name == "cancel_correction" and not comparison.publication_id:
        return [Problem("Cancel the correction", "no final report is being corrected")]
    if name == "record_agreement" and not unagreed_changes(comparison):
        return [Problem("Changed values", "there are none that lack the committee's agreement")]
    if name == "request_changes" and has_accepted(comparison):
        # The acceptance would stand all the same, and Draft B could follow against the request.
        return [_ACCEPTED_ALREADY]
    if name not in ("issue_draft_a", "issue_draft_b", "publish"):
        return []
    document = storage.load(comparison)
    problems = unfit_for_report(comparison, document)
    if name == "issue_draft_a":
        problems += _unfit_for_revision(comparison, document)
    if problems:
        return problems
    revision = comparison.latest_revision
    if revision is None or not comparison.released:
        return []
    changed = unissued_changes(comparison, revision)
    if name == "issue_draft_a":
        if revision.result.analysis.rules != PRESENT_RULES:
            return [Problem("Rules", f"a new revision needs the present rules; {RECALL}")]
        return (
            [] if changed else [Problem(str(revision), "nothing has changed since it was issued")]
        )
    if changed:
        return [Problem(str(revision), "the report has changed since; issue a new revision")]
    awaited = (
        lab if comparison.linking else "the participant" for lab in yet_to_accept(comparison)
    )
    return [Problem(str(revision), f"{name} has not accepted it yet") for name in awaited]


def _unfit_for_revision(comparison: Comparison, document: Document) -> list[Problem]:
    problems = []
    if results.awaits_upgrade(comparison):
        problems.append(Problem("Result", "it is being computed again, since qmk1 was upgraded"))
    if unagreed_changes(comparison):
        cause = "the participant has seen the results, so record the committee's agreement first"
        problems.append(Problem("Changed values", cause))
    if following.missed_modifications(comparison, document):
        cause = "the register has more of them; under Review, take over the register's changes"
        problems.append(Problem("Modifications", cause))
    return problems


def _enter(name: str, comparison: Comparison, by: User) -> Comparison:
    comparison = enter(name, comparison, by)
    if problems := obstacles(name, comparison):
        raise InvalidInput(*problems)
    # Every step from Draft B leads away from it.
    reviewers.close(comparison)
    return comparison


def _latest(comparison: Comparison, number: int | None) -> Revision:
    revision = comparison.latest_revision
    assert revision, "the stage is one that a revision leads to"
    if number not in (None, revision.number):
        cause = f"it has been replaced by revision {revision.number}; please read that one"
        raise InvalidInput(Problem(f"Revision {number}", cause))
    return revision


@transaction.atomic
def begin(comparison: Comparison, *, by: User) -> None:
    """Open a planned comparison for data entry."""
    advance("begin", _enter("begin", comparison, by), by)


@transaction.atomic
def submit(comparison: Comparison, *, by: User) -> None:
    """Hand the participant's data to the pilot, and lock them.

    Of a linked comparison's two laboratories, the first only confirms them, and the second submits.
    """
    if not _needs_the_other(Comparison.objects.get(pk=comparison.pk), by):
        # Budgets before the comparison: the order in which an edit of a budget takes its locks.
        freeze_budgets(comparison, by=by)
    comparison = _enter("submit", comparison, by)
    if _needs_the_other(comparison, by):
        _confirm(comparison, by)
        return
    advance("submit", comparison, by)
    freeze_budgets(comparison, by=by)
    results.refresh(follow_register(comparison, by=by))


def _needs_the_other(comparison: Comparison, by: User) -> bool:
    if by.is_staff or not comparison.linking_id:
        return False
    return confirmed_by(comparison) in (None, by.institute)


def _confirm(comparison: Comparison, by: User) -> None:
    if has_confirmed(comparison, by):
        return
    comparison.confirmation = {"institute": by.institute_id, "mark": laboratories_mark(comparison)}
    comparison.save(update_fields=["confirmation"])
    event, stage = f"{CONFIRMED} for {by.institute}", comparison.get_stage_display()
    record(comparison, STAGE_CHANGED, [Change(event, stage, stage)], by=by)
    text = "They go to the pilot once the other laboratory has confirmed them too."
    announce(comparison, event, text, by=by, code="confirm")


@transaction.atomic
def send_back(comparison: Comparison, text: str, *, by: User) -> None:
    """Return the comparison to the participant, saying what is to be mended."""
    _return("send_back", comparison, text, by)


@transaction.atomic
def request_check(comparison: Comparison, *, by: User) -> None:
    """Ask the participant to check the data. The wording is fixed, so it gives no result away."""
    _return("request_check", comparison, CHECK_REQUEST, by)


def _return(name: str, comparison: Comparison, text: str, by: User) -> None:
    comparison = _enter(name, comparison, by)
    comparison.returns.create(document=storage.load(comparison).without_contact().dump())
    advance(name, comparison, by, required_text(text, "Comment"))
    _open_again(comparison, by)


def _open_again(comparison: Comparison, by: User) -> None:
    """Catch up with what the registers and the software have become meanwhile."""
    results.refresh(follow_register(comparison, by=by))


@transaction.atomic
def record_agreement(
    comparison: Comparison,
    text: str,
    agreed_on: date,
    reference: str,
    *,
    by: User,
    seen: str | None = None,
) -> None:
    """`text` is the reason, and `seen` the fingerprint of the changes that staff were shown."""
    comparison = _enter("record_agreement", comparison, by)
    revision, changed = _latest(comparison, None), unagreed_changes(comparison)
    if seen not in (None, fingerprint(changed)):
        raise InvalidInput(Problem("Changed values", "they have changed again; read them first"))
    if is_future(agreed_on):
        raise InvalidInput(Problem("Date of the agreement", "lies in the future"))
    if agreed_on < (issued_on := timezone.localdate(revision.created)):
        cause = f"lies before that of revision {revision.number}, {issued_on}"
        raise InvalidInput(Problem("Date of the agreement", cause))
    agreement = revision.agreements.create(
        changes=[asdict(change) for change in changed],
        reason=required_text(text, "Reason"),
        agreed_on=agreed_on,
        reference=_reference(reference, "Reference of the agreement"),
        by=by,
    )
    told = f"Agreed on {agreed_on.isoformat()}: {agreement.reference}\n\n{agreement.reason}"
    advance("record_agreement", comparison, by, told)


def _reference(text: str, name: str) -> str:
    return parse(RootModel[Name], required_text(text, name), lambda path: name).root


def issue_draft_a(comparison: Comparison, *, by: User) -> None:
    """Fix the result and the text as the next revision, and release it to the participant."""
    # Outside the transaction, so that a refusal leaves the analysis that it waits for queued.
    if by.is_staff:
        results.catch_up(Comparison.objects.get(pk=comparison.pk))
    with transaction.atomic():
        _issue_draft_a(_enter("issue_draft_a", comparison, by), by)


def _issue_draft_a(comparison: Comparison, by: User) -> None:
    number = issuing.next_number(KINDS[KIND], comparison)
    issue = {"stage": "draft_a", "revision": number, "issued": timezone.localdate()}
    content = working_content(comparison).model_copy(update=issue).model_dump(mode="json")
    assert comparison.result, "unfit_for_report has seen a current result"
    comparison.revisions.create(number=number, result=comparison.result, content=content)
    advance("issue_draft_a", comparison, by, detail=f"revision {number}")
    if not comparison.publication_id:
        _pass_on(comparison, by)


def _pass_on(source: Comparison, by: User, *, corrected: bool = False) -> None:
    """Bring a source's new revision to the comparisons that rest on its run.

    A source is always locked before them. `corrected` says that its published run has changed.
    """
    for pk in source.dependants.order_by("pk").values_list("pk", flat=True):
        comparison = storage.locked(pk)
        if comparison.stage in DRAFTS and missed_changes(comparison, storage.load(comparison)):
            reviewers.close(comparison)
            advance("recall", comparison, by, SOURCE_CORRECTED)
        if comparison.stage in FOLLOWING:
            linking.follow(comparison, by=by)
            results.refresh(storage.locked(pk))
        if corrected and comparison.publication_id:
            linking.flag(comparison, by=by)


@transaction.atomic
def accept(comparison: Comparison, revision: int, *, by: User) -> None:
    """`revision` is the number of the one that the participant has read."""
    comparison = _enter("accept", comparison, by)
    latest = _latest(comparison, revision)
    if not has_accepted(comparison, by):
        kind = LinkingAcceptance if is_linking(comparison, by) else Acceptance
        kind.objects.create(revision=latest, by=by)
        whose = f", for {by.institute}" if comparison.linking_id else ""
        advance("accept", comparison, by, detail=f"revision {revision}{whose}")


@transaction.atomic
def request_changes(comparison: Comparison, text: str, *, by: User) -> None:
    """Answer Draft A with a request. A laboratory that has accepted it can no longer do so."""
    comparison = _enter("request_changes", comparison, by)
    if has_accepted(comparison, by):
        raise InvalidInput(_ACCEPTED_ALREADY)
    advance("request_changes", comparison, by, required_text(text, "Comment"))


@transaction.atomic
def issue_draft_b(comparison: Comparison, *, by: User) -> None:
    """Make the accepted revision Draft B."""
    advance("issue_draft_b", _enter("issue_draft_b", comparison, by), by)


@transaction.atomic
def publish(
    comparison: Comparison,
    approved_on: date,
    reference: str,
    *,
    by: User,
    revision: int | None = None,
) -> Publication:
    """Record the approval of Draft B, and make that revision the public, final report."""
    comparison = _enter("publish", comparison, by)
    latest = _latest(comparison, revision)
    reference = _reference(reference, "Reference of the approval")
    if is_future(approved_on):
        raise InvalidInput(Problem("Date of the approval", "lies in the future"))
    if approved_on.isoformat() < (following.last_day(latest.result.document) or ""):
        raise InvalidInput(Problem("Date of the approval", "lies before the measurements"))
    if (reviewed := reviewers.approval_of(latest)) and approved_on < reviewed[0]:
        cause = f"lies before the last named reviewer approved, on {reviewed[0]}"
        raise InvalidInput(Problem("Date of the approval", cause))
    if (earlier := comparison.publication) and approved_on < earlier.approved_on:
        cause = f"lies before that of the report which it corrects, {earlier.approved_on}"
        raise InvalidInput(Problem("Date of the approval", cause))
    publication = Publication.objects.create(
        revision=latest, approved_on=approved_on, reference=reference
    )
    comparison.publication = publication
    comparison.correction, comparison.before_correction = "", {}
    comparison.link_outdated = False
    text = f"Approved on {approved_on.isoformat()}: {reference}"
    advance("publish", comparison, by, text, f"revision {latest.number}")
    record_publication(publication)
    record_check(comparison)
    issuing.finalise(KINDS[KIND], publication)
    if earlier:
        _pass_on(comparison, by, corrected=run_differs(earlier.revision, latest))
    return publication


@transaction.atomic
def recall(comparison: Comparison, text: str, *, by: User) -> None:
    """Take a draft back, which opens the pilot's own data again."""
    comparison = _enter("recall", comparison, by)
    advance("recall", comparison, by, required_text(text, "Reason"))
    _open_again(comparison, by)


@transaction.atomic
def correct(comparison: Comparison, text: str, *, by: User) -> None:
    """The published revision stays public, and stands until the next one is final."""
    comparison = _enter("correct", comparison, by)
    comparison.correction = required_text(text, "Reason")
    corrections.remember(comparison)
    advance("correct", comparison, by, comparison.correction)
    _open_again(comparison, by)


@transaction.atomic
def cancel_correction(comparison: Comparison, text: str, *, by: User) -> None:
    """Back to the published revision, as if the correction had not been begun."""
    comparison = _enter("cancel_correction", comparison, by)
    advance("cancel_correction", comparison, by, required_text(text, "Reason"))
    corrections.undo(comparison, by)


@transaction.atomic
def withdraw(comparison: Comparison, text: str, *, by: User) -> None:
    """A published one gives way to its twin in the history. Its report stays public."""
    # Twins in one order, so that two withdrawals at once cannot each leave the result to the other.
    for pk in sorted({comparison.pk, *(twin.pk for twin in twins_of(comparison))}):
        storage.locked(pk)
    comparison = _enter("withdraw", comparison, by)
    twins = twins_of(comparison)
    if comparison.publication_id:
        set_aside(comparison, published_twin(comparison))
    advance("withdraw", comparison, by, required_text(text, "Reason"))
    planning.call_off(comparison, by=by)
    results.refresh(comparison)
    for twin in twins:
        count_open(twin)


@transaction.atomic
def reinstate(comparison: Comparison, text: str, *, by: User) -> None:
    """Undo a withdrawal. A final report counts again, and other work is opened again."""
    comparison = _enter("reinstate", comparison, by)
    advance("reinstate", comparison, by, required_text(text, "Reason"))
    if comparison.stage == Stage.FINAL:
        set_aside(comparison, None)
    else:
        complete(comparison, partial(following.take_scales, comparison), by=by)
    _open_again(comparison, by)
