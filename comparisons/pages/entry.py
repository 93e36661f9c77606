"""Starting a comparison, and typing it."""

from contextlib import suppress
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from analysis.errors import AnalysisError
from analysis.outcome import Line
from comparisons import access, editing, linking, register
from comparisons.document.budget_findings import budget_findings
from comparisons.document.evaluation import own_line
from comparisons.document.schema import RUN_NAMES
from comparisons.entry import carrying
from comparisons.entry.details_form import DetailsForm
from comparisons.entry.run_form import RunForm
from comparisons.models import Comparison, Side
from comparisons.pages.frame import open_slots, own_comparison, page, section_url
from comparisons.pages.link import LinkForm
from comparisons.pages.overview import linked
from comparisons.review.readiness import missing_data
from comparisons.sections import put_run, slots_of
from instruments.selectors import instruments_for
from participants.access import user_of
from participants.models import Institute, User
from reading.limits import MOST_POINTS
from reading.problems import InvalidInput
from reading.web.posting import form_page, status_of
from records.changes import Conflict


class StartForm(LinkForm):
    """What staff choose for a new comparison. A participant chooses only the protocol."""

    field_order = ["institute", "planned_for", "protocol"]

    institute = forms.ModelChoiceField(Institute.objects.filter(is_pilot=False))
    planned_for = forms.DateField(
        label="Planned visit",
        required=False,
        widget=forms.DateInput({"type": "date"}),
        help_text="With a date, the comparison starts as a planned one.",
    )
    protocol = forms.ChoiceField(
        widget=forms.RadioSelect,
        choices=[
            ("A", "Protocol A: the national standard is compared directly with the reference"),
            ("B", "Protocol B: a transfer standard travels, and the national one stays at home"),
        ],
    )


@form_page
def new(request: HttpRequest) -> HttpResponse:
    """Start a comparison, and go on to its details."""
    user = user_of(request)
    posted = request.POST if request.method == "POST" else None
    form = StartForm(posted, initial={"institute": request.GET.get("institute")})
    if user.is_staff:
        form.offer()
    else:
        form.fields = {"protocol": form.fields["protocol"]}
    if form.is_valid():
        given = {"institute": user.institute, **form.cleaned_data}
        try:
            comparison = linking.start(**given, by=user)
        except InvalidInput as refusal:
            form.add_error(None, str(refusal))
        else:
            return redirect("comparisons:details", comparison.pk)
    return render(request, "comparisons/new.html", {"form": form}, status=400 if posted else 200)


def _require_open(comparison: Comparison, user: User, request: HttpRequest) -> None:
    """A page that was locked while it was open has a token, and gets its text back."""
    if not access.editable_sides(comparison, user) and "token" not in request.POST:
        raise PermissionDenied("These data are locked.")


@form_page
def details(request: HttpRequest, pk: int) -> HttpResponse:
    """The institute and its instruments. Confirming them leads on to the first open run."""
    comparison, user = own_comparison(request, pk)
    form = DetailsForm(comparison, user)
    if request.method == "POST":
        _require_open(comparison, user, request)
        form.receive(request.POST)
        if form.save():
            messages.success(request, "The institute and the instruments are saved.")
            for note in form.notes:
                messages.info(request, note)
            if "confirm" in request.POST:
                comparison.refresh_from_db()
                return redirect(section_url(comparison, open_slots(comparison, user)[0]))
            return redirect(request.path)
    else:
        form.carry(carrying.for_details(comparison, user))
    return page(request, comparison, "details", status_of(request, form.conflict), form=form)


def _require_slot(comparison: Comparison, user: User, slot: str) -> None:
    if slot not in slots_of(comparison.protocol):
        raise Http404
    if slot not in open_slots(comparison, user):
        raise PermissionDenied("The pilot enters the calibration. You see it from Draft A on.")


@form_page
def run(request: HttpRequest, pk: int, slot: str) -> HttpResponse:
    """One run's page.

    A POST with `check` saves nothing, and answers with the table and its marks. One with
    `budget_for` saves what was typed, and then leads to the budget's editor.
    """
    comparison, user = own_comparison(request, pk)
    _require_slot(comparison, user, slot)
    posted = request.POST if request.method == "POST" else None
    if posted is not None:
        _require_open(comparison, user, request)
    form = RunForm(comparison, user, slot, posted)
    if posted is not None and "check" in posted:
        return render(request, "parts/sheet.html", {"form": form})
    if posted is not None:
        onward = _budget_page(form, posted.get("budget_for"), request.path)
        # Leaving an untouched page for the editor must not begin a run.
        if onward and not form.touched:
            return redirect(onward)
        if form.save():
            messages.add_message(request, *form.saved_message(f"The {RUN_NAMES[slot].lower()}"))
            return redirect(onward or request.path)
    else:
        if form.propose(request.GET.get("budget", "")):
            messages.info(request, "The budget is chosen below. Save the run to use it.")
        if form.own_details:
            form.carry(carrying.for_run(comparison, user, slot, form.values))
    context: dict[str, Any] = {"form": form, "name": RUN_NAMES[slot], "most_points": MOST_POINTS}
    context["from_source"] = access.is_from_source(comparison, (slot,))
    if form.run and posted is None:
        missing = missing_data(form.document, None if user.is_staff else Side.PARTICIPANT)
        own = [problem for problem in missing if problem.path[:1] == (slot,)]
        context |= {"missing": linked(comparison, own), "line": _own_line(form)}
        # With the linking laboratory's own result, the line would give away its neighbour's.
        context["blind"] = comparison.linking_id and not access.sees_everything(comparison, user)
        if not own:
            context["doubts"] = _budget_doubts(form)
    return page(request, comparison, "run", status_of(request, form.conflict), **context)


def _budget_page(form: RunForm, role: str | None, back: str) -> str | None:
    for own in form.budgeted:
        if own == role and (instrument := form.instruments.get(own)):
            return reverse("instruments:budget_new", args=[instrument.pk], query={"next": back})
    return None


def _budget_doubts(form: RunForm) -> list[str]:
    """Told now, while they can still be mended. They concern only series that the user sees."""
    texts = (finding.message for finding in budget_findings(form.document))
    return [text for text in texts if text.startswith(RUN_NAMES[form.slot])]


def _own_line(form: RunForm) -> Line | None:
    if form.run and form.slot in ("first", "second"):
        # What keeps the line from being fitted is in the page's list of what is missing.
        with suppress(InvalidInput, AnalysisError):
            return own_line(form.document, form.run)
    return None


@require_POST
def remove_run(request: HttpRequest, pk: int, slot: str) -> HttpResponse:
    """Remove a run, unless it has changed since the page was shown."""
    comparison, user = own_comparison(request, pk)
    _require_slot(comparison, user, slot)
    if not access.may_edit_details(comparison, user, slot):
        raise PermissionDenied("These data are locked.")
    seen = request.POST.get("token", "")
    try:
        editing.update(comparison, lambda data: put_run(data, slot, None), by=user, seen=seen)
    except Conflict:
        messages.warning(request, "The run was not removed: someone has changed it meanwhile.")
    except PermissionDenied:
        messages.error(request, "The run was not removed: the pilot has entered a part of it.")
    except InvalidInput as refusal:
        messages.error(request, f"The run was not removed. {refusal}")
    else:
        messages.success(request, "The run is removed. The audit trail keeps its values.")
        return redirect(comparison)
    return redirect("comparisons:run", pk, slot)


@require_safe
def transfer_record(request: HttpRequest, pk: int) -> HttpResponse:
    """What is on record of a transfer standard, as JSON."""
    user = user_of(request)
    instrument = get_object_or_404(instruments_for(user), pk=pk)
    return JsonResponse(register.transfer_record(instrument, user))
