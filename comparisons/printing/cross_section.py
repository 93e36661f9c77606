"""What the documents say of the cross-section's uncertainty, in the text and in the budgets.

Both follow from what the analysis did, so they cannot differ.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from analysis.budgets.models import MODELS
from analysis.cross_section import HEARN, describe, scale_of
from comparisons.document.cross_sections import (
    added_uncertainties,
    budget_coefficient,
    compared_series,
    counted_share,
    on_one_scale,
)
from comparisons.document.readings import (
    analysed_coefficient,
    budget_terms,
    is_photometer,
    read_series,
)
from comparisons.document.schema import ROLE_NAMES, RUN_NAMES, Document, Role
from comparisons.printing.naming import listed
from instruments.budgets.schema import Budget
from instruments.budgets.table import BudgetTable, SourceLine
from typesetting.numbers import MISSING, percent, plain, scientific, significant

_COMPARED: tuple[Role, Role] = ("reference", "national")
_UNITS = {"cross_section": "cm²", "absorption_coefficient": "atm⁻¹\u00a0cm⁻¹"}


@dataclass(frozen=True)
class BudgetCrossSection:
    """The cross-section that a series' results rest on, for the row in its budget's table."""

    coefficient: float | None
    added: float
    """The relative uncertainty that the analysis adds for it."""
    replaced: bool
    """Whether the budget has another value, or another uncertainty than the one that is added."""

    def put_in(self, table: BudgetTable, budget: Budget) -> BudgetTable:
        """The budget's table, with its cross-section row as the analysis used it."""
        quantities = MODELS[budget.model].quantities
        index = next(i for i, quantity in enumerate(quantities) if quantity.cross_section)
        row = table.rows[index]
        if self.added:
            row = replace(row, mark="added")
        if self.replaced and self.coefficient:
            name, scale = quantities[index].name, scale_of(self.coefficient)
            # On an unnamed scale, the cross-section follows from the coefficient by proportion.
            value = getattr(HEARN, name) * self.coefficient / HEARN.absorption_coefficient
            value = getattr(scale, name) if scale else float(f"{value:.5g}")
            share = self.added or (scale.relative_u if scale else 0.0)
            u = f"{significant(share * value)}\u00a0{_UNITS[name]}" if share else MISSING
            row = replace(
                row,
                value=f"{plain(value)}\u00a0{_UNITS[name]}",
                sources=(SourceLine(scale.name if scale else "As set", "", u),),
                u=u,
                contribution=f"{scientific(share)} x" if share else MISSING,
            )
        rows = (*table.rows[:index], row, *table.rows[index + 1 :])
        return replace(table, rows=rows, full_formula="" if self.replaced else table.full_formula)


def cross_section_in_budget(
    document: Document, rules: str, slot: str, role: Role
) -> BudgetCrossSection | None:
    """None where the budget's table is right as it is."""
    series = document.slots[slot].series[role]
    drawn_up, terms = budget_coefficient(document, series), budget_terms(document, series)
    # A budget that counts its cross-section gave the u that was used, and is printed as it is.
    if not (drawn_up and terms) or counted_share(document, series):
        return None
    added = _added_to(document, rules, slot, role)
    coefficient = analysed_coefficient(document, role, series)
    replaced = coefficient is not None and (
        not on_one_scale(coefficient, drawn_up)
        or bool(added and not math.isclose(added, terms.conventional_relative, rel_tol=0.01))
    )
    return BudgetCrossSection(coefficient, added, replaced) if added or replaced else None


def _added_to(document: Document, rules: str, slot: str, role: Role) -> float:
    if role not in _COMPARED:
        return 0.0
    added = added_uncertainties(document, rules)
    slots = ("first", "second") if slot == "calibration" else (slot,)
    return max((getattr(added[each], role) for each in slots if each in added), default=0.0)


def added_in(document: Document, rules: str, slot: str) -> str:
    """Like "0.31 % for the reference standard and 1.06 % for the national standard"."""
    added = added_uncertainties(document, rules).get(slot)
    shares = {role: getattr(added, role, 0.0) for role in _COMPARED}
    return listed(f"{percent(r)} for the {ROLE_NAMES[role]}" for role, r in shares.items() if r)


def uncertainty_account(document: Document, rules: str) -> Iterator[str]:
    """Sentences on whether the cross-section's uncertainty is in the results."""
    accounts: dict[str, list[str]] = {}
    for slot in compared_series(document):
        accounts.setdefault(_account(document, rules, slot), []).append(RUN_NAMES[slot].lower())
    for account, runs in accounts.items():
        if account and len(accounts) > 1:
            yield f"In {listed(f'the {run}' for run in runs)}, {account}"
        elif account:
            yield account[0].upper() + account[1:]
    counting = dict.fromkeys(
        f"the {ROLE_NAMES[role]}"
        for run in document.slots.values()
        for role, series in read_series(run).items()
        if counted_share(document, series)
    )
    if counting:
        yield (
            f"The uncertainty of the cross-section is counted in the budget of {listed(counting)}, "
            "and so is part of the uncertainties that follow from that budget."
        )
    added = added_uncertainties(document, rules).values()
    if any(each.counted_reference or each.counted_national for each in added):
        yield "That part is taken as common to all points, whatever α is stated for them."


def _account(document: Document, rules: str, slot: str) -> str:
    photometers = [is_photometer(document, role) for role in _COMPARED]
    if not any(photometers):
        return ""
    if not all(photometers) or added_uncertainties(document, rules)[slot].two_scales:
        cause = "the two standards rest on different cross-sections"
        cause = (
            cause
            if all(photometers)
            else "only one of the two standards is an ultraviolet photometer"
        )
        shares = added_in(document, rules, slot)
        included = (
            " It is included in the line and in the degrees of equivalence, as a relative "
            f"standard uncertainty common to all points: {shares}."
        )
        text = f"{cause}, so the uncertainty of the cross-section does not cancel."
        return text + included if shares else text
    pair = zip(_COMPARED, compared_series(document)[slot], strict=True)
    ours, theirs = (analysed_coefficient(document, role, series) for role, series in pair)
    if not (ours and theirs):
        return (
            "the two standards are taken to share one cross-section, although that is not "
            "recorded, so no uncertainty is added for it."
        )
    if not on_one_scale(ours, theirs):
        return (
            f"no uncertainty is added for the cross-section, although the reference rests on "
            f"{describe(ours)} and the national standard on {describe(theirs)}."
        )
    return (
        "the two standards share one cross-section, which cancels in their comparison, so no "
        "uncertainty is added for it. It would have to be included for a comparison with another "
        "method, or for the full uncertainty of an ozone measurement."
    )
