"""What a route may show of a comparison: the same as its pages do."""

from django.db.models import QuerySet
from rest_framework.request import Request

from comparisons import access, results
from comparisons.findings import Reviewed, findings_in, findings_of
from comparisons.models import Comparison, Revision
from participants.access import staff_of, user_of
from participants.models import User


def own_comparison(request: Request, id: int) -> tuple[Comparison, User]:
    """A comparison that is the asker's business, and the asker. Any other is not found."""
    user = user_of(request)
    comparison = access.comparison_or_404(user, id)
    if user.is_staff:
        results.catch_up(comparison)
    return comparison, user


def staff_comparison(request: Request, id: int) -> tuple[Comparison, User]:
    """The comparison and the user, for a route that only staff may use."""
    return own_comparison(request, id)[0], staff_of(request)


def findings_for(comparison: Comparison, user: User) -> list[Reviewed]:
    """None before Draft A. During a correction, a participant gets the published ones."""
    if published := access.published_instead(comparison, user):
        return findings_in(published)
    return findings_of(comparison) if access.sees_everything(comparison, user) else []


def revisions_for(comparison: Comparison, user: User) -> QuerySet[Revision]:
    """A user who may not see the results gets only the published revisions."""
    rows = comparison.revisions.select_related("acceptance", "publication", "abandonment", "result")
    if access.sees_everything(comparison, user):
        return rows
    return rows.filter(publication__isnull=False)
