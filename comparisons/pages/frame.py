"""What every page of a comparison shows around its content: the stage, and the tabs."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from comparisons import access, results
from comparisons.document.schema import RUN_NAMES
from comparisons.models import Comparison, Stage
from comparisons.pages.way_back import remember
from comparisons.sections import slots_of
from participants.access import staff_of, user_of
from participants.models import User

PATH = [stage for stage in Stage if stage != Stage.WITHDRAWN]


def own_comparison(request: HttpRequest, pk: int) -> tuple[Comparison, User]:
    """The comparison and the user, or 404. A visit by staff also asks for a result that is due."""
    user = user_of(request)
    comparison = access.comparison_or_404(user, pk)
    if user.is_staff:
        results.catch_up(comparison)
    return comparison, user


def staff_comparison(request: HttpRequest, pk: int) -> tuple[Comparison, User]:
    """The comparison and the user, for a page that only staff may open."""
    comparison, _ = own_comparison(request, pk)
    return comparison, staff_of(request)


def open_slots(comparison: Comparison, user: User) -> list[str]:
    """The runs whose pages the user may open."""
    everything = access.sees_everything(comparison, user)
    return [slot for slot in slots_of(comparison.protocol) if everything or slot != "calibration"]


def section_url(comparison: Comparison, section: str) -> str:
    """The address of a run's page, or of another tab."""
    if section in RUN_NAMES:
        return reverse("comparisons:run", args=[comparison.pk, section])
    return reverse(f"comparisons:{section}", args=[comparison.pk])


def _tabs(comparison: Comparison, user: User) -> list[tuple[str, str]]:
    stored = set(comparison.runs.values_list("slot", flat=True))
    tabs = {"detail": "Overview", "details": "Institute and instruments"}
    if (
        comparison.linking_id
        or comparison.rests_on_id
        or (user.is_staff and comparison.protocol == "B")
    ):
        tabs["link"] = "Link"
    tabs |= {s: RUN_NAMES[s] for s in open_slots(comparison, user) if s != "annex" or s in stored}
    if access.sees_everything(comparison, user) or comparison.publication_id:
        tabs["result"] = "Result"
    if user.is_staff:
        tabs |= {"review": "Review", "prose": "Report text"}
    if user.is_staff and comparison.stage in (Stage.DRAFT_B, Stage.FINAL):
        tabs["reviewers"] = "Reviewers"
    tabs["trail"] = "Audit trail"
    return [(section_url(comparison, section), label) for section, label in tabs.items()]


def page(
    request: HttpRequest, comparison: Comparison, name: str, status: int = 200, /, **context: Any
) -> HttpResponse:
    """Render `comparisons/<name>.html` in the frame, and note the way back to it."""
    frame = {"comparison": comparison, "path": PATH, "tabs": _tabs(comparison, user_of(request))}
    response = render(request, f"comparisons/{name}.html", frame | context, status=status)
    return remember(response, comparison)
