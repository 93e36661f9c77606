"""The register of institutes."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from participants.access import staff_of, user_of, visible
from participants.forms import InstituteForm, SearchForm, posted
from participants.institutes import details_of, save_institute, search, twins
from participants.models import Institute
from participants.pages.editing import Editing
from reading.web.returning import way_back
from records import audit


def institutes(request: HttpRequest) -> HttpResponse:
    """The register with a search, and any institutes that are in it twice. For staff."""
    staff_of(request)
    form = SearchForm(request.GET)
    found = search(form.cleaned_data["q"]) if form.is_valid() else Institute.objects.none()
    page = Paginator(found, 100).get_page(request.GET.get("page"))
    context = {"form": form, "page": page, "twins": twins()}
    return render(request, "participants/institutes.html", context)


def institute(request: HttpRequest, pk: int) -> HttpResponse:
    """One institute and its members. A participant sees only its own."""
    shown = get_object_or_404(visible(Institute.objects.all(), user_of(request), "pk"), pk=pk)
    context = {
        "institute": shown,
        "members": shown.members.select_related("second_factor"),
        "page": Paginator(audit.trail(shown), 20).get_page(request.GET.get("page")),
    }
    return render(request, "participants/institute.html", context)


def edit(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    """Register an institute, or edit one. For staff."""
    staff = staff_of(request)
    edited = Institute() if pk is None else get_object_or_404(Institute, pk=pk)
    form = InstituteForm(posted(request), instance=edited)
    editing = Editing(request, form, details_of(edited))
    context = {"pk": pk, "acronym": edited.acronym}
    if form.is_valid():
        with editing.saving():
            former = form.cleaned_data["former"]
            save_institute(edited, by=staff, seen=editing.seen, former=former)
            messages.success(request, f"{edited} is saved.")
            back = way_back(request)
            if back and pk is None:
                # Whoever is led here goes on to invite the new institute's first person.
                back = reverse("participants:invite", args=[edited.pk], query={"next": back})
            return redirect(back or reverse("participants:institute", args=[edited.pk]))
    return editing.render("participants/institute_form.html", context)
