"""The page on which the staff import printed results, after a preview."""

from dataclasses import dataclass, replace

from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from comparisons.history import services
from comparisons.history.announcing import announce
from comparisons.history.entries import FIGURES, PART_NAMES, Entry
from comparisons.history.importing import attempt_entries
from comparisons.history.importing.forms import ImportForm
from participants.access import staff_of
from participants.institutes import find
from participants.models import User
from reading.preview.steps import Shown, preview_upload
from reading.problems import InvalidInput, Problem
from reading.web.posting import form_page
from typesetting.columns import aligned


@dataclass(frozen=True)
class _Row:
    entry: Entry
    part: str
    is_new: bool
    """Its institute is not in the register yet."""
    figures: tuple[str, ...]


@form_page
def import_entries(request: HttpRequest) -> HttpResponse:
    """Show what a file holds. Its entries are stored only when the preview is confirmed."""
    staff = staff_of(request)
    if request.method != "POST":
        return render(request, "importing/history.html", {"form": ImportForm()})
    form, shown, problems = ImportForm(request.POST, request.FILES), None, []
    try:
        shown = preview_upload(request, staff, "history", attempt_entries)
        if shown is None:
            raise InvalidInput(Problem("", "Choose a file."))
        if shown.confirmed and form.is_valid():
            return announce(request, _enter(shown, form.cleaned_data["source"], staff))
    except InvalidInput as refusal:
        problems = refusal.messages
    context = {
        "form": form,
        "problems": problems,
        "shown": shown,
        "rows": _rows(shown.attempt.content or []) if shown else [],
    }
    refused = problems or form.errors or (shown and shown.attempt.problems)
    return render(request, "importing/history.html", context, status=400 if refused else 200)


@transaction.atomic
def _enter(shown: Shown[list[Entry]], source: str, staff: User) -> services.Tally:
    source = " ".join(source.split())
    entries = [replace(each, source=each.source or source) for each in shown.attempt.content or []]
    if not all(entry.source for entry in entries):
        raise InvalidInput(Problem("Source", "say where these results were printed"))
    tally = services.enter(entries, by=staff, file=shown.file.name)
    shown.remember()
    return tally


def _rows(entries: list[Entry]) -> list[_Row]:
    new = {name for name in {entry.institute for entry in entries} if not find(name)}
    parts = [
        (entry, name, figures)
        for entry in entries
        for name, figures in entry.parts.items()
        if figures or name in entry.legs
    ]
    columns = [aligned([figures.get(key) for _, _, figures in parts]) for key in FIGURES]
    return [
        _Row(entry, PART_NAMES[name], entry.institute in new, cells)
        for (entry, name, _), cells in zip(parts, zip(*columns, strict=True), strict=True)
    ]
