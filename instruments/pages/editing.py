"""Writing a budget: from a template, an earlier version or a file."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from instruments import services
from instruments.budgets.schema import Budget, parse_budget
from instruments.budgets.templates import TEMPLATES, template_document
from instruments.editor.form import BudgetEditor
from instruments.models import BudgetVersion, Instrument
from instruments.pages.budgets import version_or_404
from instruments.pages.register import instrument_or_404
from participants.access import user_of
from reading.files import read_upload
from reading.json_text import load_json
from reading.problems import InvalidInput, Problem
from reading.web.posting import form_page, status_of
from reading.web.returning import way_back
from records.changes import Conflict


@form_page
def new(request: HttpRequest, pk: int) -> HttpResponse:
    """Without `start`, which names a template or a version's number, the choice of one."""
    instrument, start = instrument_or_404(request, pk), request.GET.get("start")
    if request.method != "POST" and not start:
        return _choice(request, instrument)
    earlier = next((v for v in instrument.budgets.all() if str(v.number) == start), None)
    context: dict[str, Any] = {"earlier": earlier, "template": TEMPLATES.get(start or "")}
    if request.method == "POST":
        editor = BudgetEditor(request.POST, start=earlier.budget if earlier else None)
        try:
            if editor.budget:
                return _add(request, instrument, editor.budget)
        except InvalidInput as refusal:
            context["problems"] = refusal.messages
    elif earlier:
        editor = BudgetEditor.showing(earlier.budget.dump())
    elif start in TEMPLATES:
        editor = BudgetEditor.showing(template_document(start, instrument))
    else:
        raise Http404
    return _editor(request, instrument, editor, context)


@form_page
def upload(request: HttpRequest, pk: int) -> HttpResponse:
    """Add a version from a `qmk1-budget/1` file."""
    instrument = instrument_or_404(request, pk)
    if request.method != "POST":
        return _choice(request, instrument)
    try:
        if "file" not in request.FILES:
            raise InvalidInput(Problem("", "Choose a file first."))
        budget = parse_budget(load_json(read_upload(request.FILES.getlist("file")[0])))
        return _add(request, instrument, budget)
    except InvalidInput as refusal:
        return _choice(request, instrument, refusal.messages)


@form_page
def edit(request: HttpRequest, pk: int) -> HttpResponse:
    """Edit a version. If someone else changed it meanwhile, the page says what differs."""
    version = version_or_404(request, pk)
    context: dict[str, Any] = {"version": version, "seen": version.fingerprint}
    if request.method != "POST":
        editor = BudgetEditor.showing(version.budget.dump())
        return _editor(request, version.instrument, editor, context)
    editor, seen = BudgetEditor(request.POST, start=version.budget), request.POST.get("seen", "")
    try:
        if editor.budget:
            saved = services.revise_budget(version, editor.budget, seen=seen, by=user_of(request))
            messages.success(request, _outcome(version, saved))
            return redirect(saved)
    except InvalidInput as refusal:
        context["problems"] = refusal.messages
    except Conflict as late:
        context["conflict"], seen = late, version.fingerprint
    return _editor(request, version.instrument, editor, context | {"seen": seen})


@require_POST
def preview(request: HttpRequest) -> HttpResponse:
    """The parts of the editor that follow from what is typed. Stores nothing."""
    return render(
        request, "instruments/editor/preview.html", {"editor": BudgetEditor(request.POST)}
    )


def _add(request: HttpRequest, instrument: Instrument, budget: Budget) -> HttpResponse:
    known = set(instrument.budgets.values_list("pk", flat=True))
    version = services.find_or_add_budget(instrument, budget, by=user_of(request))
    if version.pk in known:
        messages.info(request, f"Version {version.number} says the same, so none was added.")
    else:
        messages.success(request, f"The budget is saved as version {version.number}.")
    back = way_back(request)
    return redirect(f"{back}?budget={version.pk}") if back else redirect(version)


def _outcome(opened: BudgetVersion, saved: BudgetVersion) -> str:
    if saved != opened:
        return (
            f"Version {opened.number} is frozen, so your budget is version {saved.number}. "
            "Choose it in the runs that are to use it."
        )
    changed = saved.fingerprint != opened.fingerprint
    return f"Version {saved.number} is saved." if changed else "Nothing was changed."


def _choice(
    request: HttpRequest, instrument: Instrument, problems: list[str] | None = None
) -> HttpResponse:
    context = {
        "instrument": instrument,
        "latest": instrument.budgets.last(),
        "templates": TEMPLATES,
        "problems": problems,
        "back": way_back(request),
    }
    return render(request, "instruments/budget_start.html", context, status=status_of(request))


def _editor(
    request: HttpRequest, instrument: Instrument, editor: BudgetEditor, context: dict[str, Any]
) -> HttpResponse:
    context = context | {"instrument": instrument, "editor": editor}
    status = status_of(request, context.get("conflict"))
    return render(request, "instruments/budget_edit.html", context, status=status)
