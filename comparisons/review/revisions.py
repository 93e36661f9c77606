"""The report's content as it stands, and how that differs from an issued revision."""

from django.core.exceptions import PermissionDenied
from django.db import transaction
from pydantic import RootModel

from comparisons import storage
from comparisons.amendments import amendments_of
from comparisons.document.schema import Document
from comparisons.findings import findings_of
from comparisons.history.selectors import contradiction_of, history_for, participation_number
from comparisons.models import Comparison, Revision
from comparisons.printing.content import AcceptedFinding, Content, Prose
from comparisons.printing.prose import check_prose
from comparisons.sections import differences
from comparisons.sources import citation
from comparisons.trail import TEXT_EDITED
from participants.access import require_staff
from participants.models import User
from reading.problems import InvalidInput, Path, Problem
from reading.schema import Text, parse
from reading.web.posting import typed_text
from records.audit import record
from records.changes import Change, Conflict, changes, fingerprint

PARTICIPATION = "Number of the participation"


def working_content(comparison: Comparison) -> Content:
    """What a revision would freeze if it were issued now."""
    result = comparison.current_result
    return Content(
        prose=Prose.model_validate(comparison.prose),
        correction=comparison.correction,
        accepted=[
            AcceptedFinding(code=f.code, message=f.message, reason=f.reason, level=f.level)
            for f in findings_of(comparison)
            if f.reason
        ],
        amendments=amendments_of(comparison),
        history=history_for(comparison, result.analysis) if result else [],
        participation_number=participation_number(comparison),
        link=citation(comparison),
    )


def unissued_changes(comparison: Comparison, revision: Revision) -> list[Change]:
    """The history is left out: it grows with other comparisons, and a revision keeps its own."""
    issued = Content.model_validate(revision.content)
    present = storage.load(comparison).without_contact()
    reasons = {
        finding.message: finding.reason
        for finding in findings_of(comparison)
        if finding.reason or finding.open
    }
    # Only a statement of staff counts as a change: a number that is derived grows with the record.
    stated = comparison.earlier_participations is not None
    number = participation_number(comparison) if stated else issued.participation_number
    return [
        *changes({"n": issued.participation_number}, {"n": number}, lambda path: PARTICIPATION),
        *differences(revision.result.inputs.dump(), present.dump()),
        *changes(issued.prose.dump(), comparison.prose, _name_prose),
        *changes(
            {finding.message: finding.reason for finding in issued.accepted},
            reasons,
            lambda path: f"Reason for “{path[0]}”",
        ),
    ]


def recent_changes(comparison: Comparison) -> tuple[str, list[Change]]:
    """Since when, and what: the last revision or return, whichever is later."""
    revision, returned = comparison.latest_revision, comparison.returns.order_by("pk").last()
    if revision and not (returned and returned.created > revision.created):
        return f"revision {revision.number}", unissued_changes(comparison, revision)
    if not returned:
        return "", []
    present = storage.load(comparison).without_contact().dump()
    before = Document.model_validate(returned.document).dump()
    return "it was sent back", differences(before, present)


def _name_prose(path: Path) -> str:
    return f"Report text, {path[0]}"


def checked_prose(comparison: Comparison, given: dict[str, str]) -> Prose:
    """The typed text, once its placeholders are known to fit this comparison's result."""
    texts = {key: typed_text(text) for key, text in given.items()}
    parse(RootModel[dict[str, Text]], texts, _name_prose)
    prose = parse(Prose, {key: text for key, text in texts.items() if text}, _name_prose)
    if not (result := comparison.result):
        raise InvalidInput(Problem("Report text", "it needs a result for its numbers"))
    check_prose(prose, result.inputs, result.analysis)
    return prose


@transaction.atomic
def edit_prose(
    comparison: Comparison, given: dict[str, str], *, by: User, seen: str | None = None
) -> None:
    """`seen` is the fingerprint of the prose that the writer started from."""
    require_staff(by)
    comparison = storage.locked(comparison.pk)
    if comparison.closed:
        raise PermissionDenied("The text is closed. A final report changes only by a correction.")
    prose = checked_prose(comparison, given).dump()
    if not (changed := changes(comparison.prose, prose, _name_prose)):
        return
    if seen not in (None, fingerprint(comparison.prose)):
        raise Conflict(changed)
    comparison.prose = prose
    comparison.save(update_fields=["prose"])
    record(comparison, TEXT_EDITED, changed, by=by)


@transaction.atomic
def state_earlier_participations(comparison: Comparison, count: int | None, *, by: User) -> None:
    """How often the institute took part before this comparison. None takes the statement back."""
    require_staff(by)
    comparison = storage.locked(comparison.pk)
    if comparison.closed:
        raise PermissionDenied("The text is closed. A final report changes only by a correction.")
    place = "Earlier participations"
    if count is not None and (cause := contradiction_of(comparison, count)):
        raise InvalidInput(Problem(place, f"is {count}, but {cause}"))
    if changed := changes({"n": comparison.earlier_participations}, {"n": count}, lambda _: place):
        comparison.earlier_participations = count
        comparison.save(update_fields=["earlier_participations"])
        record(comparison, TEXT_EDITED, changed, by=by)
