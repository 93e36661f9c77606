"""Draft B: the page on which staff name its reviewers, and the one on which each reviews it."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_safe

from comparisons.journey import ANSWER_WITHIN
from comparisons.models import Comparison, Review, Stage
from comparisons.pages.dates import day_field
from comparisons.pages.frame import page, staff_comparison
from comparisons.pages.preview import preview_of
from comparisons.review import issued, reviewers
from participants.access import user_of
from participants.forms import refusals_on
from participants.models import User
from reading.problems import InvalidInput
from reading.web.posting import form_page, status_of
from records.files import PDF, download


def naming_fields(comparison: Comparison) -> dict[str, forms.Field]:
    """Their values are for `name_reviewers`."""
    fields: dict[str, forms.Field] = {}
    if known := list(reviewers.earlier_reviewers(comparison)):
        fields["known"] = forms.MultipleChoiceField(
            label="Earlier reviewers",
            choices=[(each.email, f"{each.name} {each.email}".strip()) for each in known],
            required=False,
            widget=forms.CheckboxSelectMultiple,
        )
    fields["people"] = forms.CharField(
        label="Other reviewers" if known else "Reviewers",
        required=False,
        max_length=10_000,
        widget=forms.Textarea({"rows": 3}),
        help_text="One on each line, as an e-mail address or as Name <address>. Whoever has no "
        "account is invited, and sees only this draft.",
    )
    fields["due"] = day_field(
        "Answer by", required=False, initial=timezone.localdate() + ANSWER_WITHIN
    )
    return fields


def name_reviewers(comparison: Comparison, given: dict[str, Any], by: User) -> list[Review]:
    """Name both the known reviewers who were ticked, and the people who were typed."""
    people = [("", email) for email in given.get("known", ())]
    people += reviewers.read_people(given["people"])
    return reviewers.name(comparison, people, given["due"], by=by)


@form_page
def overview(request: HttpRequest, pk: int) -> HttpResponse:
    """For staff: who reviews, what each has said, and the forms to name, answer or remove one."""
    comparison, user = staff_comparison(request, pk)
    rows = Review.objects.filter(revision__comparison=comparison)
    naming = request.method == "POST" and "review" not in request.POST
    form, refusal = forms.Form(request.POST if naming else None), None
    form.fields.update(naming_fields(comparison))
    if form.is_valid():
        with refusals_on(form):
            named = name_reviewers(comparison, form.cleaned_data, user)
            messages.success(request, f"Sent to {', '.join(str(r.reviewer) for r in named)}.")
            return redirect(request.path)
    elif request.method == "POST" and not naming:
        review = next((each for each in rows if str(each.pk) == request.POST["review"]), None)
        if review is None:
            raise Http404
        try:
            messages.success(request, _act_on(review, request, user))
            return redirect(request.path)
        except InvalidInput as error:
            refusal = error
    shown = rows.select_related("revision", "reviewer", "approval").order_by("-revision", "pk")
    is_open = comparison.stage == Stage.DRAFT_B
    return page(
        request,
        comparison,
        "reviewers",
        status_of(request),
        form=form,
        reviews=shown.prefetch_related("comments__by"),
        current=comparison.latest_revision if is_open else None,
        approved=is_open and reviewers.approval_of(comparison.latest_revision),
        refusal=refusal,
        typed=request.POST.get("text", ""),
    )


def _act_on(review: Review, request: HttpRequest, user: User) -> str:
    if "remove" in request.POST:
        reviewers.remove(review, by=user)
        return f"{review.reviewer} is no longer a reviewer."
    reviewers.comment(review, request.POST.get("text", ""), by=user)
    return "Your reply was sent."


def own_review(user: User, pk: int, number: int) -> Review:
    """The user's own review of this revision, or 404."""
    # Unlike a foreign key, a primary key may be compared with a number too large for its column.
    comparison = Comparison.objects.filter(pk=pk)
    own = reviewers.reviews_for(user)
    return get_object_or_404(own, revision__comparison__in=comparison, revision__number=number)


@form_page
def draft_b(request: HttpRequest, pk: int, number: int) -> HttpResponse:
    """For a reviewer. It shows the revision, and nothing of the comparison around it."""
    user = user_of(request)
    review, refusal = own_review(user, pk, number), None
    typed = request.POST.get("text", "")
    if request.method == "POST":
        try:
            if "approve" in request.POST:
                reviewers.approve(review, typed, by=user)
                messages.success(request, f"You have approved revision {number}. Thank you.")
            else:
                reviewers.comment(review, typed, by=user)
                messages.success(request, "Your comment was sent to the pilot.")
            return redirect(request.path)
        except InvalidInput as error:
            refusal = error
    revision = review.revision
    context = {
        "review": review,
        "revision": revision,
        "is_open": reviewers.is_open(revision),
        "preview": preview_of(revision) if reviewers.is_readable(revision) else None,
        "comments": review.comments.select_related("by"),
        "refusal": refusal,
        "typed": typed,
    }
    return render(request, "comparisons/draft_b.html", context, status=status_of(request))


@require_safe
def draft_b_pdf(request: HttpRequest, pk: int, number: int) -> HttpResponse:
    """The revision under review, to be read in the browser."""
    revision = own_review(user_of(request), pk, number).revision
    if not reviewers.is_readable(revision):
        raise PermissionDenied("The pilot has taken this draft back.")
    response = download(issued.revision_name(revision), issued.revision_pdf(revision), PDF)
    # We drew this file ourselves, so unlike an upload it may be shown in the browser.
    response["Content-Disposition"] = response["Content-Disposition"].replace(
        "attachment", "inline", 1
    )
    return response
