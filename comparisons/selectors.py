"""Lists of comparisons. None makes more queries for more rows."""

from django.db.models import Count, Exists, OuterRef, Q, QuerySet

from comparisons.access import comparisons_for
from comparisons.models import Comparison, Side, Stage, Standard
from participants import institutes
from participants.models import User
from records.folding import fold


def _all() -> QuerySet[Comparison]:
    return Comparison.objects.select_related("institute")


def count_by_stage() -> dict[str, int]:
    """A stage that has no comparison is left out."""
    return dict(Comparison.objects.order_by().values_list("stage").annotate(Count("pk")))


def waiting_for(side: Side) -> QuerySet[Comparison]:
    """The longest wait first. `reachable` says whether each laboratory has an active account."""
    active = User.objects.filter(role=User.Role.PARTICIPANT, is_active=True)
    linking = Q(linking=None) | Q(Exists(active.filter(institute=OuterRef("linking"))))
    reachable = Q(Exists(active.filter(institute=OuterRef("institute")))) & linking
    return _all().filter(turn=side).annotate(reachable=reachable).order_by("turn_since")


def with_open_findings() -> QuerySet[Comparison]:
    """Comparisons under way that have a finding with no reason, the longest waiting first."""
    return _all().filter(turn__in=Side.values, open_findings__gt=0).order_by("turn_since")


def with_outdated_links() -> QuerySet[Comparison]:
    """The final reports whose source has been corrected."""
    return _all().filter(link_outdated=True).select_related("rests_on__institute").order_by("pk")


def planned_visits() -> QuerySet[Comparison]:
    """Also those whose participant has begun to enter data ahead of the visit."""
    unmeasured = Q(stage=Stage.PLANNED) | Q(stage=Stage.ENTRY, date=None)
    return _all().filter(unmeasured, planned_for__isnull=False).order_by("planned_for")


def with_reports(user: User) -> QuerySet[Comparison]:
    """The user's comparisons, with each one's publication fetched in the same query."""
    return comparisons_for(user).select_related("publication__revision")


def open_first(user: User, most: int) -> list[Comparison]:
    """The user's open comparisons and then its closed ones, each with the newest first."""
    chosen = [*_newest_of(user, Side.values, most), *_newest_of(user, [""], most)][:most]
    rows = with_reports(user).in_bulk(chosen)
    return [rows[pk] for pk in chosen]


def open_work(user: User) -> QuerySet[Comparison]:
    """A laboratory's comparisons in which it is somebody's turn."""
    return _all().filter(pk__in=_newest_of(user, Side.values))


def _newest_of(user: User, turns: list[str], most: int | None = None) -> list[int]:
    """Asked for one role at a time, the database can follow an index and stop early."""
    own = comparisons_for(user).filter(turn__in=turns).values_list("pk", flat=True)
    roles = (Q(institute=user.institute_id), Q(linking=user.institute_id))
    return sorted({pk for role in roles for pk in own.filter(role)[:most]}, reverse=True)


def matching(
    rows: QuerySet[Comparison],
    search: str = "",
    institute: str = "",
    open_findings: bool = False,
    **exactly: str,
) -> QuerySet[Comparison]:
    """`exactly` takes `stage`, `turn` and `protocol`. Every word of `search` must be found."""
    rows = rows.filter(**{field: value for field, value in exactly.items() if value})
    if institute:
        rows = rows.filter(institute__in=institutes.called(institute))
    if open_findings:
        rows = rows.filter(open_findings__gt=0)
    for word in search.split()[:10]:
        serials = Standard.objects.filter(instrument__search_key__contains=fold(word))
        named = institutes.matching(word)
        found = Q(institute__in=named) | Q(linking__in=named)
        found |= Q(Exists(serials.filter(comparison=OuterRef("pk"))))
        if word.isascii() and word.isdigit() and 1900 < int(word) < 3000:
            found |= Q(date__year=int(word)) | Q(planned_for__year=int(word))
        rows = rows.filter(found)
    return rows
