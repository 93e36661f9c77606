"""Adding and changing a laboratory's customers, and the instruments that it calibrates."""

from django.db import transaction
from django.db.models import ProtectedError

from calibrations import actions
from calibrations.access import own, standards_of
from calibrations.document import schema
from calibrations.document.places import name_place
from calibrations.entries import PhotometerEntry
from calibrations.laboratory import Edit, differences, edited, locked_laboratory
from calibrations.models import Customer, Photometer
from participants.models import User
from reading.problems import InvalidInput, Problem
from reading.schema import parse, quote
from records import audit
from records.changes import changes
from records.folding import fold_case

_NAMES = ("manufacturer", "type", "serial")


def refusal(key: str, cause: str) -> InvalidInput:
    """The error for one field of a customer or an instrument."""
    return InvalidInput(Problem(name_place((key,)), cause, (key,)))


@transaction.atomic
def save_customer(
    customer: Customer | None, edit: Edit, *, by: User, seen: str | None = None
) -> Customer:
    """None adds one. Issued certificates keep the details that they were issued with."""
    laboratory = locked_laboratory(by)
    new = Customer(laboratory=laboratory.institute, fields={})
    row = own(Customer, by).get(pk=customer.pk) if customer else new
    wanted = parse(schema.Customer, edited(row.fields, edit), name_place)
    names = own(Customer, by).exclude(pk=row.pk).values_list("name", flat=True)
    if fold_case(wanted.name) in map(fold_case, names):
        raise refusal("name", f"you already have a customer called {quote(wanted.name)}")
    if found := differences(row.fields, wanted.dump(), seen):
        row.name, row.fields = wanted.name, wanted.dump()
        row.save()
        audit.record(laboratory, actions.CUSTOMER.naming(row.name[:150]), found, by=by)
    return row


@transaction.atomic
def save_photometer(
    photometer: Photometer | None, edit: Edit, *, by: User, seen: str | None = None
) -> Photometer:
    """None adds one."""
    laboratory = locked_laboratory(by)
    new = Photometer(laboratory=laboratory.institute, fields={})
    row = own(Photometer, by).get(pk=photometer.pk) if photometer else new
    wanted = parse(PhotometerEntry, edited(row.fields, edit), name_place)
    if row.pk and wanted.registered != row.registered_id:
        raise refusal("registered", "cannot be changed; add another instrument")
    if wanted.registered:
        _check_own(wanted, row, by)
    else:
        _check_customers(wanted, row, by)
    if found := differences(row.fields, wanted.dump(), seen):
        row.fields = wanted.dump()
        row.customer_id, row.registered_id = wanted.customer, wanted.registered
        row.save()
        audit.record(laboratory, actions.PHOTOMETER.naming(str(row)[:150]), found, by=by)
    return row


def _check_own(wanted: PhotometerEntry, row: Photometer, by: User) -> None:
    if not standards_of(by).filter(pk=wanted.registered or 0).exists():
        raise refusal("registered", "is none of your instruments in the register")
    for key in ("customer", *_NAMES, "absorption_coefficient"):
        if getattr(wanted, key):
            raise refusal(key, "must be left out, since the register describes this instrument")
    if own(Photometer, by).filter(registered=wanted.registered).exclude(pk=row.pk).exists():
        raise refusal("registered", "is already among the instruments that you calibrate")


def _check_customers(wanted: PhotometerEntry, row: Photometer, by: User) -> None:
    if not own(Customer, by).filter(pk=wanted.customer or 0).exists():
        raise refusal("customer", "is none of your customers" if wanted.customer else "is missing")
    if not (wanted.serial or "").strip():
        raise refusal("serial", "is missing")
    others = own(Photometer, by).filter(customer=wanted.customer).exclude(pk=row.pk)
    known = [other.fields for other in others]
    names = [[fold_case(f.get(key, "").strip()) for key in _NAMES] for f in (wanted.dump(), *known)]
    if names[0] in names[1:]:
        raise refusal("serial", "this customer already has that instrument")


@transaction.atomic
def remove(row: Customer | Photometer, *, by: User) -> None:
    """Refused once anything refers to it."""
    laboratory, name = locked_laboratory(by), str(row)
    is_customer = isinstance(row, Customer)
    try:
        row.delete()
    except ProtectedError:
        cause = "it has instruments" if is_customer else "it has a calibration; retire it instead"
        raise InvalidInput(Problem("", f"{name} cannot be removed, since {cause}.")) from None
    action = actions.CUSTOMER if is_customer else actions.PHOTOMETER
    audit.record(
        laboratory, action.naming(name[:150]), changes(row.fields, None, name_place), by=by
    )
