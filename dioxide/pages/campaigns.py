"""The list of campaigns, a campaign's results and report, and their release."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from dioxide import releasing
from dioxide.models import Campaign, Characterisation
from dioxide.pages.sections import SECTIONS
from dioxide.presenting import ResultView
from dioxide.report import NOT_READY, download_report
from dioxide.selectors import (
    campaign_for_staff,
    campaign_or_404,
    campaigns_for,
    job_of,
    owners_of,
    shown_in,
    shown_to,
)
from dioxide.tasks import request_analysis
from participants.access import user_of
from participants.models import User
from reading.problems import InvalidInput
from records import audit
from records.kinds import WHOLE


def frame(user: User, campaign: Campaign, tab: str) -> dict[str, Any]:
    """What every page of a campaign shows."""
    # In this order, a job that ends in between leaves the page waiting, never stale for good.
    job = job_of(campaign) if user.is_staff else None
    shown = shown_to(user, campaign)
    return {
        "campaign": campaign,
        "tab": tab,
        "sections": SECTIONS.values(),
        "job": job,
        "shown": shown,
        "document": shown and shown.document,
        "outcome": shown and shown.outcome,
        "view": shown and ResultView(shown.document, shown.outcome),
    }


@require_safe
def listing(request: HttpRequest) -> HttpResponse:
    """The campaigns that the user may see. Staff also get the characterisations."""
    page = Paginator(campaigns_for(user_of(request)), 50).get_page(request.GET.get("page"))
    characterisations = Characterisation.objects.all() if user_of(request).is_staff else None
    context = {"page": page, "characterisations": characterisations}
    return render(request, "dioxide/list.html", context)


@require_safe
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    """The results: all of them for staff, and an owner's own for others."""
    return _results(request, campaign_or_404(user_of(request), pk))


def _results(request: HttpRequest, campaign: Campaign, status: int = 200) -> HttpResponse:
    user = user_of(request)
    context = frame(user, campaign, "results")
    if user.is_staff:
        context["owners"] = owners_of(campaign)
        context["unreached"] = context["owners"].exclude(members__is_active=True)
        context["releases"] = campaign.releases.select_related("by")
    return render(request, "dioxide/results.html", context, status=status)


@require_safe
def trail(request: HttpRequest, pk: int) -> HttpResponse:
    """The campaign's audit trail, for staff."""
    campaign = campaign_for_staff(user_of(request), pk)
    page = Paginator(audit.trail(campaign), 100).get_page(request.GET.get("page"))
    context = {"campaign": campaign, "tab": "trail", "sections": SECTIONS.values(), "page": page}
    return render(request, "dioxide/trail.html", context)


@require_safe
def report(request: HttpRequest, pk: int, owner: int | None = None) -> HttpResponse:
    """With `owner`, staff get the report as that institute does."""
    user = user_of(request)
    campaign = campaign_or_404(user, pk) if owner is None else campaign_for_staff(user, pk)
    institute = None if owner is None else get_object_or_404(owners_of(campaign), pk=owner)
    shown = shown_to(user, campaign, institute)
    if shown is None or not shown.complete:
        messages.warning(request, NOT_READY)
        return redirect(campaign)
    return download_report(campaign, shown)


@require_safe
def revision(request: HttpRequest, pk: int, number: int, owner: int | None = None) -> HttpResponse:
    """Any release as it was issued. For staff, since it may have had a cylinder's owner wrong."""
    campaign = campaign_for_staff(user_of(request), pk)
    issued = get_object_or_404(campaign.releases, number=number)
    if owner is not None and owner not in issued.owners:
        raise Http404
    return download_report(campaign, shown_in(issued, WHOLE if owner is None else str(owner)))


@require_POST
def analyse(request: HttpRequest, pk: int) -> HttpResponse:
    """Try a failed analysis again."""
    return _act(request, pk, "", lambda campaign, _: request_analysis(campaign))


@require_POST
def release(request: HttpRequest, pk: int) -> HttpResponse:
    """Release the result that the page showed. If that is refused, the typed reason stays."""
    campaign = campaign_for_staff(user := user_of(request), pk)
    reviewed, reason = (request.POST.get(key, "") for key in ("input_hash", "reason"))
    try:
        releasing.release(campaign, reviewed, by=user, reason=reason)
    except InvalidInput as error:
        messages.error(request, str(error))
        if reason.strip() and not campaign.release_id:
            return _results(request, campaign, status=400)  # so that the reason is not lost
    else:
        messages.success(request, "The results are released to their owners.")
    return redirect(campaign)


@require_POST
def reopen(request: HttpRequest, pk: int) -> HttpResponse:
    """Take the results back from their owners, with the reason."""
    reason = request.POST.get("reason", "")
    done = "The campaign is open again, and its owners no longer see it."
    return _act(request, pk, done, lambda each, by: releasing.reopen(each, reason, by=by))


def _act(
    request: HttpRequest, pk: int, done: str, action: Callable[[Campaign, User], object]
) -> HttpResponse:
    campaign = campaign_for_staff(user := user_of(request), pk)
    try:
        action(campaign, user)
    except InvalidInput as error:
        messages.error(request, str(error))
    else:
        messages.success(request, done)
    return redirect(campaign)
