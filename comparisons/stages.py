"""The state machine: who may take which step, from which stages, and where it leads."""

from dataclasses import dataclass

from django.core.exceptions import PermissionDenied
from django.utils import timezone

from comparisons.amendments import unagreed_changes
from comparisons.conversation import announce
from comparisons.models import Comparison, Side, Stage
from comparisons.parties import accepted_by, confirmed_by, is_linking, is_party
from comparisons.storage import locked
from comparisons.trail import STAGE_CHANGED
from comparisons.twins import published_twin
from participants.models import User
from reading.problems import InvalidInput, Problem
from records.audit import record
from records.changes import Change

PILOT, PARTICIPANT, BOTH = (Side.PILOT,), (Side.PARTICIPANT,), tuple(Side)
DRAFTS = (Stage.DRAFT_A, Stage.DRAFT_B)
UNDER_REVIEW = (Stage.SUBMITTED, *DRAFTS)


@dataclass(frozen=True)
class Step:
    """One action that users can take on a comparison."""

    label: str
    event: str
    """What the other side is told."""
    sides: tuple[Side, ...]
    sources: tuple[Stage, ...]
    target: Stage
    turn: Side | None


STEPS = {
    "begin": Step(
        "Begin the data entry", "Began the data entry",
        BOTH, (Stage.PLANNED,), Stage.ENTRY, Side.PARTICIPANT,
    ),
    "submit": Step(
        "Submit to the pilot", "Submitted the data",
        BOTH, (Stage.ENTRY,), Stage.SUBMITTED, Side.PILOT,
    ),
    "issue_draft_a": Step(
        "Issue Draft A", "Issued Draft A",
        PILOT, UNDER_REVIEW, Stage.DRAFT_A, Side.PARTICIPANT,
    ),
    "accept": Step(
        "Accept this revision", "Accepted Draft A",
        PARTICIPANT, (Stage.DRAFT_A,), Stage.DRAFT_A, Side.PILOT,
    ),
    "request_changes": Step(
        "Ask for changes", "Asked for changes to Draft A",
        PARTICIPANT, (Stage.DRAFT_A,), Stage.DRAFT_A, Side.PILOT,
    ),
    "issue_draft_b": Step(
        "Issue Draft B", "Issued Draft B",
        PILOT, (Stage.DRAFT_A,), Stage.DRAFT_B, Side.PILOT,
    ),
    "publish": Step(
        "Publish as Final", "Published the final report",
        PILOT, (Stage.DRAFT_B,), Stage.FINAL, None,
    ),
    "send_back": Step(
        "Send back", "Sent the data back",
        PILOT, UNDER_REVIEW, Stage.ENTRY, Side.PARTICIPANT,
    ),
    "request_check": Step(
        "Ask for a check", "Asked for a check of the data",
        PILOT, (Stage.SUBMITTED,), Stage.ENTRY, Side.PARTICIPANT,
    ),
    "recall": Step(
        "Recall the draft", "Recalled the draft",
        PILOT, DRAFTS, Stage.SUBMITTED, Side.PILOT,
    ),
    "correct": Step(
        "Begin a correction", "Began a correction of the final report",
        PILOT, (Stage.FINAL,), Stage.SUBMITTED, Side.PILOT,
    ),
    "cancel_correction": Step(
        "Cancel the correction", "Cancelled the correction",
        PILOT, (Stage.ENTRY, *UNDER_REVIEW), Stage.FINAL, None,
    ),
    "record_agreement": Step(
        "Record the committee's agreement", "Recorded the committee's agreement to changed values",
        PILOT, (Stage.SUBMITTED,), Stage.SUBMITTED, Side.PILOT,
    ),
    "withdraw": Step(
        "Withdraw", "Withdrew the comparison",
        BOTH, (Stage.PLANNED, Stage.ENTRY, *UNDER_REVIEW, Stage.FINAL), Stage.WITHDRAWN, None,
    ),
    "reinstate": Step(
        "Reinstate", "Reinstated the comparison",
        PILOT, (Stage.WITHDRAWN,), Stage.ENTRY, Side.PARTICIPANT,
    ),
}  # fmt: skip


def side_in(comparison: Comparison, user: User) -> Side | None:
    """The side for which the user acts. None if they have no part in the comparison."""
    if user.is_staff:
        return Side.PILOT
    return Side.PARTICIPANT if is_party(comparison, user) else None


def may_take(name: str, comparison: Comparison, user: User) -> bool:
    """Whether the step is this user's to take at some stage."""
    side = side_in(comparison, user)
    if name == "withdraw" and is_linking(comparison, user):
        return False
    # Once its data are in, a participant cannot take back a result that it may not like.
    if name == "withdraw" and side == Side.PARTICIPANT:
        submissions = comparison.messages.filter(code="submit")
        return comparison.stage in (Stage.PLANNED, Stage.ENTRY) and not submissions.exists()
    return side in STEPS[name].sides


def steps_for(comparison: Comparison, user: User) -> list[str]:
    """The names of the steps to offer this user now. Something may still block them."""
    return [
        name
        for name, step in STEPS.items()
        if comparison.stage in step.sources
        and may_take(name, comparison, user)
        and _is_called_for(name, comparison, user)
    ]


def _is_called_for(name: str, comparison: Comparison, user: User) -> bool:
    match name:
        case "submit":
            return not has_confirmed(comparison, user)
        case "withdraw":
            return not comparison.publication_id or published_twin(comparison) is not None
        case "accept" | "request_changes":
            return not has_accepted(comparison, user)
        case "cancel_correction":
            return comparison.publication_id is not None
        case "record_agreement":
            return bool(unagreed_changes(comparison))
    return True


def has_confirmed(comparison: Comparison, user: User) -> bool:
    """Whether the user's laboratory has confirmed the data, and waits for the other one."""
    first = confirmed_by(comparison)
    return first is not None and not user.is_staff and first.pk == user.institute_id


def has_accepted(comparison: Comparison, user: User | None = None) -> bool:
    """Whether the user's laboratory has accepted the latest revision, or else every laboratory."""
    needed = {comparison.institute_id, comparison.linking_id} - {None}
    if user and not user.is_staff:
        needed = {user.institute_id}
    return needed <= accepted_by(comparison)


def stage_problem(name: str, comparison: Comparison) -> list[Problem]:
    """Why the step is not possible at this stage. Empty if it is."""
    if comparison.stage in STEPS[name].sources:
        return []
    cause = f"this is not possible at the present stage, {comparison.get_stage_display()}"
    return [Problem(STEPS[name].label, cause)]


def enter(name: str, comparison: Comparison, by: User) -> Comparison:
    """Lock the comparison, and refuse a step that is not open. Of two at once, the later fails."""
    comparison, step = locked(comparison.pk), STEPS[name]
    if not may_take(name, comparison, by):
        raise PermissionDenied(f"“{step.label}” is not yours to do.")
    if problems := stage_problem(name, comparison):
        raise InvalidInput(*problems)
    return comparison


def advance(name: str, comparison: Comparison, by: User, text: str = "", detail: str = "") -> None:
    """Complete a step that `enter` allowed, and tell the other side."""
    step, before = STEPS[name], comparison.get_stage_display()
    target, turn = step.target, step.turn
    if name == "reinstate" and comparison.publication_id:
        target, turn = Stage.FINAL, None
    # After the first of two acceptances, the turn stays with whoever had it.
    if name != "accept" or has_accepted(comparison):
        comparison.turn, comparison.turn_since = turn or "", timezone.now()
    comparison.stage, comparison.confirmation = target, {}
    if target not in (Stage.PLANNED, Stage.ENTRY):
        comparison.awaited, comparison.awaited_by = "", None
    comparison.save()
    event = f"{step.event}, {detail}" if detail else step.event
    record(comparison, STAGE_CHANGED, [Change(event, before, target.label)], by=by)
    announce(comparison, event, text, by=by, code=name)
