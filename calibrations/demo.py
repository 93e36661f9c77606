"""The demo's chain: an example laboratory's primary standard, its transfer standard, and stations.

Every number is invented. So that no real institute stands over them, the chain begins with a
statement of traceability, and not with a key comparison.
"""

from datetime import timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone

from calibrations import customers, editing, issuing, laboratory
from calibrations.laboratory import replacing
from calibrations.models import KIND, Calibration, Photometer
from calibrations.status import Status
from calibrations.synthetic import PRIMARY, TRANSFER, synthetic_cycles
from instruments.models import Instrument
from instruments.services import find_or_register as register
from participants.institutes import find_or_register
from participants.models import User
from records import results
from records.kinds import KINDS, Data

MEMBER = "laboratory@example.org"
COEFFICIENT = 304.39

_COMMON = {
    "synthetic": True,
    "profile": "epa-2023",
    "conditions": {"room_temperature_c": [21.2, 22.4], "room_pressure_hpa": [1003.0, 1008.5]},
    "traceability_statement": "This standard is invented. A real national standard would have its "
    "final BIPM.QM-K1 result cited here.",
}
_TRANSFER_SLOPE = 1.004


@transaction.atomic
def load(staff: User) -> list[User]:
    """Returns the further accounts whose logins the demo shows."""
    if member := User.objects.filter(email=MEMBER).first():
        return [member]
    institute = find_or_register("EXL", "Example Laboratory")
    member = User.objects.create_user(MEMBER, name="Demo laboratory", institute=institute)
    load_chain(member)
    return [member]


def load_chain(member: User) -> None:
    """Its dates count back from today, so that something is always about to fall due."""
    assert member.institute
    settings = {"address": "1 Example Street\nExampleville", "country": "FR"}
    laboratory.change_settings(lambda stored: stored.update(settings), by=member)
    primary, transfer = (
        register(member.institute, role, "Example", kind, serial, COEFFICIENT, by=member)
        for role, kind, serial in (("national", "Primary", "P-1"), ("transfer", "Transfer", "T-1"))
    )
    network = {"name": "Example Network", "address": "2 Example Road\nExampleville"}
    customer = customers.save_customer(None, replacing(network), by=member)
    made = {"customer": customer.pk, "manufacturer": "Example", "type": "Field"}
    made |= {"absorption_coefficient": COEFFICIENT}
    ours, travelling, station = (
        customers.save_photometer(None, replacing(entry), by=member)
        for entry in (
            {"registered": transfer.pk},
            made | {"serial": "F-7", "field_standard": True},
            made | {"serial": "S-12", "type": "Station"},
        )
    )

    def begin(standard: Instrument, instrument: Photometer, days: int, **entry: Any) -> Calibration:
        day = timezone.localdate() - timedelta(days)
        chosen = {"standard": standard.pk, "instrument": instrument.pk, "date": day.isoformat()}
        return editing.create(_COMMON | chosen | entry, by=member)

    def against_transfer(seed: int, **line: Any) -> list[Data]:
        return synthetic_cycles(seed, standard=TRANSFER, standard_slope=_TRANSFER_SLOPE, **line)

    cycles = synthetic_cycles(1, standard=PRIMARY, slope=_TRANSFER_SLOPE, intercept=0)
    approve(begin(primary, ours, 340, cycles=cycles), member)
    approve(begin(transfer, travelling, 335, cycles=against_transfer(2, slope=0.993)), member)
    cycles = against_transfer(3, count=1, slope=0.996)
    approve(begin(transfer, travelling, 160, cycles=cycles, purpose="reverification"), member)
    cycles = [against_transfer(4, count=1, slope=1.042)[0] | {"as_found": True}]
    cycles += against_transfer(5, slope=1.001)
    approve(begin(transfer, station, 90, cycles=cycles, adjustment="The span was set."), member)
    cycles = against_transfer(6, count=1, slope=0.998)
    draft = begin(transfer, travelling, 1, cycles=cycles, purpose="reverification")
    results.compute_now(KINDS[KIND], draft)


def approve(calibration: Calibration, member: User) -> None:
    """Analyse the calibration, explain its findings, and issue its certificate."""
    # Analysed here, since no worker may be running yet.
    result = results.compute_now(KINDS[KIND], calibration)
    assert result, "its readings are complete"
    for key, finding, _ in Status(calibration).findings:
        if finding.level != "note":
            issuing.explain(calibration, key, "The readings were invented so.", by=member)
    issuing.issue(calibration, result.input_hash, by=member)
