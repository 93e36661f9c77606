"""Reading the register. A participant sees its own institute's instruments, and staff see all."""

from django.db.models import Count, Q, QuerySet

from instruments.models import BudgetVersion, Instrument
from participants.access import visible
from participants.institutes import formerly
from participants.models import User
from records.folding import fold


def instruments_for(user: User) -> QuerySet[Instrument]:
    """The instruments that this user may see."""
    return visible(Instrument.objects.select_related("owner"), user, "owner")


def versions_for(user: User) -> QuerySet[BudgetVersion]:
    """The budget versions of those instruments."""
    versions = BudgetVersion.objects.select_related("instrument__owner")
    return visible(versions, user, "instrument__owner")


def register_for(user: User, search: str = "") -> QuerySet[Instrument]:
    """The instruments that match each word, with `versions`, the number of their budgets."""
    instruments = instruments_for(user)
    for word in search.replace("\0", "").split()[:10]:
        key = fold(word[:200])
        found = Q(search_key__contains=key) | Q(role__contains=key) | Q(owner__key__contains=key)
        instruments = instruments.filter(found | Q(owner__in=formerly(key)))
    # A query that counts forgets the model's own ordering.
    ordering = Instrument._meta.ordering or ()
    return instruments.annotate(versions=Count("budgets")).order_by(*ordering)
