"""A budget version's page, its file, and its Monte Carlo check."""

import json

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_safe

from instruments.budgets.display import display_of
from instruments.budgets.simulation import compared
from instruments.forms import TrialsForm, grouped, mark_fields
from instruments.models import BudgetVersion
from instruments.selectors import versions_for
from instruments.tasks import BudgetTrials, checks_of, request_check
from participants.access import user_of
from reading.problems import InvalidInput, Path
from reading.schema import parse
from reading.web.posting import form_page, status_of
from records import files


def version_or_404(request: HttpRequest, pk: int) -> BudgetVersion:
    return get_object_or_404(versions_for(user_of(request)), pk=pk)


@form_page
def budget(request: HttpRequest, pk: int) -> HttpResponse:
    """A POST asks for a Monte Carlo check. `check` picks one other than the latest."""
    version = version_or_404(request, pk)
    checks, wanted = checks_of(version), request.GET.get("check", "")
    job = checks.filter(pk=wanted).first() if wanted.isdecimal() and len(wanted) < 19 else None
    job = job or checks.first()
    form = TrialsForm(request.POST or None, initial=job.arguments if job else None)
    if form.is_valid():
        try:
            job = request_check(version, parse(BudgetTrials, form.cleaned_data, _name_field))
        except InvalidInput as refusal:
            mark_fields(form, refusal)
        else:
            return redirect(f"{version.get_absolute_url()}?check={job.pk}#monte-carlo")
    context: dict[str, object] = {
        "version": version,
        "instrument": version.instrument,
        "latest": version.instrument.budgets.last(),
        "display": display_of(version.budget),
        "form": form,
        "job": job,
    }
    if job and job.output:
        context |= {"compared": compared(job.output), "trials": grouped(job.output["trials"])}
    return render(request, "instruments/budget.html", context, status=status_of(request))


@require_safe
def download(request: HttpRequest, pk: int) -> HttpResponse:
    """The budget as a `qmk1-budget/1` file."""
    version = version_or_404(request, pk)
    text = json.dumps(version.budget.dump(), ensure_ascii=False, indent=2) + "\n"
    name = f"{version.instrument.owner} {version.instrument} budget {version.number}.json"
    return files.download(name, text.encode(), "application/json")


def _name_field(path: Path) -> str:
    return "Amount fraction" if path == ("at",) else str(path[0]).capitalize()
