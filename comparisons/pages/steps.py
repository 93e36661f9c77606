"""The page on which a step to another stage is explained, and confirmed."""

from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from comparisons.amendments import unagreed_changes
from comparisons.models import Comparison, Stage
from comparisons.pages.frame import own_comparison, page, section_url
from comparisons.pages.overview import confirm, linked
from comparisons.pages.preview import preview_of
from comparisons.pages.reviewers import name_reviewers, naming_fields
from comparisons.review import revisions, steps
from comparisons.review.guidance import explanation, label_of
from comparisons.review.readiness import section_name
from comparisons.review.reviewers import approval_of
from comparisons.review.unfinished import unfinished
from comparisons.stages import STEPS, may_take, stage_problem
from participants.models import User
from reading.problems import InvalidInput, Problem
from reading.web.posting import form_page
from records.changes import fingerprint

_TEXTS = {
    "send_back": "Comment",
    "request_changes": "Comment",
    **dict.fromkeys(("recall", "correct", "withdraw", "reinstate"), "Reason"),
    **dict.fromkeys(("cancel_correction", "record_agreement"), "Reason"),
}


def _form(name: str, comparison: Comparison, posted: Any) -> forms.Form:
    """Its fields are the arguments of the step's function, and what `_take` does beside it."""
    form = forms.Form(posted)
    if name in _TEXTS:
        form.fields["text"] = forms.CharField(
            label=_TEXTS[name],
            widget=forms.Textarea({"rows": 4}),
            help_text="The other side gets this by e-mail.",
        )
    if name in ("accept", "publish"):
        number = latest.number if (latest := comparison.latest_revision) else None
        form.fields["revision"] = forms.IntegerField(widget=forms.HiddenInput, initial=number)
    if (
        name == "issue_draft_a"
        and comparison.stage == Stage.SUBMITTED
        and not comparison.prose.get("authors")
    ):
        form.fields["authors"] = _authors_field(comparison)
    if name == "issue_draft_b":
        form.fields.update(naming_fields(comparison))
    if name == "publish":
        if approval := approval_of(comparison.latest_revision):
            form.initial["approved_on"], form.initial["reference"] = approval
        form.fields["approved_on"] = forms.DateField(
            label="Date of the approval", widget=forms.DateInput({"type": "date"}, "%Y-%m-%d")
        )
        form.fields["reference"] = forms.CharField(
            label="Reference of the approval", help_text="Such as the minutes of a meeting."
        )
    if name == "record_agreement":
        form.fields["agreed_on"] = forms.DateField(
            label="Date of the agreement", widget=forms.DateInput({"type": "date"})
        )
        form.fields["reference"] = forms.CharField(
            label="Reference of the agreement", help_text="Such as the minutes of a meeting."
        )
        shown = fingerprint(unagreed_changes(comparison))
        form.fields["seen"] = forms.CharField(widget=forms.HiddenInput, initial=shown)
    return form


def _authors_field(comparison: Comparison) -> forms.Field:
    """Asked for now, since after Draft A they would cost a new revision and its acceptance."""
    others = comparison.institute.comparisons.exclude(pk=comparison.pk)
    last = others.filter(prose__authors__isnull=False).order_by("pk").last()
    carried = last.prose["authors"] if last else ""
    hint = "As the title page is to print them. Left empty, it lists only the institutes."
    return forms.CharField(
        required=False,
        initial=carried,
        widget=forms.Textarea({"rows": 3}),
        help_text=f"Carried over from {last}: check them. {hint}" if carried else hint,
    )


def _take(name: str, comparison: Comparison, given: dict[str, Any], user: User) -> None:
    if name == "issue_draft_b":
        # A mistyped address takes the step back too, so that the page can be sent again.
        with transaction.atomic():
            steps.issue_draft_b(comparison, by=user)
            if given.get("known") or given["people"]:
                name_reviewers(comparison, given, user)
        return
    if authors := given.pop("authors", ""):
        comparison.refresh_from_db()
        revisions.edit_prose(comparison, comparison.prose | {"authors": authors}, by=user)
    getattr(steps, name)(comparison, by=user, **given)


def _page_that_mends(comparison: Comparison, problem: Problem) -> str:
    if problem.path[:1] in (("prose",), ("reviewers",)):
        return section_url(comparison, str(problem.path[0]))
    section = section_name(problem)
    return section and section_url(comparison, section)


def _last_look(name: str, comparison: Comparison, form: forms.Form) -> dict[str, Any]:
    """For `comparisons/parts/unfinished.html`."""
    found = unfinished(name, comparison)
    if "authors" in form.fields:
        found = [problem for problem in found if problem.path != ("prose", "authors")]
    rows = [(str(problem), _page_that_mends(comparison, problem)) for problem in found]
    context: dict[str, Any] = {"name": name, "unfinished": rows}
    if name == "publish" and (revision := comparison.latest_revision):
        context |= {"preview": preview_of(revision), "approved": approval_of(revision)}
    return context


@form_page
def step(request: HttpRequest, pk: int, name: str) -> HttpResponse:
    """Explain a step and what blocks it. A POST takes it."""
    comparison, user = own_comparison(request, pk)
    if name not in STEPS:
        raise Http404
    if not may_take(name, comparison, user):
        raise PermissionDenied(f"“{STEPS[name].label}” is not yours to do.")
    form = _form(name, comparison, request.POST if request.method == "POST" else None)
    problems = []
    if form.is_valid():
        try:
            _take(name, comparison, dict(form.cleaned_data), user)
        except InvalidInput as refusal:
            problems = list(refusal.problems)
            comparison.refresh_from_db()
        else:
            comparison.refresh_from_db()
            waits = name == "submit" and comparison.stage == Stage.ENTRY
            confirm(request, comparison, f"{steps.CONFIRMED if waits else STEPS[name].event}.")
            return redirect(comparison)
    changed = unagreed_changes(comparison) if name == "record_agreement" else []
    if form.is_bound and "seen" in form.fields:
        # The page now shows the values as they are, so the next save is about those.
        form.data = request.POST.dict() | {"seen": fingerprint(changed)}
    blocking = stage_problem(name, comparison) or steps.obstacles(name, comparison)
    return page(
        request,
        comparison,
        "step",
        400 if form.is_bound else 200,
        step=STEPS[name],
        label=label_of(name, comparison, user),
        explanation=explanation(name, comparison),
        fixed_text=steps.CHECK_REQUEST if name == "request_check" else "",
        revision=comparison.latest_revision if "revision" in form.fields else None,
        changed=changed,
        form=form,
        problems=linked(comparison, blocking or problems),
        blocked=bool(blocking),
        **({} if blocking else _last_look(name, comparison, form)),
    )
