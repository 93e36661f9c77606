"""Staff enter a campaign, a section at a time, and see what follows from each."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_safe

from dioxide import editing, evidence
from dioxide.document.schema import FORMAT
from dioxide.pages import previews
from dioxide.pages.as_entered import as_entered
from dioxide.pages.campaigns import frame
from dioxide.pages.forms import DescriptionForm
from dioxide.pages.sections import SECTIONS, Editor
from dioxide.selectors import campaign_for_staff, inputs_of, log_or_404, logs_of
from participants.access import staff_of, user_of
from reading.problems import InvalidInput
from reading.web.posting import form_page
from records.changes import Conflict
from records.files import download


@form_page
def new(request: HttpRequest) -> HttpResponse:
    """Describe a new campaign, and go on to its mixtures."""
    user, problems = staff_of(request), []
    data = request.POST if request.method == "POST" else None
    form = DescriptionForm(data, initial={"date": timezone.localdate()})
    if form.is_valid():
        try:
            campaign = editing.create({"format": FORMAT, **form.cleaned_data}, by=user)
        except InvalidInput as error:
            problems = error.messages
        else:
            return redirect("dioxide:section", campaign.pk, "mixtures")
    context = {"form": form, "problems": problems}
    return render(request, "dioxide/new.html", context, status=400 if form.is_bound else 200)


@form_page
def section(request: HttpRequest, pk: int, slug: str) -> HttpResponse:
    """Edit one section. A log that comes with it is shown before it is saved."""
    campaign = campaign_for_staff(user := user_of(request), pk)
    if (chosen := SECTIONS.get(slug)) is None:
        raise Http404
    inputs = inputs_of(campaign)
    editor = Editor(chosen, inputs, request, locked=campaign.release is not None)
    problems, conflict, status = [], None, 200
    if request.method == "POST":
        status = 400
        try:
            if editor.is_valid():
                shown = previews.first_look(request, chosen.log, "log-file")
                logs = {} if shown else editor.logs()
                parts, seen = editor.merged(logs), chosen.scope.version(inputs)
                added = editor.addition()
                editing.update(
                    campaign, parts, logs, by=user, seen=seen, scope=chosen.scope, addition=added
                )
                if shown and chosen.log:
                    return previews.log_page(request, campaign, chosen.log, shown)
                messages.success(request, "Saved.")
                return redirect("dioxide:section", pk, slug)
            problems = ["Correct the marked boxes."]
        except InvalidInput as error:
            problems = editor.mark(error)
        except Conflict as error:
            conflict, status = error, 409
    context: dict[str, Any] = frame(user, campaign, slug) | {
        "editor": editor,
        "seen": editor.seen,
        "problems": problems,
        "conflict": conflict,
        "log": logs_of(campaign).get(chosen.log or ""),
        "gases": inputs["document"]["mixtures"] + inputs["document"]["cylinders"],
    }
    if campaign.release:
        context["entered"] = as_entered(editor)
    if slug == "spectra" and context["view"]:
        context["spectrum"] = context["view"].spectrum(request.GET.get("spectrum", ""))
    return render(request, f"dioxide/sections/{slug}.html", context, status=status)


@require_safe
def log(request: HttpRequest, pk: int, kind: str) -> HttpResponse:
    """One of the campaign's logs, as it was uploaded."""
    file = log_or_404(campaign_for_staff(user_of(request), pk), kind).file
    return download(file.name, file.content)


@require_safe
def file(request: HttpRequest, sha256: str) -> HttpResponse:
    """A spectrum, a reference or a time series, as it was uploaded."""
    staff_of(request)
    kept = evidence.file_or_404(sha256)
    return download(kept.name, kept.content)
