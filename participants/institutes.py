"""Registering institutes, and finding them by the names that documents give them."""

from collections.abc import Sequence
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import Count, Q, QuerySet
from django.dispatch import Signal

from participants import actions
from participants.access import require_staff
from participants.models import FormerAcronym, Institute, User
from reading.problems import InvalidInput, Problem
from reading.schema import quote
from records import audit
from records.changes import Conflict, changes, fingerprint
from records.folding import fold

DETAILS = {
    "acronym": "Acronym",
    "name": "Name",
    "country": "Country",
    "address": "Address",
    "in_mra": "In the CIPM MRA",
}
_FORMER = "Former acronyms"

institute_changed = Signal()
"""With `institute`, `before` (its row as it was) and `by`, inside the transaction."""


def pilot() -> Institute:
    """The organising body, which owns the reference and check standards."""
    if found := Institute.objects.filter(is_pilot=True).first():
        return found
    institute = find_or_register(settings.ORGANISER)
    institute.is_pilot = True
    institute.save(update_fields=["is_pilot"])
    return institute


def find(acronym: str, *, rather: Institute | None = None) -> Institute | None:
    """The institute that has this acronym or had it, whatever the case, spacing or punctuation.

    Between twins, it takes `rather`, then the one that is spelt just so, and then the oldest.
    """
    key = fold(acronym)
    if alike := list(Institute.objects.filter(key=key).order_by("pk")):
        return min(alike, key=lambda each: (each != rather, each.acronym != acronym.strip()))
    return Institute.objects.filter(former_acronyms__key=key).first()


def called(acronym: str) -> QuerySet[Institute]:
    """For a filter: the institute that `find` gives, and any twin of it."""
    former = FormerAcronym.objects.filter(key=fold(acronym)).values("institute")
    return Institute.objects.filter(Q(key=fold(acronym)) | Q(pk__in=former))


def is_called(institute: Institute, acronym: str) -> bool:
    """Whether this acronym means this institute, now or as a former one."""
    return find(acronym, rather=institute) == institute


def find_or_register(acronym: str, name: str = "", country: str = "") -> Institute:
    """An institute that is already known keeps its details, and gains those that it lacks."""
    institute = find(acronym)
    if institute is None:
        # Of two requests that register it at once, the later one gets the earlier one's row.
        institute, _ = Institute.objects.get_or_create(
            key=fold(acronym), twin=0, defaults={"acronym": acronym.strip()}
        )
    if (name and not institute.name) or (country and not institute.country):
        institute.name = institute.name or name
        institute.country = institute.country or country
        institute.save(update_fields=["name", "name_key", "country"])
    return institute


def formerly(part: str) -> QuerySet[Institute]:
    """The institutes with a former acronym whose key has `part` in it."""
    former = FormerAcronym.objects.filter(key__contains=part)
    return Institute.objects.filter(pk__in=former.values("institute"))


def matching(text: str) -> QuerySet[Institute]:
    """By a part of the acronym, of a former one or of the name, or by the country's code."""
    key = fold(text)
    named = Q(key__contains=key) | Q(name_key__contains=key) | Q(pk__in=formerly(key))
    return Institute.objects.filter(named | Q(country__iexact=text.strip()))


def search(text: str) -> QuerySet[Institute]:
    """Each with `accounts`, the number of its active accounts."""
    accounts = Count("members", filter=Q(members__is_active=True))
    return matching(text).annotate(accounts=accounts).order_by("acronym")


def twins() -> QuerySet[Institute]:
    """The institutes that share their key, which only an earlier version can have let in."""
    keys = Institute.objects.order_by().values("key").annotate(n=Count("pk")).filter(n__gt=1)
    return Institute.objects.filter(key__in=keys.values("key")).order_by("key", "pk")


def former_acronyms(institute: Institute) -> list[str]:
    return [row.acronym for row in institute.former_acronyms.all()] if institute.pk else []


def details_of(institute: Institute) -> dict[str, Any]:
    """The details by their labels, as the audit trail records them."""
    details = {label: getattr(institute, field) for field, label in DETAILS.items()}
    return details | {_FORMER: "; ".join(former_acronyms(institute))}


def taken(acronym: str, institute: Institute) -> str | None:
    """Why `institute` cannot have this acronym."""
    if not any(sign.isprintable() and not sign.isspace() for sign in acronym):
        return "An acronym needs a visible character."
    exact = Institute.objects.filter(acronym=acronym.strip()).exclude(pk=institute.pk).first()
    other = exact or find(acronym, rather=institute if institute.pk else None)
    if other is None or other == institute:
        return None
    if other.key == fold(acronym):
        return f"An institute with this acronym is already registered: {other}."
    return f"{quote(acronym)} is a former acronym of {other}. Take it off that institute first."


@transaction.atomic
def save_institute(
    institute: Institute, *, by: User, seen: str | None = None, former: Sequence[str] | None = None
) -> None:
    """Store a new or altered institute. `seen` is the fingerprint of the details as shown.

    `former` replaces its former acronyms. An acronym that it gives up now is added to them.
    """
    require_staff(by)
    stored = Institute.objects.select_for_update(no_key=True).filter(pk=institute.pk).first()
    before = details_of(stored) if stored else None
    if cause := taken(institute.acronym, institute):
        raise InvalidInput(Problem("Acronym", cause, ("acronym",)))
    kept = _former_to_keep(institute, stored, former)
    differences = changes(before, details_of(institute) | {_FORMER: "; ".join(kept)})
    if stored and differences and seen not in (None, fingerprint(before)):
        raise Conflict(differences)
    if stored and stored.key != fold(institute.acronym):
        institute.twin = 0
    institute.save()
    institute.former_acronyms.all().delete()
    for acronym in kept:
        institute.former_acronyms.create(acronym=acronym)
    action = actions.INSTITUTE_CHANGED if stored else actions.INSTITUTE_REGISTERED
    audit.record(institute, action, differences, by=by)
    if stored and differences:
        institute_changed.send(Institute, institute=institute, before=stored, by=by)


def _former_to_keep(
    institute: Institute, stored: Institute | None, former: Sequence[str] | None
) -> list[str]:
    """One spelling of each, and none that is the present acronym."""
    acronyms = former_acronyms(institute) if former is None else list(former)
    for acronym in acronyms:
        if cause := taken(acronym, institute):
            raise InvalidInput(Problem(_FORMER, cause, ("former",)))
    # The acronym that a twin gives up stays that of the other.
    if stored and not Institute.objects.filter(key=stored.key).exclude(pk=stored.pk).exists():
        acronyms.append(stored.acronym)
    by_key = {fold(acronym): acronym for acronym in acronyms}
    by_key.pop(fold(institute.acronym), None)
    return list(by_key.values())
