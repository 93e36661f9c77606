"""How a calibration stands: its result, and what keeps it from being issued."""

from dataclasses import dataclass
from functools import cached_property

from django.utils import timezone

from analysis.outcome import Finding
from calibrations import actions
from calibrations.access import laboratory_of, members_of
from calibrations.assembling import document_of
from calibrations.document.places import name_place
from calibrations.document.schema import Document
from calibrations.document.validation import certificate_gaps, gaps
from calibrations.models import KIND, Calibration, Result
from calibrations.printing.record import Altered, Content, Reason, Record, Replaced
from jobs.models import Job
from participants.models import User
from reading.problems import Problem
from records import audit, results
from records.changes import changes, fingerprint
from records.kinds import KINDS

MOST_CHANGES = 60
"""That an amendment lists one by one."""


def key_of(finding: Finding) -> str:
    """Names a finding in forms and routes. It changes if the finding's figures do."""
    return fingerprint([finding.code, finding.message])[:16]


@dataclass(frozen=True)
class Status:
    """One calibration at one moment. Each part is worked out when it is first asked for."""

    calibration: Calibration

    @cached_property
    def result(self) -> Result | None:
        """The certificate's, or else that of the present inputs."""
        result: Result | None = results.current(KINDS[KIND], self.calibration)
        return result

    @cached_property
    def document(self) -> Document:
        """That of the result, or else the present inputs."""
        return self.result.document if self.result else document_of(self.calibration)

    @cached_property
    def gaps(self) -> list[Problem]:
        """What is still missing for an analysis."""
        return gaps(self.document)

    def await_result(self) -> Job | None:
        """Queues the analysis if something that it cites has changed. Call it before `result`."""
        return results.awaited(KINDS[KIND], self.calibration) if self.calibration.is_open else None

    @cached_property
    def record(self) -> Record | None:
        """The certificate, or else the draft of it."""
        calibration = self.calibration
        if calibration.certificate and not calibration.is_open:
            return calibration.certificate.record
        if not self.result:
            return None
        present = {(finding.code, finding.message) for finding in self.result.analysis.findings}
        reasons = [Reason(**each) for each in calibration.reasons]
        content = Content(
            software=self.result.software,
            reasons=[each for each in reasons if (each.code, each.message) in present],
            replaces=self._replaced(),
            logo=laboratory_of(calibration.laboratory).logo or None,
        )
        return Record(self.result.document, self.result.analysis, content)

    @property
    def findings(self) -> list[tuple[str, Finding, str]]:
        """Each with its key and its reason."""
        pairs = self.record.findings if self.record else []
        return [(key_of(finding), finding, reason) for finding, reason in pairs]

    def _replaced(self) -> Replaced | None:
        if not (old := self.calibration.certificate):
            return None
        found = changes(old.result.document.dump(), self.document.dump(), name_place)
        listed = [Altered(**vars(change)) for change in found[:MOST_CHANGES]]
        if more := len(found) - len(listed):
            listed.append(Altered(place=f"… and {more} more", before="", after=""))
        issued = old.record.content.issued
        assert issued, "a certificate has its day"
        reason = self.calibration.amendment
        return Replaced(number=old.reference, issued=issued, reason=reason, changes=listed)

    def obstacles(self, approver: User) -> list[Problem]:
        """Why this person cannot issue it now."""
        if not self.calibration.is_open:
            return [Problem("", "Its certificate is already issued.")]
        found = [*self.gaps, *certificate_gaps(self.document)]
        if self.document.last_day > timezone.localdate():
            found.append(Problem("Date", f"{self.document.last_day} is in the future", ("date",)))
        found += [
            Problem("This finding needs a reason", finding.message)
            for _, finding, reason in self.findings
            if finding.level != "note" and not reason
        ]
        if self._needs_another(approver):
            cause = "Your laboratory has a second person approve, and you have entered these data."
            found.append(Problem("", cause))
        return found

    def _needs_another(self, approver: User) -> bool:
        if not laboratory_of(self.calibration.laboratory).settings.second_person:
            return False
        editors = []
        entering = (actions.CREATED.code, actions.CHANGED.code, actions.AMENDING.code)
        trail = audit.trail(self.calibration).filter(code__in=[*entering, actions.ISSUED.code])
        for code, by in trail.values_list("code", "by_id"):
            if code == actions.ISSUED.code:
                break
            editors.append(by)
        others = members_of(self.calibration.laboratory).exclude(pk__in=set(editors))
        if any(not member.is_invited for member in others):
            return approver.pk in editors
        # Where everyone has had a hand in it, the last to change it still may not approve.
        return approver.pk in editors[:1]
