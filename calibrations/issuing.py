"""Explaining findings, approving a calibration, and amending its certificate."""

from django.db import transaction
from django.db.models import Max
from django.http import HttpResponse
from django.utils import timezone

from calibrations import actions, editing
from calibrations.document.places import name_place
from calibrations.document.readings import months_after
from calibrations.entries import Explanation
from calibrations.laboratory import key_of, locked_laboratory
from calibrations.models import DCC_COPY, KIND, Calibration, Certificate, Laboratory
from calibrations.printing.certificate import certificate_pdf
from calibrations.printing.dcc import dcc_xml
from calibrations.printing.record import Record
from calibrations.status import Status
from calibrations.traceability import Chains
from participants.models import User
from reading.problems import InvalidInput, Problem
from reading.schema import parse
from records import audit, issuing, results
from records.changes import Change, changes
from records.files import PDF, download, rendered
from records.kinds import KINDS, WHOLE

XML = "application/xml"
FORMS = {"pdf": (WHOLE, PDF), "xml": (DCC_COPY, XML)}
"""By a file's ending: its copy, and its media type."""
NOT_READY = "There is no draft until the readings are complete and have been analysed."


def said(reason: str) -> str:
    """The reason as it is stored. An empty one is refused."""
    return parse(Explanation, {"reason": reason}, name_place).reason


@transaction.atomic
def explain(calibration: Calibration, key: str, reason: str, *, by: User) -> None:
    """Store the reason for one finding of the present result, in place of any earlier one."""
    stored, reason = editing.lock_open(calibration, by), said(reason)
    found = {each[0]: each for each in Status(stored).findings}
    if key not in found:
        raise InvalidInput(Problem("", "That finding has changed or gone. Look at the new result."))
    _, finding, before = found[key]
    named = {"code": finding.code, "message": finding.message}
    others = [each for each in stored.reasons if not named.items() <= each.items()]
    stored.reasons = [*others, named | {"reason": reason}]
    stored.save()
    audit.record(stored, actions.EXPLAINED, [Change(finding.message, before, reason)], by=by)


def next_number(laboratory: Laboratory) -> tuple[int, str]:
    """The count, and the number as it is printed."""
    settings, issued = (
        laboratory.settings,
        Certificate.objects.filter(laboratory=laboratory.institute),
    )
    last = issued.aggregate(last=Max("serial", default=0))["last"]
    serial = max(last + 1, settings.first_number)
    prefix = settings.prefix or f"{laboratory.institute.acronym[:40]}-{{year}}-"
    prefix = prefix.replace("{year}", str(timezone.localdate().year)).lstrip()
    # A changed prefix that ends in a digit could spell a number that has been used.
    while issued.filter(reference=f"{prefix}{serial:04}").exists():
        serial += 1
    return serial, f"{prefix}{serial:04}"


def issue(calibration: Calibration, input_hash: str, *, by: User) -> Certificate:
    """Approve the result that `by` has reviewed, and no other."""
    # Outside the transaction, so that a refusal leaves the analysis that it waits for queued.
    calibration.refresh_from_db()
    Status(calibration).await_result()
    with transaction.atomic():
        # The laboratory's lock keeps its numbers in one sequence, without gaps.
        laboratory = locked_laboratory(by)
        return _issue(editing.lock(calibration, by), laboratory, input_hash, by)


def _issue(stored: Calibration, laboratory: Laboratory, input_hash: str, by: User) -> Certificate:
    kind, status = KINDS[KIND], Status(stored)
    if obstacles := status.obstacles(by):
        raise InvalidInput(*obstacles)
    result, draft = results.reviewed(kind, stored, input_hash), status.record
    if draft is None or draft.input_hash != input_hash:
        raise InvalidInput(Problem("", "The result has just changed. Review the new one first."))
    # A key that cannot be used is better found now than when the number is spent.
    key_of(laboratory.institute)
    serial, reference = next_number(laboratory)
    settled = {"number": reference, "issued": timezone.localdate(), "approver": str(by)}
    document, outcome = draft.document, draft.outcome
    basis = Chains(stored.laboratory).basis(stored.standard, stored.date, stored.pk)
    compared = document.traceability.comparison
    certificate = stored.certificates.create(
        number=issuing.next_number(kind, stored),
        result=result,
        content=draft.content.model_copy(update=settled).model_dump(mode="json"),
        by=by,
        laboratory=stored.laboratory,
        serial=serial,
        reference=reference,
        replaces=stored.certificate,
        fields=stored.fields,
        standard=stored.standard,
        photometer=stored.photometer,
        date=stored.date,
        due=outcome.due or months_after(document.last_day, laboratory.settings.usual_months),
        passed=outcome.passed,
        rests_on=basis if isinstance(basis, Certificate) else None,
        comparison=compared.id if compared else None,
        comparison_revision=compared.revision if compared else None,
    )
    stored.certificate, stored.amendment = certificate, ""
    stored.save()
    change = Change("Input hash", "", input_hash)
    audit.record(stored, actions.ISSUED.naming(reference), [change], by=by)
    issuing.finalise(kind, certificate)
    return certificate


@transaction.atomic
def amend(calibration: Calibration, reason: str, *, by: User) -> None:
    """Open it again. Its certificate stands until the amendment is issued."""
    stored, reason = editing.lock(calibration, by), said(reason)
    if not stored.certificate_id:
        raise InvalidInput(Problem("", "It has no certificate to amend."))
    change = Change("Reason", stored.amendment, reason)
    stored.amendment = reason
    stored.save()
    audit.record(stored, actions.AMENDING, [change], by=by)
    results.request(KINDS[KIND], stored)


@transaction.atomic
def abandon_amendment(calibration: Calibration, *, by: User) -> None:
    """Put back the values and reasons of the issued certificate."""
    stored = editing.lock(calibration, by)
    if not (stored.certificate and stored.amendment):
        raise InvalidInput(Problem("", "No amendment is being prepared."))
    undone = changes(stored.fields, stored.certificate.fields, name_place)
    undone.append(Change("Reason", stored.amendment, ""))
    editing.restore(stored, stored.certificate.fields, by)
    stored.amendment = ""
    stored.reasons = [each.dump() for each in stored.certificate.record.content.reasons]
    stored.save()
    audit.record(stored, actions.ABANDONED, undone, by=by)


def issued_download(certificate: Certificate, ending: str) -> HttpResponse:
    """The stored PDF or XML of a certificate, by the file's ending."""
    copy, media_type = FORMS[ending]
    file = issuing.final_file(KINDS[KIND], certificate, copy)
    return download(file.name, file.content, media_type)


def present_download(calibration: Calibration, ending: str) -> HttpResponse:
    """The certificate; or its draft, while the calibration is open."""
    if calibration.certificate and not calibration.is_open:
        return issued_download(calibration.certificate, ending)
    if not (record := Status(calibration).record):
        raise InvalidInput(Problem("", NOT_READY))
    if ending == "xml":
        return download(record.file_name(".xml"), dcc_xml(record), XML)
    return download(record.file_name(".pdf"), draft_pdf(calibration, record), PDF)


def draft_pdf(calibration: Calibration, record: Record) -> bytes:
    """Drawn only if something that it prints has changed since the last time."""
    drawn_from = [record.input_hash, record.content.model_dump(mode="json")]
    return rendered(f"{KIND}:{calibration.pk}", drawn_from, lambda: certificate_pdf(record))
