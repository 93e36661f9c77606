"""A comparison's first page, its messages and its audit trail."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_safe

from comparisons import access, rounds
from comparisons.conversation import comment
from comparisons.deadlines import deadlines_for
from comparisons.document.schema import RUN_NAMES
from comparisons.models import Comparison, Message, Side, Stage
from comparisons.pages.dates import dates_context
from comparisons.pages.frame import open_slots, own_comparison, page, section_url
from comparisons.pages.onward import onward_context
from comparisons.parties import is_linking
from comparisons.review.guidance import label_of, next_step, unreachable
from comparisons.review.readiness import missing_data, section_name
from comparisons.stages import steps_for
from comparisons.trail import trail_for
from comparisons.twins import twins_of
from participants.models import User
from reading.problems import InvalidInput, Problem
from reading.web.posting import form_page

MOST_LISTED = 12
FORWARD = {
    Stage.PLANNED: "begin",
    Stage.ENTRY: "submit",
    Stage.SUBMITTED: "issue_draft_a",
    Stage.DRAFT_A: "issue_draft_b",
    Stage.DRAFT_B: "publish",
}


def linked(comparison: Comparison, problems: list[Problem]) -> list[tuple[str, str]]:
    """The first problems, each with the page on which it is mended."""
    sections = ((str(problem), section_name(problem)) for problem in problems[:MOST_LISTED])
    rows = [(text, section and section_url(comparison, section)) for text, section in sections]
    more = len(problems) - len(rows)
    return [*rows, (f"… and {more} more", "")] if more else rows


def step_buttons(comparison: Comparison, user: User) -> list[dict[str, Any]]:
    """The way forward first."""
    names = steps_for(comparison, user)
    forward = ("accept", FORWARD.get(Stage(comparison.stage)))
    if "record_agreement" in names:
        forward = ("accept", "record_agreement")
    buttons = []
    for name in sorted(names, key=lambda name: name not in forward):
        again = name == "issue_draft_a" and comparison.released
        label = "Issue a new revision" if again else label_of(name, comparison, user)
        buttons.append({"name": name, "label": label, "forward": name in forward})
    return buttons


def _return_of(comparison: Comparison) -> Message | None:
    """Why the data are open again, if the pilot has sent them back."""
    if comparison.stage != Stage.ENTRY:
        return None
    returns = comparison.messages.filter(code__in=("send_back", "request_check"))
    return returns.order_by("pk").last()


def confirm(request: HttpRequest, comparison: Comparison, done: str) -> None:
    """Say that a step or a comment is stored, and whether its e-mail had anybody to go to."""
    message = comparison.messages.select_related("by").order_by("pk").last()
    if message and message.readers == 0 and message.by.is_staff:
        cause = f"{unreachable(comparison)} no active account"
        messages.warning(request, f"{done} Nobody was reached: {cause}.")
    else:
        messages.success(request, done)


@form_page
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    """Where the comparison stands and what comes next. A POST sends a comment."""
    comparison, user = own_comparison(request, pk)
    refusal = None
    if request.method == "POST":
        try:
            comment(comparison, request.POST.get("text", ""), by=user)
        except InvalidInput as error:
            refusal = error
        else:
            confirm(request, comparison, "Your comment was sent.")
            return redirect(comparison)
    document = access.document_for(comparison, user)
    sides = access.editable_sides(comparison, user)
    missing = missing_data(document, None if user.is_staff else Side.PARTICIPANT) if sides else []
    slots = [s for s in open_slots(comparison, user) if s != "annex" or document.annex]
    everything = access.sees_everything(comparison, user)
    revisions = comparison.revisions.select_related(
        "acceptance__by", "linking_acceptance", "publication", "abandonment"
    )
    return page(
        request,
        comparison,
        "detail",
        400 if refusal else 200,
        document=document,
        guidance=next_step(comparison, user),
        # They are the participant's other comparisons.
        twins=[] if is_linking(comparison, user) else twins_of(comparison),
        dependants=rounds.members(comparison, user)[1:] if comparison.dependants.exists() else [],
        returned=_return_of(comparison),
        steps=step_buttons(comparison, user),
        **onward_context(comparison, user, document),
        **dates_context(comparison),
        deadlines=deadlines_for(user, Comparison.objects.filter(pk=comparison.pk)),
        editable=bool(sides),
        missing=linked(comparison, missing),
        runs=[(slot, RUN_NAMES[slot], document.run(slot)) for slot in slots],
        may_add_annex=not document.annex and access.may_edit_details(comparison, user, "annex"),
        everything=everything,
        revisions=revisions if everything else revisions.filter(publication__isnull=False),
        attachments=access.attachments_for(comparison, user),
        conversation=comparison.messages.select_related("by").order_by("-pk"),
        refusal=refusal,
        typed=request.POST.get("text", ""),
    )


@require_safe
def trail(request: HttpRequest, pk: int) -> HttpResponse:
    """The entries of the audit trail that this user may read."""
    comparison, user = own_comparison(request, pk)
    entries = Paginator(trail_for(comparison, user), 200).get_page(request.GET.get("page"))
    everything = access.sees_everything(comparison, user)
    return page(request, comparison, "trail", page=entries, everything=everything)
