"""Every change to the register. Each leaves its trace in the instrument's audit trail."""

from collections.abc import Collection, Iterable

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Max, ProtectedError

from analysis.budgets.models import MODELS
from instruments import actions, instrument_schema
from instruments.budgets.places import name_place
from instruments.budgets.schema import Budget
from instruments.instrument_schema import InstrumentDetails
from instruments.models import BudgetVersion, Instrument, Modification
from instruments.signals import budget_changed, instrument_changed
from participants.institutes import find, pilot
from participants.models import Institute, User
from reading.problems import InvalidInput, Path, Problem
from reading.schema import parse, quote
from records.audit import record
from records.changes import Change, Conflict, changes
from records.folding import fold_case

MOST_MODIFICATIONS = 100

_OWN_STANDARDS = "You may register your institute's national and transfer standards."


class Frozen(Exception):
    """A submitted run uses this version, so a change has to be a new one."""


def name_field(path: Path) -> str:
    """The register's fields, in a person's words."""
    name = str(path[0]) if path else "instrument"
    words = {"serial": "Serial number", "uv_photometer": "UV photometer"}
    return words.get(name) or name.replace("_", " ").capitalize()


def find_registered(
    owner: Institute, role: str, manufacturer: str | None, type: str | None, serial: str | None
) -> Instrument | None:
    """The owner's instrument in this role that has these names, if there is one."""
    return next(iter(_alike(owner, role, _names(manufacturer, type, serial))), None)


@transaction.atomic
def find_or_register(
    owner: Institute,
    role: str,
    manufacturer: str | None,
    type: str | None,
    serial: str | None,
    absorption_coefficient: float | None = None,
    uv_photometer: bool | None = True,
    *,
    by: User | None,
) -> Instrument:
    """An instrument that is already in the register keeps its details."""
    names = _names(manufacturer, type, serial)
    if alike := _alike(owner, role, names):
        return alike[0]
    instrument = Instrument.objects.create(
        owner=owner,
        role=role,
        absorption_coefficient=absorption_coefficient,
        uv_photometer=uv_photometer is not False,
        **names,
    )
    record(instrument, actions.REGISTERED, changes(None, instrument.details, name_field), by=by)
    return instrument


def owner_named(acronym: str | None, *, by: User) -> Institute:
    """Without a name, the user's own institute, or for staff the pilot."""
    if not acronym:
        return pilot() if by.is_staff or not by.institute else by.institute
    found = find(acronym, rather=by.institute)
    if found and (by.is_staff or found == by.institute):
        return found
    if not by.is_staff:
        raise PermissionDenied(_OWN_STANDARDS)
    raise _refusal("owner", f"no institute is registered as {quote(acronym)}")


@transaction.atomic
def register(owner: Institute, role: str, details: InstrumentDetails, *, by: User) -> Instrument:
    """Add an instrument. A participant may add only its own national and transfer standards."""
    if not by.is_staff and (owner.pk != by.institute_id or role in Instrument.PILOT_ROLES):
        raise PermissionDenied(_OWN_STANDARDS)
    if role in Instrument.PILOT_ROLES and not owner.is_pilot:
        raise _refusal("owner", f"a {role} standard belongs to the organising institute")
    names = _free_names(owner, role, details)
    return find_or_register(
        owner,
        role,
        names["manufacturer"],
        names["type"],
        names["serial"],
        details.absorption_coefficient,
        details.uv_photometer,
        by=by,
    )


@transaction.atomic
def edit(
    instrument: Instrument, details: InstrumentDetails, *, seen: str | None, by: User
) -> Instrument:
    """`seen` is the fingerprint of what the writer started from; None overwrites regardless."""
    names = _free_names(instrument.owner, instrument.role, details, instrument)
    stored = _locked(instrument)
    wanted = details.model_dump() | names
    differences = changes(stored.details, wanted, name_field)
    if not differences:
        return stored
    if seen not in (None, stored.fingerprint):
        raise Conflict(differences)
    rescaled = any(wanted[name] != getattr(stored, name) for name in Instrument.SCALE)
    for name, value in wanted.items():
        setattr(stored, name, value)
    stored.save()
    _note_change(stored, actions.EDITED, differences, by, rescaled=rescaled)
    return stored


@transaction.atomic
def remove(instrument: Instrument, *, by: User) -> None:
    """With its budgets and modifications. Refused once a comparison depends on it."""
    stored = _locked(instrument)
    record(stored, actions.REMOVED, changes(stored.details, None, name_field), by=by)
    try:
        # A frozen version is left, and so protects its instrument.
        stored.budgets.filter(frozen=False).delete()
        stored.delete()
    except ProtectedError:
        cause = (
            f"{instrument} stays in the register, since a comparison or a calibration uses it or "
            "has used it."
        )
        raise InvalidInput(Problem("", cause)) from None


@transaction.atomic
def add_modification(
    instrument: Instrument, date: str, description: str, *, by: User | None
) -> Modification:
    """Adding the same one again changes nothing."""
    given = {"date": date.strip(), "description": description.strip()}
    parse(instrument_schema.Modification, given, name_field)
    if not given["description"]:
        raise _refusal("description", "is empty")
    modifications = _locked(instrument).modifications
    if found := modifications.filter(**given).first():
        return found
    if modifications.count() >= MOST_MODIFICATIONS:
        raise _refusal("description", f"an instrument has at most {MOST_MODIFICATIONS} of these")
    modification = modifications.create(**given)
    _note_change(instrument, actions.MODIFICATION_ADDED, [Change("", "", str(modification))], by)
    return modification


@transaction.atomic
def remove_modification(modification: Modification, *, by: User) -> None:
    """Remove it, and keep its text in the audit trail."""
    removed, _ = Modification.objects.filter(pk=modification.pk).delete()
    if removed:
        change = Change("", str(modification), "")
        _note_change(modification.instrument, actions.MODIFICATION_REMOVED, [change], by)


@transaction.atomic
def find_or_add_budget(
    instrument: Instrument, budget: Budget, *, by: User | None, besides: Collection[int] = ()
) -> BudgetVersion:
    """The latest version that says the same and whose id is not in `besides`, or else a new one."""
    _require_ozone(budget)
    versions, wanted = _locked(instrument).budgets, budget.model_dump()
    for version in versions.exclude(pk__in=besides).order_by("-number"):
        if version.budget.model_dump() == wanted:
            return version
    number = versions.aggregate(last=Max("number", default=0))["last"] + 1
    version = versions.create(number=number, document=budget.dump())
    record(instrument, actions.BUDGET_ADDED.naming(number), by=by)
    return version


@transaction.atomic
def edit_budget(
    version: BudgetVersion, budget: Budget, *, seen: str | None, by: User
) -> BudgetVersion:
    """Change a version in place. Raises `Frozen`, or `Conflict` where `seen` is out of date."""
    _require_ozone(budget)
    # The lock makes a submission that is freezing this version either wait for us, or win.
    stored = BudgetVersion.objects.select_for_update(no_key=True).get(pk=version.pk)
    before, after = stored.budget.dump(), budget.dump()
    differences = changes(before, after, lambda path: name_place(after, path))
    if not differences:
        return stored
    if stored.frozen:
        raise Frozen(f"{stored} is frozen, because a submitted run uses it. Add a new version.")
    if seen not in (None, stored.fingerprint):
        raise Conflict(differences)
    earlier, stored.document = stored.budget, after
    stored.save(update_fields=["document"])
    record(stored.instrument, actions.BUDGET_EDITED.naming(stored.number), differences, by=by)
    budget_changed.send(BudgetVersion, version=stored, before=earlier, by=by)
    return stored


@transaction.atomic
def revise_budget(
    version: BudgetVersion, budget: Budget, *, seen: str | None, by: User
) -> BudgetVersion:
    """Change a version in place, or make a new one where it is frozen."""
    try:
        return edit_budget(version, budget, seen=seen, by=by)
    except Frozen:
        return find_or_add_budget(version.instrument, budget, by=by)


@transaction.atomic
def freeze(version_ids: Iterable[int], *, by: User | None = None) -> None:
    """Call it before reading the versions for a submission, so that none changes in between."""
    open_versions = BudgetVersion.objects.filter(pk__in=list(version_ids), frozen=False)
    for version in open_versions.order_by("pk").select_for_update(no_key=True):
        version.frozen = True
        version.save(update_fields=["frozen"])
        record(version.instrument, actions.BUDGET_FROZEN.naming(version.number), by=by)


def _names(manufacturer: str | None, type: str | None, serial: str | None) -> dict[str, str]:
    given = {"manufacturer": manufacturer, "type": type, "serial": serial}
    return {field: (text or "").strip() for field, text in given.items()}


def _alike(owner: Institute, role: str, names: dict[str, str]) -> list[Instrument]:
    """Only case is ignored here, since 12-3 and 1-23 may be two serial numbers."""
    # Locking the owner keeps two requests from registering one instrument twice.
    Institute.objects.select_for_update(no_key=True).get(pk=owner.pk)
    return [
        known
        for known in Instrument.objects.filter(owner=owner, role=role)
        if all(fold_case(getattr(known, field)) == fold_case(text) for field, text in names.items())
    ]


def _free_names(
    owner: Institute, role: str, details: InstrumentDetails, itself: Instrument | None = None
) -> dict[str, str]:
    names = _names(details.manufacturer, details.type, details.serial)
    if not names["serial"]:
        raise _refusal("serial", "is empty")
    alike = _alike(owner, role, names)
    # Two spellings that an earlier version let in can both still be edited.
    exact = [other for other in alike if all(getattr(other, f) == t for f, t in names.items())]
    if any(other != itself for other in (exact if itself in alike else alike)):
        raise _refusal("serial", f"{owner} already has this {role} standard in the register")
    return names


def _locked(instrument: Instrument) -> Instrument:
    return Instrument.objects.select_for_update(no_key=True).get(pk=instrument.pk)


def _note_change(
    instrument: Instrument,
    action: str,
    differences: list[Change],
    by: User | None,
    *,
    rescaled: bool = False,
) -> None:
    record(instrument, action, differences, by=by)
    instrument_changed.send(Instrument, instrument=instrument, by=by, rescaled=rescaled)


def _require_ozone(budget: Budget) -> None:
    if not MODELS[budget.model].ozone:
        raise _refusal("model", f"a {budget.model} budget does not describe an ozone standard")


def _refusal(field: str, cause: str) -> InvalidInput:
    return InvalidInput(Problem(name_field((field,)), cause, (field,)))
