"""The pages of an analyser's characterisation. They are for staff."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_safe

from dioxide.characterisation import services
from dioxide.characterisation.document import FORMAT
from dioxide.characterisation.kind import inputs_of
from dioxide.models import Characterisation
from dioxide.pages import facility_forms as forms
from dioxide.pages import previews
from dioxide.pages.sections import Editor, Section
from dioxide.presenting import AnalyserView
from participants.access import staff_of, user_of
from reading.problems import InvalidInput
from reading.web.posting import form_page, status_of
from records import audit
from records.changes import Conflict

PARTS = {
    section.slug: section
    for section in (
        Section("description", "Description", forms.CharacterisationForm),
        Section(
            "linearity", "Linearity", row=forms.PointRow, rows_key="points", adder=forms.NewPoints
        ),
        Section("noise", "Noise", row=forms.SeriesRow, rows_key="series", adder=forms.NewSeries),
    )
}


def _frame(work: Characterisation, tab: str) -> dict[str, Any]:
    standing = services.standing_of(work)
    return {
        "frame": "dioxide/characterisations/frame.html",
        "work": work,
        "tab": tab,
        "sections": PARTS.values(),
        "standing": standing,
        "job": standing.job,
        "analyser": standing.result and AnalyserView(standing.result.analysis),
    }


@form_page
def new(request: HttpRequest) -> HttpResponse:
    """Describe a new characterisation, and go on to its linearity test."""
    user, problems = staff_of(request), []
    data = request.POST if request.method == "POST" else None
    form = forms.CharacterisationForm(data, initial={"date": timezone.localdate()})
    if form.is_valid():
        try:
            work = services.create({"format": FORMAT, **form.cleaned_data}, by=user)
        except InvalidInput as error:
            problems = error.messages
        else:
            return redirect("dioxide:characterisation_part", work.pk, "linearity")
    context = {"form": form, "problems": problems}
    return render(request, "dioxide/characterisations/new.html", context, status=status_of(request))


@require_safe
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    """Its results, and the campaigns that cite it."""
    work = services.characterisation_or_404(user_of(request), pk)
    context = _frame(work, "results") | {"campaigns": services.citing(work)}
    return render(request, "dioxide/characterisations/results.html", context)


@require_safe
def trail(request: HttpRequest, pk: int) -> HttpResponse:
    """Its audit trail."""
    work = services.characterisation_or_404(user_of(request), pk)
    page = Paginator(audit.trail(work), 100).get_page(request.GET.get("page"))
    return render(request, "dioxide/trail.html", _frame(work, "trail") | {"page": page})


@form_page
def part(request: HttpRequest, pk: int, slug: str) -> HttpResponse:
    """Edit one part. A time series that comes with it is shown before it is saved."""
    work = services.characterisation_or_404(user := user_of(request), pk)
    if (chosen := PARTS.get(slug)) is None:
        raise Http404
    seen = services.version_of(work)
    editor = Editor(chosen, inputs_of(work) | {"logs": {}}, request, locked=False)
    problems, conflict = [], None
    if request.method == "POST":
        try:
            if editor.is_valid():
                shown = previews.first_look(
                    request, "noise" if slug == "noise" else None, "new-file"
                )
                parts, addition = editor.merged({}), None if shown else editor.addition()
                services.update(work, parts, by=user, seen=seen, addition=addition)
                if shown:
                    return previews.series_page(request, work, shown)
                messages.success(
                    request, " ".join(["Saved.", *(addition.notes if addition else ())])
                )
                return redirect("dioxide:characterisation_part", pk, slug)
            problems = ["Correct the marked boxes."]
        except InvalidInput as error:
            problems = editor.mark(error)
        except Conflict as error:
            conflict = error
    work.refresh_from_db()
    context = _frame(work, slug)
    context |= {"editor": editor, "seen": editor.seen, "problems": problems, "conflict": conflict}
    template = f"dioxide/characterisations/{slug}.html"
    return render(request, template, context, status=status_of(request, conflict))
