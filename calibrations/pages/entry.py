"""Entering a calibration: its details, and its cycles by hand, by pasting or from a file."""

from functools import partial
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from calibrations import editing
from calibrations.access import own, standards_of
from calibrations.document.schema import ROLES
from calibrations.importing import add_cycles, attempt_cycles, named_roles
from calibrations.models import Photometer
from calibrations.pages.cycle_form import CycleForm
from calibrations.pages.forms import DetailsForm
from calibrations.pages.frames import act, calibration_of, form_response, frame, posted
from participants.access import user_of
from reading.limits import MOST_POINTS
from reading.preview.steps import preview_upload
from reading.problems import InvalidInput, Problem
from reading.web.pasting import pasted_block
from reading.web.posting import form_page, status_of
from records.changes import fingerprint
from records.document_form import value_at
from records.files import download
from records.kinds import Data
from typesetting.columns import aligned


@form_page
def new(request: HttpRequest) -> HttpResponse:
    """Begin a calibration, and go on to its first cycle."""
    user, chosen = user_of(request), request.GET.get("instrument", "")
    photometers = own(Photometer, user)
    start = photometers.filter(pk=chosen).first() if chosen.isascii() and chosen.isdigit() else None
    form = DetailsForm(user, None, start)
    if form.saves(posted(request)) and form.row:
        return redirect("calibrations:new_cycle", form.row.pk)
    context = {"has_standard": standards_of(user).exists(), "has_instrument": photometers.exists()}
    return form_response(request, "new.html", form, context)


@form_page
def details(request: HttpRequest, pk: int) -> HttpResponse:
    """The calibration's instruments, dates, profile and conditions."""
    calibration = calibration_of(request, pk)
    form = DetailsForm(user_of(request), calibration)
    if form.saves(posted(request)):
        messages.success(request, "The details are saved.")
        return redirect(calibration)
    return form_response(request, "details.html", form, frame(calibration, "details"))


@form_page
def cycle(request: HttpRequest, pk: int, number: int | None = None) -> HttpResponse:
    """One cycle's grid. A POST with `check` saves nothing, and answers with the marked table."""
    calibration = calibration_of(request, pk)
    count = len(calibration.entry.cycles)
    # A save into a cycle that has just been removed keeps its page, and is told so.
    if number is not None and not 1 <= number <= count + (request.method == "POST"):
        raise Http404
    index = None if number is None else number - 1
    form = CycleForm(calibration, user_of(request), index, posted(request))
    if "check" in request.POST:
        return render(request, "parts/sheet.html", {"form": form})
    if form.is_bound and form.save():
        messages.add_message(request, *form.saved_message(f"Cycle {form.place + 1}"))
        if "another" in request.POST:
            return redirect("calibrations:new_cycle", pk)
        return redirect(calibration)
    context = frame(calibration, f"cycle-{number or 'new'}")
    context |= {"number": number, "shown_number": number or count + 1, "most_points": MOST_POINTS}
    return form_response(request, "cycle.html", form, context)


@require_POST
def remove_cycle(request: HttpRequest, pk: int, number: int) -> HttpResponse:
    """Remove a cycle, unless it has changed since the page was shown."""
    calibration = calibration_of(request, pk)

    def remove(data: Data) -> None:
        found = value_at(data, ("cycles", number - 1)) if number else None
        if not found or fingerprint(found) != request.POST.get("token"):
            raise InvalidInput(Problem("", "That cycle has changed since you saw it. It is kept."))
        del data["cycles"][number - 1]
        editing.drop_unused_budgets(data)

    action = partial(editing.update, calibration, remove, by=user_of(request))
    return act(request, action, f"Cycle {number} is removed.", calibration)


@require_POST
def read_block(request: HttpRequest, pk: int) -> JsonResponse:
    """What the grid calls when a block is pasted into it."""
    calibration = calibration_of(request, pk)
    return pasted_block(request, partial(named_roles, calibration))


@form_page
def upload(request: HttpRequest, pk: int) -> HttpResponse:
    """Read cycles from a file or a pasted table. They are added once the preview is confirmed."""
    calibration, user = calibration_of(request, pk), user_of(request)
    as_found, text = "as_found" in request.POST, request.POST.get("pasted", "")
    context = frame(calibration, "upload") | {"as_found": as_found}
    if request.method == "POST":
        if text.strip() and "file" not in request.FILES:
            table = SimpleUploadedFile("pasted.txt", text.encode("utf-8", "replace"))
            request.FILES["file"] = table
        try:
            shown = preview_upload(request, user, "cycles", partial(attempt_cycles, calibration))
            if shown is None:
                raise InvalidInput(Problem("", "Choose a file, or paste a table."))
            cycles = shown.attempt.content or []
            context |= {"shown": shown, "cycles": list(map(_for_preview, cycles))}
            if shown.confirmed:
                add_cycles(
                    calibration, cycles, shown.file, shown.choices, as_found=as_found, by=user
                )
                shown.remember()
                messages.success(request, "The cycles are saved, and the file is kept with them.")
                return redirect(calibration)
        except InvalidInput as error:
            context |= {"refusal": error.messages, "pasted": text}
        except PermissionDenied as error:
            context |= {"refusal": [str(error)], "pasted": text}
    status = status_of(request) if "refusal" in context else 200
    return render(request, "calibrations/upload.html", context, status=status)


def _for_preview(cycle: Data) -> dict[str, Any]:
    columns = [("nominal", "", cycle["nominal"])]
    columns += [(key, role, column) for role in ROLES for key, column in cycle[role].items()]
    rows = zip(*(aligned(column) for _, _, column in columns), strict=True)
    return {"heads": [(key, role) for key, role, _ in columns[1:]], "rows": list(rows)}


@require_safe
def source_file(request: HttpRequest, pk: int, file: int) -> HttpResponse:
    """A file from which cycles were read, as it was uploaded."""
    kept = get_object_or_404(calibration_of(request, pk).files, pk=file).file
    return download(kept.name, kept.content)
