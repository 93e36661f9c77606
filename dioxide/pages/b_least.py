"""The `fit` command as a page, with a preview of each file. The files are not stored."""

from dataclasses import replace
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from analysis.errors import AnalysisError
from analysis.regression import Array
from dioxide.files.b_least import CALIBRATION, MEASUREMENT, fit_columns, within
from dioxide.files.point_preview import attempt_points
from dioxide.pages.forms import BLeastForm
from dioxide.presenting import FitView
from participants.access import staff_of
from reading.choices import Choices
from reading.files import read_upload
from reading.preview.carrying import File, pack, unpack
from reading.preview.steps import Attempt, Shown, preview_upload
from reading.problems import InvalidInput
from reading.web.posting import form_page

_PREFIX = "measured-"


@form_page
def b_least(request: HttpRequest) -> HttpResponse:
    """Fit an uploaded calibration file, and apply the fit to a measurement file."""
    user = staff_of(request)
    form = BLeastForm(request.POST, request.FILES) if request.method == "POST" else BLeastForm()
    context: dict[str, Any] = {"form": form}

    def read(data: bytes, choices: Choices) -> Attempt[list[Array]]:
        return attempt_points(data, _with_mark(choices, form), "Calibration file", CALIBRATION)

    if form.is_valid():
        try:
            shown = preview_upload(request, user, "calibration points", read, "calibration")
            if shown is None:
                form.add_error("calibration", "This field is required.")
            else:
                context["shown"] = shown
                _fit(request, form, shown, context)
        except (InvalidInput, AnalysisError) as error:
            context["problems"] = str(error).splitlines()
    refused = form.is_bound and "fit" not in context
    return render(request, "dioxide/b_least.html", context, status=400 if refused else 200)


def _with_mark(choices: Choices, form: BLeastForm) -> Choices:
    return replace(
        choices, decimal_mark=choices.decimal_mark or form.cleaned_data["decimal"] or None
    )


def _fit(
    request: HttpRequest, form: BLeastForm, shown: Shown[list[Array]], context: dict[str, Any]
) -> None:
    """Adds to `context` step by step, so that a refusal leaves the earlier steps on the page."""
    responses = None
    if file := _measurement(request):
        # The columns on the page are those of the file that it showed.
        same = file.sha256 == request.POST.get(f"{_PREFIX}sha256")
        choices = replace(
            _with_mark(shown.choices, form),
            table=None,
            roles=shown.form.by_column(f"{_PREFIX}column") if same else {},
            units=shown.form.units(_PREFIX) if same else {},
        )
        attempt = attempt_points(file.content, choices, "Measurement file", MEASUREMENT)
        sketch = replace(attempt.sketch, prefix=_PREFIX, title="Measurement file")
        context["measured"] = {
            "file": file,
            "carried": pack(file),
            "sketch": sketch,
            "notes": attempt.notes,
        }
        if attempt.problems:
            raise within("Measurement file", InvalidInput(*attempt.problems))
        responses = attempt.content
    if shown.attempt.content is None or shown.form.errors:
        return
    found = fit_columns(shown.attempt.content, responses, form.cleaned_data["function"])
    shown.remember()
    points, predicted = (
        [str(number) for number in range(1, len(rows) + 1)]
        for rows in (found.residuals, found.predictions)
    )
    context["fit"] = FitView(found, points, predicted, has_unit=False)


def _measurement(request: HttpRequest) -> File | None:
    if upload := request.FILES.get("measurement"):
        return File(upload.name or "", read_upload(upload))
    name, carried, sha256 = (
        request.POST.get(_PREFIX + key, "") for key in ("name", "carried", "sha256")
    )
    return unpack(name[:200], carried, sha256)
