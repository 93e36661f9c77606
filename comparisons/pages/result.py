"""The result page, and the choices and checks that staff make there."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.safestring import SafeString
from django.views.decorators.http import require_POST, require_safe

from analysis.cross_section import describe
from analysis.outcome import Leg, Line, Outcome
from comparisons import access, results, storage
from comparisons.document import verdicts
from comparisons.document.rule_sets import rule_set
from comparisons.document.schema import RUN_NAMES
from comparisons.document.validation import gaps
from comparisons.entry.method_form import WEIGHTINGS, MethodForm
from comparisons.findings import Reviewed, findings_in, findings_of
from comparisons.models import Comparison, Result
from comparisons.pages.frame import own_comparison, page, staff_comparison
from comparisons.pages.overview import linked
from comparisons.printing.cross_section import uncertainty_account
from comparisons.printing.deviations import unchecked
from comparisons.printing.figures import equivalence_figure, residual_figure
from comparisons.review.rule_changes import rule_change_of
from comparisons.review.simulation import TRIALS, request_simulation, simulation_of
from instruments.forms import grouped
from reading.web.posting import form_page, status_of
from typesetting.equations import equation


class SimulationForm(forms.Form):
    """The size and the seed of a Monte Carlo check."""

    trials = forms.TypedChoiceField(
        choices=[(count, grouped(count)) for count in TRIALS],
        coerce=int,
        initial=100_000,
    )
    seed = forms.IntegerField(min_value=0, max_value=2**32 - 1, initial=1)


def _named_legs(outcome: Outcome) -> list[tuple[str, Leg]]:
    return [(RUN_NAMES[leg.kind], leg) for leg in outcome.legs]


def _agreement(leg: Leg) -> str:
    if not leg.agrees:
        return "no"
    return "in part" if leg.outside else "yes"


def _lines(outcome: Outcome, *, other: bool = False) -> list[tuple[str, Line, str]]:
    """Each with its name and its verdict. `other` asks for the other weighting."""
    legs = _named_legs(outcome) + ([(RUN_NAMES["annex"], outcome.annex)] if outcome.annex else [])
    lines: list[tuple[str, Line | None, str]] = [
        *((name, leg.other_fit if other else leg.fit, _agreement(leg)) for name, leg in legs),
        ("Calibration", outcome.other_calibration if other else outcome.calibration, ""),
        ("Check standard against the reference", None if other else outcome.check, ""),
    ]
    return [(name, line, agrees) for name, line, agrees in lines if line]


def _heads(outcome: Outcome) -> list[SafeString]:
    reference = "x′_{RS}" if outcome.calibration else "x_{RS}"
    symbols = ("x_{NS}", "u(x_{NS})", reference, f"u({reference})", "D", "u(D)", "U(D)")
    return [equation(symbol) for symbol in symbols]


def result_context(comparison: Comparison) -> dict[str, Any]:
    """The latest result, even one that is out of date, and what holds up the next."""
    context: dict[str, Any] = {"current": comparison.current_result is not None}
    if not context["current"] and not comparison.job:
        context["missing"] = linked(comparison, gaps(storage.load(comparison)))
    if result := comparison.result:
        context |= _shown(result, findings_of(comparison))
        context["rule_change"] = rule_change_of(comparison)
    return context


def _shown(result: Result, findings: list[Reviewed]) -> dict[str, Any]:
    outcome = result.analysis
    other = next(name for name in WEIGHTINGS if name != outcome.weighting)
    coefficient = outcome.absorption_coefficient
    return {
        "result": result,
        "outcome": outcome,
        "legs": _named_legs(outcome),
        "lines": _lines(outcome),
        "other_lines": _lines(outcome, other=True),
        "heads": _heads(outcome),
        "weighting": WEIGHTINGS[outcome.weighting],
        "other_weighting": WEIGHTINGS[other],
        "scale": describe(coefficient) if coefficient else "",
        "findings": findings,
        "unchecked": list(unchecked(result.inputs, outcome.rules)),
        "verdict": verdicts.grounds(outcome),
        "verdict_is_plain": verdicts.is_unreserved(outcome),
        "drift": verdicts.drift(outcome),
        "rules": rule_set(outcome.rules).title,
        "cross_section_account": list(uncertainty_account(result.inputs, outcome.rules)),
        "equivalence": equivalence_figure(outcome),
        "residuals": residual_figure(outcome),
    }


@require_safe
def result(request: HttpRequest, pk: int) -> HttpResponse:
    """The result. During a correction, a participant is shown the published one."""
    comparison, user = own_comparison(request, pk)
    if published := access.published_instead(comparison, user):
        shown = _shown(published.result, findings_in(published))
        return page(request, comparison, "result", **shown, current=True, published=published)
    access.require_results(comparison, user)
    context = result_context(comparison)
    if user.is_staff and (current := comparison.current_result):
        asked = request.GET.get("check", "")
        job = simulation_of(current, int(asked) if asked.isdecimal() and len(asked) < 18 else None)
        rows = job.output["rows"] if job and job.output else []
        context |= {
            "simulation_form": SimulationForm(initial=job.arguments if job else None),
            "trials": grouped(job.arguments["trials"]) if job else "",
            "simulation": job,
            "simulated": [row | {"leg": RUN_NAMES.get(row["leg"], "Both legs")} for row in rows],
            "differing": sum(not row["agrees"] for row in rows),
        }
    return page(request, comparison, "result", **context)


@require_POST
def analyse(request: HttpRequest, pk: int) -> HttpResponse:
    """For an analysis that failed."""
    comparison, _ = staff_comparison(request, pk)
    results.request_analysis(comparison)
    return redirect("comparisons:result", pk)


@require_POST
def simulate(request: HttpRequest, pk: int) -> HttpResponse:
    """Ask for a Monte Carlo check, and go back to the result, which shows its progress."""
    comparison, _ = staff_comparison(request, pk)
    form, url = SimulationForm(request.POST), reverse("comparisons:result", args=[pk])
    if not (current := comparison.current_result):
        messages.error(request, "There is no result of the present data to check.")
    elif not form.is_valid():
        for name, errors in form.errors.items():
            messages.error(request, f"{name.capitalize()}: {errors[0]}")
    else:
        url += f"?check={request_simulation(current, **form.cleaned_data).pk}#monte-carlo"
    return redirect(url)


@form_page
def method(request: HttpRequest, pk: int) -> HttpResponse:
    """Choose the weighting, and any conversion to one cross-section."""
    comparison, user = staff_comparison(request, pk)
    form = MethodForm(comparison, user)
    if request.method == "POST":
        form.receive(request.POST)
        if form.save():
            messages.success(request, "The method is saved.")
            return redirect("comparisons:result", pk)
    return page(request, comparison, "method", status_of(request, form.conflict), form=form)
