"""What the pages share: their frames, and how a button's action is answered."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render

from calibrations.access import own_or_404
from calibrations.models import Calibration
from participants.access import user_of
from reading.problems import InvalidInput
from reading.web.posting import status_of
from records.document_form import DocumentForm


def posted(request: HttpRequest) -> QueryDict | None:
    """The data to bind a form to. None unless this is a POST."""
    return request.POST if request.method == "POST" else None


def calibration_of(request: HttpRequest, pk: int) -> Calibration:
    """One of the user's own laboratory, or 404."""
    return own_or_404(Calibration, user_of(request), pk)


def frame(calibration: Calibration, tab: str) -> dict[str, Any]:
    """What every page of a calibration shows."""
    return {"calibration": calibration, "entry": calibration.entry, "tab": tab}


def form_response(
    request: HttpRequest, template: str, form: DocumentForm, context: dict[str, Any]
) -> HttpResponse:
    """A page with a form. Its status says if the save was refused or came too late."""
    status = status_of(request, form.conflict)
    return render(request, f"calibrations/{template}", context | {"form": form}, status=status)


def act(
    request: HttpRequest, action: Callable[[], object], done: str, back: Any, onward: Any = None
) -> HttpResponse:
    """A refusal is said on the page `back`, with the reason that was typed, so it is not lost."""
    try:
        action()
    except (InvalidInput, PermissionDenied) as error:
        typed = request.POST.get("reason", "").strip()[:1500]
        messages.error(request, str(error)[:2000] + (f"\nYou wrote: {typed}" if typed else ""))
        return redirect(back)
    messages.success(request, done)
    return redirect(onward or back)
