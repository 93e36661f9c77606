"""What a reader can do next, in words."""

from comparisons import planning
from comparisons.access import OPEN
from comparisons.conversation import participants_of
from comparisons.models import Awaited, Comparison, Side, Stage
from comparisons.parties import confirmed_by, is_linking, yet_to_accept
from comparisons.review.reviewers import approval_of, reviews_of
from comparisons.stages import STEPS, has_accepted, has_confirmed
from participants.models import User

_PARTICIPANT = {
    Stage.PLANNED: "The pilot has planned this comparison. You can begin to enter your data.",
    Stage.ENTRY: "When your instruments, budgets and readings are entered, submit them.",
    Stage.SUBMITTED: "Your data are locked while the pilot reviews them. You will get an e-mail "
    "when Draft A, with the results, is ready.",
    Stage.DRAFT_A: "Read Draft A of the report, and accept it or ask for changes.",
    Stage.DRAFT_B: "The report awaits approval for publication. You have nothing to do.",
    Stage.FINAL: "The report is final and public.",
    Stage.WITHDRAWN: "This comparison was withdrawn. The messages say why.",
}
_PILOT = _PARTICIPANT | {
    Stage.PLANNED: "The visit is planned. Either side can begin to enter data.",
    Stage.ENTRY: "The participant is entering its data. You can enter the pilot's side meanwhile.",
    Stage.SUBMITTED: "Complete the pilot's side, review the findings, and issue Draft A.",
    Stage.DRAFT_A: "The participant is reading Draft A.",
    Stage.DRAFT_B: "Name reviewers for Draft B, or record an approval that was given elsewhere "
    "and publish the report.",
    Stage.FINAL: "The report is final and public. Its package is ready for the KCDB office.",
}
_ON_THE_WAY: dict[str, tuple[str, str]] = {
    Awaited.SHIPPING: (
        "Ship the transfer standard by {day}, which is six weeks after the first comparison.",
        "The participant has made its first comparison, and is to ship the transfer standard "
        "by {day}.",
    ),
    Awaited.CALIBRATION: (
        "The pilot calibrates your transfer standard. You will get an e-mail when that is done.",
        "The transfer standard has been shipped. Calibrate it, and send it back.",
    ),
    Awaited.SECOND: (
        "Once the transfer standard is back, make the second comparison by {day}.",
        "The participant is to make its second comparison by {day}.",
    ),
}
"""For the participant, and for the pilot."""


def next_step(comparison: Comparison, user: User) -> str:
    """The sentence under "Next", for this user at this stage."""
    if user.is_staff and comparison.turn == Side.PARTICIPANT and (unheard := _unheard(comparison)):
        return unheard
    if comparison.linking_id and (words := _between_two(comparison, user)):
        return words
    if words := _of_the_dates(comparison, user) or _of_the_reviews(comparison, user):
        return words
    if comparison.stage == Stage.DRAFT_A and comparison.turn == Side.PILOT:
        if not user.is_staff:
            return "The pilot has your answer to Draft A, and takes the next step."
        if has_accepted(comparison):
            return "The participant has accepted Draft A. Draft B can follow."
        return "The participant has asked for changes. Reply to it, or issue a new revision."
    return (_PILOT if user.is_staff else _PARTICIPANT)[Stage(comparison.stage)]


def _of_the_dates(comparison: Comparison, user: User) -> str | None:
    if comparison.awaited:
        return _ON_THE_WAY[comparison.awaited][user.is_staff].format(day=comparison.awaited_by)
    if comparison.stage == Stage.PLANNED and planning.open_request(comparison):
        if user.is_staff:
            return "The laboratory has asked for a date. Agree one."
        return (
            "You have asked for a date. Until the pilot answers, you can describe your instruments."
        )
    return None


def _of_the_reviews(comparison: Comparison, user: User) -> str | None:
    if not user.is_staff or comparison.stage != Stage.DRAFT_B:
        return None
    if approval_of(comparison.latest_revision):
        return "Every named reviewer has approved Draft B. It can be published."
    awaited = [
        str(each.reviewer) for each in reviews_of(comparison.latest_revision) if not each.approved
    ]
    return f"Draft B waits for the approval of {', '.join(awaited)}." if awaited else None


def is_their_turn(comparison: Comparison, user: User) -> bool:
    """For a laboratory. In a linked comparison, it may be waiting for the other one."""
    if comparison.turn != Side.PARTICIPANT or not comparison.linking_id:
        return comparison.turn == Side.PARTICIPANT
    if comparison.stage == Stage.DRAFT_A:
        return not has_accepted(comparison, user)
    return not has_confirmed(comparison, user)


def _between_two(comparison: Comparison, user: User) -> str | None:
    """Where a linked comparison waits for its two laboratories."""
    if comparison.stage == Stage.ENTRY:
        if first := confirmed_by(comparison):
            other = next(lab for lab in comparison.laboratories if lab != first)
            return (
                f"{first} has confirmed the data. They go to the pilot once {other} confirms them "
                "too. After any change, both must confirm again."
            )
        if user.is_staff:
            return f"{comparison.institute} and {comparison.linking} are entering their data."
        own = "transfer" if is_linking(comparison, user) else "national"
        return (
            f"Either laboratory enters the runs. You describe the {own} standard and choose its "
            "budget. Then both laboratories confirm the data."
        )
    awaited = yet_to_accept(comparison) if comparison.stage == Stage.DRAFT_A else []
    if awaited and comparison.turn == Side.PILOT:
        if user.is_staff:
            return "A laboratory has asked for changes. Reply to it, or issue a new revision."
        return "A laboratory has asked for changes to Draft A, and the pilot takes the next step."
    if awaited and (user.is_staff or has_accepted(comparison, user)):
        return f"Draft A waits for the acceptance of {' and '.join(map(str, awaited))}."
    if comparison.stage == Stage.DRAFT_A and not awaited and user.is_staff:
        return "Both laboratories have accepted Draft A. Draft B can follow."
    return None


def unreachable(comparison: Comparison) -> str:
    """The laboratories without an active account, as the subject and verb of a sentence."""
    reached = set(participants_of(comparison).values_list("institute", flat=True))
    names = [str(lab) for lab in comparison.laboratories if lab.pk not in reached]
    return f"{' and '.join(names)} {'have' if len(names) > 1 else 'has'}" if names else ""


def _unheard(comparison: Comparison) -> str | None:
    """Why the participant, whose turn it is, may not know that."""
    if without := unreachable(comparison):
        advice = "Invite someone from the institute's page"
        if comparison.stage in OPEN:
            advice += ", or enter its data yourself"
        who = "Not everyone" if participants_of(comparison).exists() else "Nobody"
        return f"{who} can be reached: {without} no active account. {advice}."
    latest = comparison.messages.order_by("pk").last()
    if latest and latest.readers == 0:
        return (
            f"Nobody was reached: {comparison.institute} had no active account when the last "
            "message was sent. Send a comment, so that it knows that it is its turn."
        )
    return None


_LINKED_SUBMISSION = (
    "Both laboratories confirm the data, in either order, and a change in between needs a new "
    "confirmation. The second one submits them, as the pilot's staff can for both. That locks the "
    "data and freezes their budgets, and only the pilot can open them again."
)


def explanation(name: str, comparison: Comparison) -> str:
    """What taking a step will do, as its page says it."""
    return _LINKED_SUBMISSION if name == "submit" and comparison.linking_id else EXPLANATIONS[name]


def label_of(name: str, comparison: Comparison, user: User) -> str:
    """What a step's button says."""
    if name == "submit" and comparison.linking_id and not user.is_staff:
        return "Confirm and submit" if confirmed_by(comparison) else "Confirm the data"
    return STEPS[name].label


EXPLANATIONS = {
    "begin": "This opens the data entry. Saving a run does so too.",
    "submit": "Submitting locks the participant's data and freezes the budgets that they use. "
    "Only the pilot can open them again.",
    "issue_draft_a": "This fixes the result and the text as a numbered revision, and shows the "
    "participant the results and the reference's readings.",
    "accept": "You agree that this revision may go forward as Draft B and, once approved, be "
    "published. A later revision needs your acceptance again.",
    "request_changes": "Tell the pilot what should change. You can still accept this revision.",
    "issue_draft_b": "The revision that the participant accepted becomes Draft B, for approval. "
    "You can name its reviewers now or later, or have it approved elsewhere.",
    "publish": "The report becomes public, and its PDF never changes again. Its degrees of "
    "equivalence enter the public table. This cannot be undone, only corrected by a new revision.",
    "send_back": "This unlocks the participant's data. Before Draft A, your comment must not give "
    "away a result: if one looks anomalous, ask for a check instead.",
    "request_check": "This unlocks the participant's data, and sends the fixed text below, which "
    "gives neither the size nor the sign of an anomaly.",
    "recall": "This opens the pilot's own data again. The next draft is a new revision.",
    "correct": "The published report stays public. The corrected one goes through both drafts "
    "again, and prints this reason.",
    "cancel_correction": "The data, the text and the reasons go back to those of the published "
    "report. The audit trail keeps what was changed, and drafts of the correction no longer count.",
    "record_agreement": "The participant has seen the results, so these values may change only "
    "with the Consultative Committee's agreement. The report prints them with your reason.",
    "withdraw": "The comparison is closed, and its data are kept. One that is published can be "
    "withdrawn only if it was published twice; its twin then stands for it in the public tables.",
    "reinstate": "The comparison returns to data entry, or to Final if it was published.",
}
