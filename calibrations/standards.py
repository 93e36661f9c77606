"""What a laboratory records of its standards: certificates from others, failures, and reviews."""

import hashlib

from django.db import transaction

from calibrations import actions
from calibrations.customers import refusal
from calibrations.document.places import name_place
from calibrations.entries import FailureEntry
from calibrations.issuing import said
from calibrations.laboratory import locked_laboratory
from calibrations.models import Certificate, Failure, IssuedFile, Received
from calibrations.traceability import Chains
from instruments.models import Instrument
from participants.models import User
from reading.problems import InvalidInput, Problem
from reading.schema import parse, quote
from records import audit
from records.changes import Change
from records.folding import fold
from records.kinds import WHOLE


def _note(standard: Instrument, action: audit.Action, change: Change, by: User) -> None:
    # Not in the instrument's own trail, which the organiser's staff can read.
    audit.record(locked_laboratory(by), action.naming(str(standard)[:150]), [change], by=by)


@transaction.atomic
def receive_certificate(standard: Instrument, pdf: bytes, *, by: User) -> Certificate:
    """Holding the issued file is what shows that the certificate was meant for this laboratory."""
    files = IssuedFile.objects.filter(copy=WHOLE, file__sha256=hashlib.sha256(pdf).hexdigest())
    if not (issued := files.first()):
        cause = "is no certificate that was issued here, or has been changed or saved again since"
        raise refusal("file", cause)
    certificate = issued.certificate
    serial = certificate.result.document.instruments.candidate.serial or ""
    if fold(serial) != fold(standard.serial):
        ours = quote(standard.serial)
        raise refusal("file", f"is for the serial number {quote(serial)}, and not for {ours}")
    if certificate.is_replaced:
        raise refusal("file", "has been replaced by an amendment; ask the laboratory for that")
    if Received.objects.get_or_create(standard=standard, certificate=certificate)[1]:
        _note(standard, actions.RECEIVED, Change("", "", certificate.reference), by)
    return certificate


@transaction.atomic
def declare_failure(standard: Instrument, data: object, *, by: User) -> Failure:
    """Record the days on which a standard was faulty."""
    entry = parse(FailureEntry, data, name_place)
    if entry.until and entry.until < entry.since:
        raise refusal("until", f"{entry.until} is before {entry.since}")
    # The same first day again is a correction, such as the end of a failure that was still open.
    failure = Failure.objects.filter(standard=standard, since=entry.since).first()
    before = str(failure or "")
    failure = failure or Failure(standard=standard, since=entry.since)
    failure.until, failure.reason = entry.until, entry.reason
    failure.save()
    _note(standard, actions.FAILURE, Change("", before, str(failure)), by)
    return failure


@transaction.atomic
def retract_failure(failure: Failure, *, by: User) -> None:
    """Remove a failure. The audit trail keeps what it said."""
    _note(failure.standard, actions.FAILURE, Change("", str(failure), ""), by)
    failure.delete()


@transaction.atomic
def let_stand(certificate: Certificate, keys: list[str], reason: str, *, by: User) -> None:
    """Settle the doubts with these keys, which `by` was shown. Any newer one stays open."""
    reason = said(reason)
    locked_laboratory(by)
    doubts = [d for d in Chains(certificate.laboratory).doubts(certificate) if d.key in keys]
    if not doubts:
        raise InvalidInput(Problem("", "That doubt is no longer open."))
    for doubt in doubts:
        certificate.reviews.create(doubt=doubt.key, reason=reason, by=by)
    found = [Change(doubt.text, "", reason) for doubt in doubts]
    audit.record(certificate.calibration, actions.REVIEWED.naming(certificate), found, by=by)
