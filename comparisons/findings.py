"""A result's findings, and the reasons for which staff accept them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from django.core.exceptions import PermissionDenied
from django.db import transaction
from pydantic import RootModel

from analysis.outcome import Finding, FindingTable, Level, Outcome
from comparisons import storage
from comparisons.history.selectors import stability_findings
from comparisons.models import Comparison, Revision, Stage
from comparisons.printing.content import Content
from comparisons.trail import FINDING_ACCEPTED, FINDING_REOPENED
from comparisons.twins import twins_of
from participants.access import require_staff
from participants.models import User
from reading.problems import InvalidInput, Problem
from reading.schema import Text, parse
from reading.web.posting import typed_text
from records.audit import record
from records.changes import Change, Conflict, fingerprint


@dataclass(frozen=True)
class Reviewed:
    """A finding, with the reason for which staff accepted it."""

    code: str
    message: str
    reason: str
    """Empty while the finding is open."""
    level: Level = "warning"
    table: FindingTable | None = None

    @property
    def open(self) -> bool:
        """Whether it still needs a reason. A note never does."""
        return not self.reason and self.level != "note"

    @property
    def key(self) -> str:
        """Names the finding in forms and routes. It changes if the finding's figures do."""
        return fingerprint([self.code, self.message])[:16]


def findings_of(comparison: Comparison) -> list[Reviewed]:
    """Those of the current result, and those that it has among the other comparisons.

    Once a revision is out, the latter are the ones that it was issued with.
    """
    if not (result := comparison.current_result):
        return []
    reasons = {(row.code, row.message): row.reason for row in comparison.reasons.all()}
    revision = comparison.latest_revision if comparison.released else None
    if revision and comparison.stage == Stage.FINAL:
        return findings_in(revision)
    if revision:
        found = (*result.analysis.findings, *_from_the_record(revision))
    else:
        found = (*outcome_with_history(comparison, result.analysis).findings, *_twin(comparison))
    return _reviewed(found, reasons)


def findings_in(revision: Revision) -> list[Reviewed]:
    """As they were issued, with their reasons."""
    accepted = Content.model_validate(revision.content).accepted
    found = (*revision.result.analysis.findings, *_from_the_record(revision))
    return _reviewed(found, {(each.code, each.message): each.reason for each in accepted})


def _reviewed(found: Iterable[Finding], reasons: dict[tuple[str, str], str]) -> list[Reviewed]:
    return [
        Reviewed(f.code, f.message, reasons.get((f.code, f.message), ""), f.level, f.table)
        for f in found
    ]


def _from_the_record(revision: Revision) -> list[Finding]:
    """A revision's findings beyond its result's. Each needed a reason, so its content has it."""
    own = {(each.code, each.message) for each in revision.result.analysis.findings}
    return [
        Finding(each.code, each.message, each.level or "warning")
        for each in Content.model_validate(revision.content).accepted
        if (each.code, each.message) not in own
    ]


def _twin(comparison: Comparison) -> list[Finding]:
    if not twins_of(comparison):
        return []
    message = (
        "The institute has another comparison on record with the same readings of its national "
        "standard on the same day."
    )
    return [Finding("twin", message, "warning")]


def outcome_with_history(comparison: Comparison, outcome: Outcome) -> Outcome:
    """With the findings that need the earlier runs too, which a document alone does not have."""
    return replace(outcome, findings=(*outcome.findings, *stability_findings(comparison, outcome)))


def count_open(comparison: Comparison) -> None:
    """Keep the number that the dashboard shows."""
    withdrawn = comparison.stage == Stage.WITHDRAWN
    comparison.open_findings = 0 if withdrawn else sum(f.open for f in findings_of(comparison))
    comparison.save(update_fields=["open_findings"])


@transaction.atomic
def accept_finding(
    comparison: Comparison, key: str, reason: str, *, by: User, seen: str | None = None
) -> None:
    """An empty reason opens the finding again. `seen` is the reason that the writer was shown."""
    require_staff(by)
    comparison = storage.locked(comparison.pk)
    if comparison.closed:
        raise PermissionDenied("The review of this comparison is closed.")
    reason = parse(RootModel[Text], typed_text(reason), lambda path: "Reason").root
    finding = next((f for f in findings_of(comparison) if f.key == key), None)
    if finding is None:
        raise InvalidInput(Problem("Finding", "the data have changed, and no longer give this one"))
    if reason == finding.reason:
        return
    change = Change(finding.message, finding.reason, reason)
    if seen not in (None, finding.reason):
        raise Conflict([change])
    comparison.reasons.update_or_create(
        code=finding.code, message=finding.message, defaults={"reason": reason}
    )
    record(comparison, FINDING_ACCEPTED if reason else FINDING_REOPENED, [change], by=by)
    count_open(comparison)


@transaction.atomic
def accept_findings(
    comparison: Comparison, reasons: dict[str, str], seen: dict[str, str], *, by: User
) -> None:
    """Save the reasons that differ from those shown, all or none. Both go by the findings' keys."""
    for key, reason in reasons.items():
        if typed_text(reason) != (shown := typed_text(seen.get(key, ""))):
            accept_finding(comparison, key, reason, by=by, seen=shown)
