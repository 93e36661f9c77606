"""The staff's history pages."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from comparisons.history import selectors, services
from comparisons.history.announcing import announce
from comparisons.history.chart import control_chart, judged_checks, newest_checks
from comparisons.history.forms import EntryForm, FilterForm
from comparisons.history.importing.page import import_entries as import_entries
from comparisons.history.models import Participation
from participants.access import staff_of
from reading.problems import InvalidInput
from reading.web.posting import form_page
from records.audit import trail
from records.changes import Conflict
from records.models import AuditEntry

PAGE = 100
COMPARISONS_A_PAGE = 50


@require_safe
def history(request: HttpRequest) -> HttpResponse:
    """Earlier results, the latest first, and the recent part of the control chart."""
    staff_of(request)
    form, published = FilterForm(request.GET), selectors.standing()
    if form.is_valid() and (institute := form.cleaned_data["institute"]):
        published = published.filter(institute=institute)
    # Whole comparisons are counted and paged, which needs only an index and keeps legs together.
    newest_first = published.order_by("-date", "-pk").values_list("pk", flat=True)
    page = Paginator(newest_first, COMPARISONS_A_PAGE).get_page(request.GET.get("page"))
    judged = judged_checks(newest_checks()[:PAGE])
    context = {
        "form": form,
        "page": page,
        "legs": selectors.leg_results().filter(participation__in=list(page)),
        "judged": judged,
        "chart": control_chart(judged),
    }
    return render(request, "history/history.html", context)


@require_safe
def stability(request: HttpRequest) -> HttpResponse:
    """The control chart of the check standard, a page of results at a time."""
    staff_of(request)
    page = Paginator(newest_checks(), PAGE).get_page(request.GET.get("page"))
    judged = judged_checks(page)
    context = {"page": page, "judged": judged, "chart": control_chart(judged)}
    return render(request, "history/stability.html", context)


@require_safe
def changes(request: HttpRequest) -> HttpResponse:
    """The audit trail of the printed results, and those that were set aside."""
    staff_of(request)
    entries = AuditEntry.objects.filter(subject__startswith=f"{Participation._meta.label_lower}:")
    context = {
        "page": Paginator(entries.select_related("by").order_by("-pk"), PAGE).get_page(
            request.GET.get("page")
        ),
        "set_aside": services.printed_entries()
        .exclude(superseded_by=None)
        .select_related("institute")
        .order_by("date"),
    }
    return render(request, "history/changes.html", context)


@form_page
def new_entry(request: HttpRequest) -> HttpResponse:
    """Type one printed result."""
    staff = staff_of(request)
    form = EntryForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            return announce(request, services.enter([form.entry()], by=staff))
        except InvalidInput as refusal:
            form.refuse(refusal)
    return render(request, "history/entry.html", {"form": form}, status=_status(form.is_bound))


@form_page
def edit_entry(request: HttpRequest, pk: int) -> HttpResponse:
    """Correct a printed result. If someone else changed it meanwhile, both versions are shown."""
    staff = staff_of(request)
    row = get_object_or_404(services.printed_entries(), pk=pk)
    stored, typed = services.entry_of(row), request.POST.copy()
    token = services.token(stored)
    initial = EntryForm.initial_for(stored) | {"institute": row.institute_id, "seen": token}
    form = EntryForm(typed if request.method == "POST" else None, initial=initial)
    conflict = None
    if form.is_valid():
        try:
            services.correct(row, form.entry(), by=staff, seen=form.cleaned_data["seen"])
        except InvalidInput as refusal:
            form.refuse(refusal)
        except Conflict as late:
            conflict, typed["seen"] = late, token
        else:
            messages.success(request, f"Saved {form.entry()}.")
            return redirect("comparisons:history")
    context = {"form": form, "row": row, "conflict": conflict, "entries": trail(row)}
    status = 409 if conflict else _status(form.is_bound)
    return render(request, "history/entry.html", context, status=status)


@require_POST
def remove_entry(request: HttpRequest, pk: int) -> HttpResponse:
    """Remove a printed result. Its values stay in the audit trail."""
    staff = staff_of(request)
    row = get_object_or_404(services.printed_entries(), pk=pk)
    try:
        services.remove(row, by=staff)
        messages.success(request, f"Removed {row}. Its values stay in the list of changes.")
    except InvalidInput as refusal:
        messages.error(request, str(refusal))
    return redirect("comparisons:history")


def _status(refused: bool) -> int:
    return 400 if refused else 200
