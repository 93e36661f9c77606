"""The staff's dashboard, a participant's home page, and the list of comparisons."""

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from comparisons import access, selectors
from comparisons.deadlines import deadlines, deadlines_for
from comparisons.history.selectors import last_compared
from comparisons.models import Side, Stage
from comparisons.pages import setting_up, way_back
from comparisons.review import reviewers
from comparisons.review.guidance import is_their_turn, next_step
from jobs.models import Job
from jobs.queue import retry
from participants.access import staff_of, user_of
from participants.models import User
from records.private import jobs_for_staff

SHOWN = 8
"""How many rows each part of the dashboard has."""


class SearchForm(forms.Form):
    """The filters of the list."""

    use_required_attribute = False

    search = forms.CharField(
        label="Institute, country, serial number or year", required=False, max_length=200
    )
    stage = forms.ChoiceField(choices=[("", "Any"), *Stage.choices], required=False)
    turn = forms.ChoiceField(
        label="Whose turn", choices=[("", "Any"), *Side.choices], required=False
    )
    protocol = forms.ChoiceField(choices=[("", "Any"), ("A", "A"), ("B", "B")], required=False)
    open_findings = forms.BooleanField(label="Only with open findings", required=False)


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    """The dashboard for staff, and their own comparisons for others."""
    user = user_of(request)
    return way_back.forget(request, _dashboard(request) if user.is_staff else _own(request, user))


def _own(request: HttpRequest, user: User) -> HttpResponse:
    """A laboratory's home page, or a reviewer's."""
    reviews = [(each, reviewers.is_open(each.revision)) for each in reviewers.reviews_for(user)]
    if user.only_reviews:
        if len(reviews) == 1:
            return redirect(reviews[0][0])
        return render(request, "comparisons/reviewer_home.html", {"reviews": reviews})
    own = selectors.open_first(user, SHOWN + 1)
    context = {
        "rows": [(each, next_step(each, user), is_their_turn(each, user)) for each in own[:SHOWN]],
        "more": len(own) > SHOWN,
        "reviews": reviews,
        "deadlines": deadlines_for(user, selectors.open_work(user), SHOWN),
    }
    return render(request, "comparisons/home.html", context)


def _dashboard(request: HttpRequest) -> HttpResponse:
    counts = selectors.count_by_stage()
    failed = jobs_for_staff().filter(state=Job.State.FAILED).defer("arguments")
    delayed = jobs_for_staff().filter(state=Job.State.QUEUED).exclude(error="").defer("arguments")
    context = {
        "form": SearchForm(),
        "counts": [(stage, counts.get(stage, 0)) for stage in Stage],
        "ours": selectors.waiting_for(Side.PILOT)[:SHOWN],
        "theirs": selectors.waiting_for(Side.PARTICIPANT).exclude(stage=Stage.PLANNED)[:SHOWN],
        "with_findings": selectors.with_open_findings()[:SHOWN],
        "outdated_links": selectors.with_outdated_links(),
        "visits": selectors.planned_visits()[:SHOWN],
        "jobs": [*failed.order_by("-pk")[:SHOWN], *delayed.order_by("pk")[:SHOWN]],
        "overdue": last_compared()[:SHOWN],
        "deadlines": deadlines(most=SHOWN),
        "shown": SHOWN,
        "empty": not counts,
    }
    if setting_up.is_wanted():
        context |= setting_up.context()
    return render(request, "comparisons/dashboard.html", context)


@require_safe
def comparison_list(request: HttpRequest) -> HttpResponse:
    """The comparisons that the user may see, filtered, a page at a time."""
    user, form = user_of(request), SearchForm(request.GET)
    rows = access.comparisons_for(user)
    if not user.is_staff:
        del form.fields["open_findings"]
    rows = selectors.matching(rows, **form.cleaned_data) if form.is_valid() else rows.none()
    page = Paginator(rows, 50).get_page(request.GET.get("page"))
    return render(request, "comparisons/list.html", {"form": form, "page": page})


@require_POST
def settle_job(request: HttpRequest, pk: int) -> HttpResponse:
    """Try a failed job again, or take it off the dashboard."""
    staff_of(request)
    job = get_object_or_404(jobs_for_staff(), pk=pk)
    if "dismiss" in request.POST:
        if job.can_be_dismissed:
            Job.objects.filter(pk=pk, state=job.state).delete()
    else:
        retry(job)
        messages.success(request, f"Queued again: {job}.")
    return redirect("home")
