"""A log is shown as it was read before it is saved: a campaign's, and a characterisation's."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from dioxide import editing
from dioxide.additions import prepare_addition
from dioxide.characterisation import services
from dioxide.document.choices import stored_form
from dioxide.files.b_least import within
from dioxide.files.log_preview import preview_log
from dioxide.files.logs import LOG_TITLES, LogKind, Readings
from dioxide.models import Campaign, Characterisation
from dioxide.pages.facility_forms import SeriesLevel
from dioxide.selectors import campaign_for_staff, inputs_of
from participants.access import user_of
from reading.preview.steps import Shown
from reading.problems import InvalidInput, Problem
from records.changes import Conflict

_REPLACED = "Someone else has changed this log since you chose yours. Save again to replace it."


def first_look(request: HttpRequest, kind: LogKind | None, field: str) -> Shown[Readings] | None:
    """Of a file that came with a tab's form. A program that does not ask for it saves at once."""
    if kind is None or "preview" not in request.POST:
        return None
    try:
        return preview_log(request, user_of(request), kind, field)
    except InvalidInput as error:
        raise within(LOG_TITLES[kind], error) from None


def log_page(
    request: HttpRequest,
    campaign: Campaign,
    kind: LogKind,
    shown: Shown[Readings] | None,
    problems: list[str] | None = None,
    seen: str | None = None,
) -> HttpResponse:
    """The preview of a campaign's log."""
    context = {
        "work": campaign,
        "title": LOG_TITLES[kind],
        "action": reverse("dioxide:log_preview", args=[campaign.pk, kind]),
        "back": reverse("dioxide:section", args=[campaign.pk, kind]),
        "seen": seen or editing.Scope((), (kind,)).version(inputs_of(campaign)),
    }
    return _page(request, shown, problems, context)


def series_page(
    request: HttpRequest,
    work: Characterisation,
    shown: Shown[Readings] | None,
    problems: list[str] | None = None,
) -> HttpResponse:
    """The preview of a characterisation's time series."""
    context = {
        "work": work,
        "title": LOG_TITLES["noise"],
        "action": reverse("dioxide:series_preview", args=[work.pk]),
        "back": reverse("dioxide:characterisation_part", args=[work.pk, "noise"]),
        "form": SeriesLevel(request.POST, prefix="new"),
    }
    return _page(request, shown, problems, context)


def _page(
    request: HttpRequest,
    shown: Shown[Readings] | None,
    problems: list[str] | None,
    context: dict[str, Any],
) -> HttpResponse:
    context |= {"shown": shown, "problems": problems}
    return render(request, "dioxide/preview.html", context, status=400 if problems else 200)


def _attempt(
    request: HttpRequest, kind: LogKind, save: Callable[[Shown[Readings]], None]
) -> tuple[Shown[Readings] | None, list[str]]:
    """The preview, which is saved if it was confirmed, and what stood in the way."""
    shown = None
    try:
        shown = preview_log(request, user_of(request), kind)
        if shown is None:
            raise InvalidInput(Problem("File", "is missing; choose it again"))
        if shown.confirmed:
            save(shown)
            shown.remember()
            messages.success(request, "Saved.")
    except InvalidInput as error:
        return shown, error.messages
    except Conflict:
        return shown, [_REPLACED]
    return shown, []


@require_POST
def log(request: HttpRequest, pk: int, kind: str) -> HttpResponse:
    """Read the log again with the user's choices, and save it once they confirm."""
    campaign = campaign_for_staff(user := user_of(request), pk)
    if (known := next((each for each in LOG_TITLES if each == kind), None)) is None:
        raise Http404
    seen = request.POST.get("seen")

    def save(shown: Shown[Readings]) -> None:
        file, scope = shown.file, editing.Scope((), (known,))
        upload = editing.prepare_log(known, file.name, file.content, choices=shown.choices)
        editing.update(campaign, {}, {known: upload}, by=user, seen=seen, scope=scope)

    shown, problems = _attempt(request, known, save)
    if shown and shown.confirmed and not problems:
        return redirect("dioxide:section", pk, kind)
    seen = None if problems == [_REPLACED] else seen
    return log_page(request, campaign, known, shown, problems, seen)


@require_POST
def series(request: HttpRequest, pk: int) -> HttpResponse:
    """Read the time series again with the user's choices, and add it once they confirm."""
    work = services.characterisation_or_404(user := user_of(request), pk)

    def save(shown: Shown[Readings]) -> None:
        if not (form := SeriesLevel(request.POST, prefix="new")).is_valid():
            raise InvalidInput(Problem("", "Correct the marked box."))
        given = form.cleaned_data | {"choices": stored_form(shown.choices)}
        addition = prepare_addition("series", shown.file.name, shown.file.content, given)
        services.update(work, {}, by=user, addition=addition)

    shown, problems = _attempt(request, "noise", save)
    if shown and shown.confirmed and not problems:
        return redirect("dioxide:characterisation_part", pk, "noise")
    return series_page(request, work, shown, problems)
