"""A comparison's audit trail, and how much of it a participant reads."""

from django.db.models import Q, QuerySet

from comparisons.access import sees_everything
from comparisons.models import Comparison, Side
from comparisons.parties import is_linking
from participants.models import User
from records.audit import Action, trail
from records.models import AuditEntry

STARTED = Action("comparison.started", "Started the comparison")
STAGE_CHANGED = Action("comparison.step", "Step")
BUDGET_EDITED = Action("comparison.budget-edited", "Edited a budget in use")
RULES_CHANGED = Action("comparison.rules-changed", "Judged by other rules")
TEXT_EDITED = Action("comparison.text-edited", "Edited the report")
FINDING_ACCEPTED = Action("comparison.finding-accepted", "Accepted a finding")
FINDING_REOPENED = Action("comparison.finding-reopened", "Reopened a finding")
LINK_CHANGED = Action("comparison.link-changed", "Changed the link")
RUN_TAKEN = Action("comparison.run-taken", "Took over from the earlier run")
LINK_OUTDATED = Action("comparison.link-outdated", "The source of the calibration was corrected")
LINK_UPHELD = Action("comparison.link-upheld", "Let the report stand")
LABORATORY_CHANGED = Action("comparison.laboratory-changed", "Changed the linking laboratory")
SCHEDULED = Action("comparison.scheduled", "Dates")
REVIEWED = Action("comparison.reviewed", "Review of Draft B")
CONTACT_CHANGED = Action("comparison.contact-edited", "Edited")
DATA_CHANGED = {
    Side.PARTICIPANT: Action("comparison.edited", "Edited"),
    Side.PILOT: Action("comparison.pilot-edited", "Edited the pilot's side"),
}
FILE_ATTACHED = {
    Side.PARTICIPANT: Action("comparison.attached", "Attached a file"),
    Side.PILOT: Action("comparison.pilot-attached", "Attached a file of the pilot's"),
}

_OPEN = (
    STARTED,
    STAGE_CHANGED,
    SCHEDULED,
    CONTACT_CHANGED,
    DATA_CHANGED[Side.PARTICIPANT],
    FILE_ATTACHED[Side.PARTICIPANT],
)
"""Any other entry may give away a reading of the reference, or a result."""

_OF_THE_CHOICE = (LINK_CHANGED, LABORATORY_CHANGED, RUN_TAKEN)


def trail_for(comparison: Comparison, user: User) -> QuerySet[AuditEntry]:
    """Staff read every entry. A laboratory reads those that give away nothing of others'."""
    entries = trail(comparison)
    if not user.is_staff:
        # A run that was chosen by mistake may be another institute's, and unpublished.
        entries = entries.exclude(code__in=[action.code for action in _OF_THE_CHOICE])
        # What passes between the pilot and the reviewers is theirs alone.
        entries = entries.exclude(code=REVIEWED.code)
    if is_linking(comparison, user):
        # What came before it joined may be of another linking laboratory.
        joined = trail(comparison).filter(code=LABORATORY_CHANGED.code).first()
        entries = entries.filter(pk__gt=joined.pk if joined else 0)
        entries = entries.exclude(code=CONTACT_CHANGED.code)
    if comparison.linking_id and not user.is_staff:
        files = Q(code__in=[action.code for action in FILE_ATTACHED.values()])
        entries = entries.filter(~files | Q(by__institute=user.institute_id))
    if sees_everything(comparison, user):
        return entries
    return entries.filter(code__in=[action.code for action in _OPEN])
