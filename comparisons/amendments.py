"""Values that change once the participant knows the results.

The protocol (A 10) allows that only with the Consultative Committee's agreement, and the report
then prints the old values beside the new.
"""

from contextlib import suppress
from dataclasses import asdict

from analysis.errors import AnalysisError
from comparisons import storage
from comparisons.document.readings import alpha_of, budget_terms, coefficient_of, is_photometer
from comparisons.document.schema import Document, Role, Series
from comparisons.models import Agreement, Comparison
from comparisons.printing.content import Amendment, Content
from comparisons.sections import name_section_place
from comparisons.storage import Data
from reading.problems import Path
from records.changes import Change, changes

_WORDS = {
    "uncertainty": "terms of u",
    "budget_absolute": "absolute term of the budget",
    "budget_relative": "relative term of the budget",
    "uv_photometer": "UV photometer",
}


def changed_values(comparison: Comparison) -> list[Change]:
    """Since the latest revision. Names, dates, conditions and the method are no values."""
    revision = comparison.latest_revision
    if revision is None:
        return []
    return changes(_values(revision.result.inputs), _values(storage.load(comparison)), _name)


def agreement_to(comparison: Comparison, changed: list[Change]) -> Agreement | None:
    """It lapses when any value changes again."""
    revision, listed = comparison.latest_revision, [asdict(change) for change in changed]
    agreements = revision.agreements.order_by("-pk") if revision else ()
    return next((agreement for agreement in agreements if agreement.changes == listed), None)


def unagreed_changes(comparison: Comparison) -> list[Change]:
    """The changed values, unless an agreement to exactly these is on record."""
    changed = changed_values(comparison)
    return [] if not changed or agreement_to(comparison, changed) else changed


def amendments_of(comparison: Comparison) -> list[Amendment]:
    """What the next revision prints: all that the latest one did, and what was agreed since."""
    revision = comparison.latest_revision
    if revision is None:
        return []
    earlier = Content.model_validate(revision.content).amendments
    agreement = agreement_to(comparison, changed_values(comparison))
    if agreement is None:
        return earlier
    fields = {
        key: getattr(agreement, key) for key in ("reason", "agreed_on", "reference", "changes")
    }
    return [*earlier, Amendment.model_validate({"revision": revision.number, **fields})]


def _values(document: Document) -> Data:
    return {
        slot: {"nominal": run.nominal}
        | {role: _of_series(document, role, series) for role, series in run.series.items()}
        for slot, run in document.slots.items()
    }


def _of_series(document: Document, role: Role, series: Series) -> Data:
    """A budget counts by the terms that it gives, so that its wording may still be mended."""
    given = series.dump()
    values = {key: given.get(key) for key in ("x", "s", "u", "uncertainty")}
    values["absorption_coefficient"] = coefficient_of(document, role, series)
    values["uv_photometer"] = is_photometer(document, role)
    # Data that are being entered may have a budget that gives no terms yet.
    with suppress(AnalysisError):
        values["alpha"] = _rounded(alpha_of(document, series))
        if terms := budget_terms(document, series):
            values["budget_absolute"] = _rounded(terms.absolute)
            values["budget_relative"] = _rounded(terms.relative)
    return values


def _rounded(computed: float) -> float:
    return float(f"{computed:.6g}")


def _name(path: Path) -> str:
    place = name_section_place(path)
    for key, words in _WORDS.items():
        place = place.replace(f", {key}", f", {words}")
    return place
