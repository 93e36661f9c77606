"""Typed uncertainties against the budget that their series names."""

import math
from collections.abc import Iterator

from analysis.budgets.propagation import OzoneTerms
from analysis.findings.repeated import MOST_NAMED
from analysis.outcome import Finding
from analysis.published import decimals_of, exceeds_rounding
from comparisons.document.readings import alpha_of, budget_terms, is_filled, read_series
from comparisons.document.schema import ROLE_NAMES, RUN_NAMES, Document, Series
from typesetting.numbers import fixed, plain, scientific, significant


def budget_findings(document: Document) -> Iterator[Finding]:
    """As the first rule set words them. `document_rules` has the present wording."""
    for slot, run in document.slots.items():
        for role, series in read_series(run).items():
            if not (terms := budget_terms(document, series)):
                continue
            if is_filled(series.u):
                differences = [
                    f"at point {index + 1}, {typed} against {due} nmol/mol"
                    for index, (typed, due) in differing_points(series, terms).items()
                ]
            else:
                differences = list(differing_terms(series, terms))
            if len(differences) > MOST_NAMED:
                differences[MOST_NAMED:] = [f"and at {len(differences) - MOST_NAMED} more points"]
            if differences:
                yield Finding(
                    "budget-mismatch",
                    f"{RUN_NAMES[slot]}, {ROLE_NAMES[role]}: the typed uncertainty differs from "
                    f"the budget's by more than its rounding: {'; '.join(differences)}. The "
                    "analysis uses the typed values.",
                )
            if role == "reference" and (cause := forgotten_alpha(document, series, terms)):
                yield Finding("budget-mismatch", f"{RUN_NAMES[slot]}, {ROLE_NAMES[role]}: {cause}")


def forgotten_alpha(document: Document, reference: Series, terms: OzoneTerms) -> str:
    """National standards are usually reported without covariance, the reference never."""
    if reference.alpha is not None or not terms.alpha or alpha_of(document, reference):
        return ""
    return (
        "its uncertainty was typed without a covariance coefficient, although its budget gives "
        f"α = {scientific(terms.alpha)}. The analysis takes its points as uncorrelated, which "
        "understates the uncertainty of the slope."
    )


def differing_points(series: Series, terms: OzoneTerms) -> dict[int, tuple[str, str]]:
    """By the point's index: its typed u, and the budget's."""
    cells = [(x or 0.0, u or 0.0) for x, u in zip(series.x, series.u or (), strict=True)]
    # A column is rounded as a whole, so 0.3 among values like 0.28 stands for 0.30.
    decimals = max(1, *(decimals_of(u) for _, u in cells))
    # The laboratory may have computed u before it rounded x.
    slack = terms.relative * 0.5 * 10.0 ** -max(decimals_of(x) for x, _ in cells)
    shown = min(decimals, 6)
    found = {}
    for index, (x, u) in enumerate(cells):
        due = math.hypot(terms.absolute, terms.relative * x)
        if exceeds_rounding(u, due, shown, slack):
            found[index] = fixed(u, shown), fixed(due, shown + 1)
    return found


def differing_terms(series: Series, terms: OzoneTerms) -> Iterator[str]:
    """In words, each typed term that differs from the budget's by more than its rounding."""
    # Zero has no last digit, so it is held to the decimals that such a term is printed with.
    usual = {"absolute": (2, " nmol/mol"), "relative": (5, "")}
    for key, typed in series.uncertainty or ():
        if typed is None:
            continue
        due, (decimals, unit) = getattr(terms, key), usual[key]
        if exceeds_rounding(typed, due, min(max(1, decimals_of(typed)), 9) if typed else decimals):
            yield f"the {key} term is {plain(typed)} against {significant(due, 4)}{unit}"
