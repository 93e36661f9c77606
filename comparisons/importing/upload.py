"""The upload pages: a file is read, shown and corrected, and stored only when the user says so."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from comparisons.document.schema import RUN_NAMES
from comparisons.entry.run_form import RunForm
from comparisons.importing.display import page_of
from comparisons.importing.forms import AnswersForm, FileForm
from comparisons.importing.preview import Preview, preview
from comparisons.importing.remembering import recalled, remember
from comparisons.importing.saving import save
from comparisons.importing.target import Answers, Target, new_target, target_for
from participants.access import user_of
from reading.preview.memory import RECALLED
from reading.problems import InvalidInput, Problem
from reading.web.posting import form_page
from records.changes import Conflict

_CHANGED = (
    "Not saved yet: your choices or the stored data have changed since the last preview. "
    "Check this one, and save again."
)


@form_page
def import_new(request: HttpRequest) -> HttpResponse:
    """Start a comparison from a file."""
    return _page(request, new_target(user_of(request)))


@form_page
def import_into(request: HttpRequest, pk: int, slot: str = "") -> HttpResponse:
    """Read a file into a comparison, or into just one of its runs."""
    return _page(request, target_for(user_of(request), pk, slot))


def _page(request: HttpRequest, target: Target) -> HttpResponse:
    context: dict[str, object] = {
        "target": target,
        "run_name": RUN_NAMES.get(target.slot),
        "file_form": FileForm(),
    }
    if request.method == "GET":
        return render(request, "importing/upload.html", context)
    shown, form, refusal = _read(request, target)
    if refusal:
        context |= {
            "refusal": refusal,
            "file_form": FileForm(initial={"pasted": request.POST.get("pasted")}),
        }
    elif shown and "save" in request.POST and not (shown.problems or form.errors):
        try:
            if request.POST.get("previewed") != shown.fingerprint:
                raise Conflict([])
            return _saved(request, shown)
        except Conflict:
            context["changed"] = _CHANGED
        except InvalidInput as error:
            shown.problems = error.problems
    if shown:
        context |= page_of(shown, form)
    return render(request, "importing/upload.html", context)


def _read(request: HttpRequest, target: Target) -> tuple[Preview | None, AnswersForm, list[str]]:
    """The preview to show, its form, and why a newly chosen file is not the one shown."""
    files, form = FileForm(request.POST, request.FILES), AnswersForm(request.POST)
    file, refusal = files.carried(), []
    try:
        chosen = files.chosen()
        if chosen and chosen.sha256 != request.POST.get("sha256"):
            fresh = preview(target, chosen, Answers())
            if file and fresh.problems and not any(problem.path for problem in fresh.problems):
                raise InvalidInput(*fresh.problems)
            if not (earlier := recalled(fresh)):
                return fresh, AnswersForm(), []
            form = AnswersForm(earlier)
            fresh = preview(target, chosen, form.answers())
            fresh.recalled = RECALLED
            return fresh, form, []
        if not (file := chosen or file):
            raise InvalidInput(Problem("", "Choose a file, or paste a table."))
    except InvalidInput as error:
        refusal = error.messages
    try:
        return preview(target, file, form.answers()) if file else None, form, refusal
    except InvalidInput as error:
        return None, form, refusal or error.messages


def _saved(request: HttpRequest, shown: Preview) -> HttpResponse:
    target = shown.target
    slot = shown.table.slot if shown.table else target.slot
    budgets = {}
    if target.comparison and slot:
        budgets = RunForm(target.comparison, target.user, slot).proposed_budgets
    attachment = save(shown)
    if budgets:
        # Typed readings take the budgets that the run's page shows, and so do uploaded ones.
        RunForm(attachment.comparison, target.user, slot).keep_budgets(budgets)
    remember(shown)
    messages.success(request, f"Saved. The file {attachment} is kept with the comparison.")
    if target.slot:
        return redirect(reverse("comparisons:run", args=[attachment.comparison_id, target.slot]))
    return redirect(attachment.comparison)
