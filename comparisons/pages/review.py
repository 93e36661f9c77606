"""The review page, with its findings, and the editor of the report's text."""

import json
from contextlib import suppress
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from comparisons import following, register, storage
from comparisons.document.evaluation import uncertainties
from comparisons.document.readings import AlphaOrigin, alpha_of, alpha_origin, read_series
from comparisons.document.schema import ROLE_NAMES, ROLE_SYMBOLS, RUN_NAMES, Document, Role
from comparisons.findings import accept_findings
from comparisons.history.selectors import participation_number, participation_of
from comparisons.models import Comparison, Stage
from comparisons.pages.frame import page, staff_comparison
from comparisons.pages.onward import onward_context
from comparisons.pages.overview import FORWARD, linked, step_buttons
from comparisons.pages.result import result_context
from comparisons.printing.prose import (
    Typed,
    default_prose,
    placeholders,
    typed_numbers,
    typeset_prose,
)
from comparisons.review import revisions
from comparisons.review.guidance import next_step
from comparisons.review.steps import obstacles
from comparisons.sections import PILOT_ROLES
from comparisons.sources import missed_changes
from comparisons.twins import twins_of
from reading.problems import InvalidInput, Problem
from reading.schema import quote
from reading.web.posting import form_page
from records.changes import Change, Conflict, fingerprint

PROSE_LABELS = {
    "authors": "Authors",
    "abstract": "Abstract",
    "procedure": "Description of the procedure",
    "standards": "Description of the standards",
    "conclusion": "Conclusion",
    "references": "References",
}
ALPHA_ORIGINS = {
    "stated": "Stated with the readings",
    "chosen": "The budget's, as its owner chose",
    "inherited": "The budget's; its owner was not asked",
    "absent": "Not stated, so none",
}


class ParticipationForm(forms.Form):
    earlier = forms.IntegerField(min_value=0, max_value=999, required=False)


def _tables(document: Document) -> list[dict[str, Any]]:
    tables = []
    for slot, run in document.slots.items():
        series = read_series(run)
        columns = [
            column
            for each in series.values()
            for column in (each.x, each.s or [None] * len(each.x), uncertainties(document, each))
        ]
        rows = list(zip(run.nominal, zip(*columns, strict=True), strict=False))
        symbols = [ROLE_SYMBOLS[role] for role in series]
        tables.append({"slot": slot, "name": RUN_NAMES[slot], "symbols": symbols, "rows": rows})
    return tables


def _origin(role: Role, origin: AlphaOrigin) -> str:
    """Nobody is asked about the pilot's standards, whose α is always that of the budget."""
    return (
        "The budget's" if role in PILOT_ROLES and origin == "inherited" else ALPHA_ORIGINS[origin]
    )


def _covariances(document: Document) -> list[tuple[str, str, float, str]]:
    """Each series' run and standard, its α, and where that came from."""
    return [
        (
            RUN_NAMES[slot],
            ROLE_NAMES[role].capitalize(),
            alpha_of(document, series),
            _origin(role, alpha_origin(document, series)),
        )
        for slot, run in document.slots.items()
        for role, series in read_series(run).items()
    ]


def _missed(comparison: Comparison, document: Document) -> list[Change]:
    """What the registers have, and the comparison lacks."""
    missed = following.missed_modifications(comparison, document)
    if not comparison.released:
        missed += missed_changes(comparison, document)
    if following.is_renamed(comparison):
        missed.append(Change("Acronym", document.participant.acronym, comparison.institute.acronym))
    return missed


def _prefixed(request: HttpRequest, prefix: str) -> dict[str, str]:
    posted = request.POST.dict().items()
    return {
        name.removeprefix(prefix): str(text) for name, text in posted if name.startswith(prefix)
    }


@form_page
def review(request: HttpRequest, pk: int) -> HttpResponse:
    """The findings, with a field for each reason. It also takes over the register's changes."""
    comparison, user = staff_comparison(request, pk)
    typed, status = _prefixed(request, "reason-"), 200
    context: dict[str, Any] = {}
    if "take_over" in request.POST:
        register.take_over(comparison, by=user)
        messages.success(request, "The register's changes are taken over.")
        return redirect(request.path)
    if request.method == "POST":
        try:
            accept_findings(comparison, typed, _prefixed(request, "seen-"), by=user)
        except (InvalidInput, PermissionDenied) as refusal:
            # A finding that is gone has no field any more, so its reason is shown as text.
            context, status = {"refusals": str(refusal).splitlines(), "typed": typed.values()}, 400
        except Conflict as conflict:
            context, status = {"conflict": conflict}, 409
        else:
            messages.success(request, "The reasons are saved.")
            return redirect(request.path)
    shown = result_context(comparison)
    since, changes = revisions.recent_changes(comparison)
    document = storage.load(comparison)
    forward = FORWARD.get(Stage(comparison.stage))
    return page(
        request,
        comparison,
        "review",
        status,
        **shown,
        **context,
        reasons=[(each, typed.get(each.key, each.reason)) for each in shown.get("findings", [])],
        need_reasons=any(each.level != "note" for each in shown.get("findings", [])),
        closed=comparison.closed,
        guidance=next_step(comparison, user),
        steps=step_buttons(comparison, user),
        **onward_context(comparison, user, document),
        obstacles=linked(comparison, obstacles(forward, comparison) if forward else []),
        tables=_tables(document),
        covariances=_covariances(document),
        twins=twins_of(comparison),
        missed=[] if comparison.closed else _missed(comparison, document),
        since=since,
        changes=changes,
    )


@form_page
def prose(request: HttpRequest, pk: int) -> HttpResponse:
    """Both buttons post the form: one saves it, and the other only previews it."""
    comparison, user = staff_comparison(request, pk)
    texts = {name: comparison.prose.get(name, "") for name in PROSE_LABELS}
    token, refusal, conflict = fingerprint(comparison.prose), None, None
    if request.method == "POST":
        # A part that was left alone follows what a colleague has saved since.
        shown = _prefixed(request, "shown-")
        typed = {name: request.POST[name] for name in texts if name in request.POST}
        texts |= {name: text for name, text in typed.items() if text != shown.get(name)}
        seen = request.POST.get("token", token)
        try:
            if "preview" in request.POST:
                revisions.checked_prose(comparison, texts)
            else:
                revisions.edit_prose(comparison, texts, by=user, seen=seen)
                messages.success(request, "The report's text is saved.")
                return redirect(request.path)
        except InvalidInput as error:
            refusal = error
        except PermissionDenied as error:
            # The text was closed while the page was open.
            refusal = InvalidInput(Problem("", str(error)))
        except Conflict as error:
            conflict = error
        token = token if conflict else seen
    return page(
        request,
        comparison,
        "prose",
        400 if refusal else 409 if conflict else 200,
        **_prose_parts(comparison, texts),
        token=token,
        refusal=refusal,
        conflict=conflict,
        on_record=participation_of(comparison) - 1,
        participation=participation_number(comparison),
        unsaved=request.method == "POST",
        closed=comparison.closed,
    )


@require_POST
def participations(request: HttpRequest, pk: int) -> HttpResponse:
    """State how often the institute took part before, where the record here is incomplete."""
    comparison, user = staff_comparison(request, pk)
    form = ParticipationForm(request.POST)
    try:
        if not form.is_valid():
            typed = quote(request.POST.get("earlier", ""))
            cause = f"{typed} is not a whole number from 0 to 999"
            raise InvalidInput(Problem("Earlier participations", cause))
        revisions.state_earlier_participations(comparison, form.cleaned_data["earlier"], by=user)
    except InvalidInput as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(request, "The number of earlier participations is saved.")
    return redirect("comparisons:prose", pk)


def _prose_parts(comparison: Comparison, texts: dict[str, str]) -> dict[str, Any]:
    if not (result := comparison.result):
        return {}
    document, outcome = result.inputs, result.analysis
    content = revisions.working_content(comparison)
    usual = default_prose(document, outcome, content)
    previews: dict[str, object] = {}
    warnings: list[Typed] = []
    # Text that is refused has no preview, and the page says why.
    with suppress(InvalidInput):
        typed = content.model_copy(update={"prose": revisions.checked_prose(comparison, texts)})
        previews = typeset_prose(document, outcome, typed)
        warnings = typed_numbers(typed.prose, document, outcome)
    parts = [
        {
            "name": name,
            "label": label,
            "text": texts[name],
            "stored": comparison.prose.get(name, ""),
            "filling": json.dumps({name: getattr(usual, name)}),
            "preview": previews.get("author_lines" if name == "authors" else name, ""),
            "warnings": [each.message for each in warnings if each.field == name],
        }
        for name, label in PROSE_LABELS.items()
    ]
    return {
        "parts": parts,
        "warned": bool(warnings),
        "placeholders": placeholders(document, outcome),
    }
