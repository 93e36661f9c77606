"""The one way to change a calibration: validation, the audit trail, and a new analysis."""

from collections.abc import Callable

from django.core.exceptions import PermissionDenied
from django.db import transaction

from calibrations import actions
from calibrations.access import own, own_or_404, standards_of
from calibrations.assembling import document_of
from calibrations.customers import refusal
from calibrations.document.places import name_place
from calibrations.document.schema import ROLES
from calibrations.document.validation import parse_document, refuse, work_faults
from calibrations.entries import CalibrationEntry
from calibrations.laboratory import Edit, edited
from calibrations.models import KIND, Calibration, Photometer
from participants.models import User
from reading.schema import parse
from records import audit, results
from records.changes import Conflict, changes, fingerprint
from records.kinds import KINDS, Data, locked

Part = Callable[[Data], object]
"""Picks out what one page shows, so that a save elsewhere does not make its own a late one."""


def lock(calibration: Calibration, by: User) -> Calibration:
    """As it now stands. Other writers wait until the transaction ends."""
    locked(KINDS[KIND], calibration.pk)
    return own_or_404(Calibration, by, calibration.pk)


def lock_open(calibration: Calibration, by: User) -> Calibration:
    """Lock the calibration's row, and refuse if it is issued and not being amended."""
    stored = lock(calibration, by)
    if not stored.is_open:
        raise PermissionDenied("Its certificate is issued. To change it, begin an amendment.")
    return stored


@transaction.atomic
def create(data: object, *, by: User) -> Calibration:
    """Store a new calibration, with the absorption coefficients that its instruments have today."""
    calibration = Calibration()
    _take(calibration, _checked(data), by)
    calibration.laboratory = calibration.photometer.laboratory
    # A later change in the register must not reach back to these readings.
    for key, usual in (
        ("standard_coefficient", calibration.standard.absorption_coefficient),
        ("instrument_coefficient", calibration.photometer.details.absorption_coefficient),
    ):
        if usual:
            calibration.fields.setdefault(key, usual)
    calibration.save()
    audit.record(
        calibration, actions.CREATED, changes(None, _named(calibration), name_place), by=by
    )
    _analyse(calibration)
    return calibration


@transaction.atomic
def update(
    calibration: Calibration,
    edit: Edit,
    *,
    by: User,
    seen: str | None = None,
    part: Part = lambda data: data,
) -> Calibration:
    """`seen` is the fingerprint of the `part` that the writer started from."""
    stored = lock_open(calibration, by)
    before, late = _named(stored), seen not in (None, fingerprint(part(stored.fields)))
    _take(stored, _checked(edited(stored.fields, edit)), by)
    if found := changes(before, _named(stored), name_place):
        if late:
            raise Conflict(found)
        stored.save()
        audit.record(stored, actions.CHANGED, found, by=by)
        _analyse(stored)
    return stored


def restore(calibration: Calibration, fields: Data, by: User) -> None:
    """Put back what a certificate was issued with. The caller holds the lock, and saves."""
    _take(calibration, CalibrationEntry.model_validate(fields), by)


@transaction.atomic
def discard(calibration: Calibration, *, by: User) -> None:
    """It leaves every list. Its results and its trail are permanent, and so stay stored."""
    stored = lock(calibration, by)
    if stored.certificate_id:
        raise PermissionDenied("A calibration that has a certificate is kept.")
    stored.discarded = True
    stored.save()
    audit.record(stored, actions.DISCARDED, by=by)


def drop_unused_budgets(data: Data) -> None:
    """Remove from the entry the budgets that no series names."""
    series = (cycle.get(role, {}) for cycle in data.get("cycles", ()) for role in ROLES)
    used = {each.get("budget") for each in series}
    data["budgets"] = {k: v for k, v in (data.get("budgets") or {}).items() if k in used} or None


def _checked(data: object) -> CalibrationEntry:
    entry = parse(CalibrationEntry, data, name_place)
    refuse(work_faults(entry))
    return entry


def _take(calibration: Calibration, entry: CalibrationEntry, by: User) -> None:
    standard = standards_of(by).filter(pk=entry.standard).first()
    photometer = own(Photometer, by).filter(pk=entry.instrument).first()
    if standard is None:
        raise refusal("standard", "is none of your instruments in the register")
    if photometer is None:
        raise refusal("instrument", "is none of the instruments that you calibrate")
    if photometer.registered_id == standard.pk:
        raise refusal("instrument", "cannot be calibrated against itself")
    calibration.standard, calibration.photometer = standard, photometer
    calibration.fields, calibration.date = entry.dump(), entry.date


def _named(calibration: Calibration) -> Data:
    """For the trail, where an id would say nothing."""
    return {
        **calibration.fields,
        "standard": f"{calibration.standard} (no. {calibration.standard_id})",
        "instrument": f"{calibration.photometer} (no. {calibration.photometer_id})",
    }


def _analyse(calibration: Calibration) -> None:
    document = parse_document(document_of(calibration).dump())
    results.request(KINDS[KIND], calibration, document.dump())
