"""What is wrong in a document that has the right shape. An empty cell is not a fault."""

import re

from analysis.comparison import precedes
from comparisons.document.readings import (
    moment_of,
    runs_with_paths,
)
from comparisons.document.schema import (
    PROTOCOL_RUNS,
    ROLE_NAMES,
    RUN_NAMES,
    RUN_ROLES,
    Document,
    Run,
)
from instruments.series.faults import FEWEST_POINTS as FEWEST_POINTS
from instruments.series.faults import RESOLUTION as RESOLUTION
from instruments.series.faults import SMALLEST_U as SMALLEST_U
from instruments.series.faults import WHOLE as WHOLE
from instruments.series.faults import Faults as Faults
from instruments.series.faults import (
    coefficient_faults,
    condition_faults,
    fraction_faults,
    series_faults,
    within,
)
from reading.schema import quote


def faults(document: Document) -> Faults:
    """Each fault, as its path in the document and its cause."""
    yield from _heading(document)
    allowed = PROTOCOL_RUNS[document.protocol]
    for index, run in enumerate(document.runs):
        if run.kind not in allowed:
            kinds = ", ".join(f"“{kind}”" for kind in allowed)
            cause = f"protocol {document.protocol} has no “{run.kind}” run; it has {kinds}"
            yield ("runs", index, "kind"), cause
        elif any(other.kind == run.kind for other in document.runs[:index]):
            yield ("runs", index, "kind"), f"there is already a “{run.kind}” run"
    if document.annex and document.annex.kind != "direct":
        yield ("annex", "kind"), f"must be “direct”, but is “{document.annex.kind}”"
    for path, run in runs_with_paths(document):
        yield from within(path, _run(document, run))
    used = {s.budget for _, run in runs_with_paths(document) for s in run.series.values()}
    for key, budget in (document.budgets or {}).items():
        if not budget.inputs().model.ozone:
            yield ("budgets", key, "model"), f"“{budget.model}” does not describe an ozone standard"
        elif key not in used:
            yield ("budgets", key), "no series names this budget; name it in one, or remove it"


def _heading(document: Document) -> Faults:
    if not document.participant.acronym.strip():
        yield ("participant", "acronym"), "is empty"
    for key, laboratory in (("participant", document.participant), ("linking", document.linking)):
        country = laboratory.country if laboratory else None
        if country and not re.fullmatch("[A-Z]{2}", country):
            yield (key, "country"), f"{quote(country)} is not a two-letter code like GB"
    if document.linking:
        acronym = document.linking.acronym.strip().casefold()
        if not acronym:
            yield ("linking", "acronym"), "is empty"
        elif acronym == document.participant.acronym.strip().casefold():
            yield ("linking", "acronym"), "is that of the participant itself"
    if document.linking and document.protocol == "A":
        yield ("linking",), "a linked comparison follows protocol B"
    for role, instrument in document.instruments.by_role.items():
        yield from within(
            ("instruments", role), coefficient_faults(instrument.absorption_coefficient)
        )
    if document.conversion:
        yield from within(
            ("conversion",), coefficient_faults(document.conversion.absorption_coefficient)
        )


def _run(document: Document, run: Run) -> Faults:
    began, ended = moment_of(run.began), moment_of(run.ended)
    if began and ended and precedes(ended, began):
        yield ("ended",), f"{run.ended} is before the run began, {run.began}"
    if run.shipped and run.kind not in ("first", "second"):
        yield ("shipped",), "belongs to the first or the second comparison"
    if run.conditions:
        yield from within(("conditions",), condition_faults(run.conditions))
    repeats = run.conditions.repeats if run.conditions else None
    if run.official_repeat == 0:
        yield ("official_repeat",), "counts from 1, but is 0"
    elif run.official_repeat and repeats and run.official_repeat > repeats:
        yield ("official_repeat",), f"is {run.official_repeat}, but the last repeat is {repeats}"
    yield from fraction_faults("nominal", run.nominal, signed=False)
    roles = RUN_ROLES[run.kind]
    for role, series in run.series.items():
        if role in roles or (role == "check" and "reference" in roles):
            yield from within((role,), series_faults(document, series, len(run.nominal)))
        else:
            one, other = (ROLE_NAMES[each] for each in roles)
            kind = RUN_NAMES[run.kind].lower()
            yield (role,), f"has no place in a {kind}, which compares the {one} and the {other}"
