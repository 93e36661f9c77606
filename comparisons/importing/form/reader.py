"""A result form, as the JSON of a comparison that may have gaps."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice

from analysis.findings.conduct import SEQUENCE
from comparisons.document.readings import is_filled
from comparisons.document.schema import FORMAT, ROLE_NAMES, RUN_NAMES
from comparisons.entry import labels
from comparisons.importing.form.dates import put_dates
from comparisons.importing.form.scanning import FoundRun, Scan
from comparisons.sections import KINDS, put_run
from comparisons.storage import Data
from reading.choices import Choices
from reading.limits import MOST_FORM_CELLS, MOST_FORM_ROWS
from reading.measurements.layout import Layout
from reading.problems import InvalidInput, Problem
from reading.sheet import Sheet, text_of

_MARKS = (*labels.RUN_TITLES, *labels.SECTIONS)


@dataclass(frozen=True)
class ResultForm:
    """What was read from a form, and what the user should be told about it."""

    data: Data
    notes: list[str]
    warnings: list[str]
    asks_date_order: bool


def is_result_form(sheets: list[Sheet]) -> bool:
    """By its title, or by three of its headings."""
    found = set()
    for sheet in sheets:
        for row in islice(sheet.rows, 100):
            if mark := labels.find(_MARKS, next(filter(None, map(text_of, row)), "")):
                found.add(mark.key)
    return "title" in found or len(found - {"other", "derived"}) >= 3


def read_form(
    sheets: list[Sheet],
    choices: Choices,
    own: Mapping[int, Choices] | None = None,
    tables: list[Layout] | None = None,
) -> ResultForm:
    """`own` has the choices for single tables, by number. `tables` collects those found."""
    pages = [sheet for sheet in sheets if len(sheet.rows) <= MOST_FORM_ROWS]
    if not pages or sum(len(row) + 1 for page in pages for row in page.rows) > MOST_FORM_CELLS:
        cause = (
            f"The form is past the limit of {MOST_FORM_ROWS:,} rows or {MOST_FORM_CELLS:,} cells"
        )
        raise InvalidInput(Problem("", cause))
    scan = Scan(choices, own, tables)
    for sheet in sheets:
        if len(sheet.rows) > MOST_FORM_ROWS:
            scan.notes.append(f"The {sheet.place()} is too long for a form, and was left out.")
        else:
            scan.read(sheet)
    if scan.problems:
        raise InvalidInput(*scan.problems)
    asked = put_dates(scan.dates, choices.date_order, scan.notes)
    data = {"format": FORMAT, "runs": [], **_pruned(scan.data)}
    runs = _by_slot([run for run in scan.runs if _pruned(run.data)], scan.notes)
    if "protocol" not in data:
        data["protocol"] = "B" if runs.keys() - {"direct", "annex"} else "A"
    for slot, run in runs.items():
        if kept := _without_blanks(run.data):
            put_run(data, slot, {"kind": KINDS[slot], **kept})
    return ResultForm(data, list(dict.fromkeys(scan.notes)), scan.warnings[:50], asked)


def _pruned(part: Data) -> Data:
    """Without the objects that were opened for a label, and got nothing."""
    inner = {
        k: _pruned(v) if isinstance(v, dict) and k != "budgets" else v for k, v in part.items()
    }
    return {key: value for key, value in inner.items() if value != {}}


def _by_slot(runs: list[FoundRun], notes: list[str]) -> dict[str, FoundRun]:
    found: dict[str, FoundRun] = {}
    for run in runs:
        if "nominal" not in run.data:
            cause = "begins a run, but no table with a “Nominal value” column follows"
            raise InvalidInput(Problem(run.place, cause))
        slot = run.slot or _slot_by_columns(run, found, notes)
        if found.setdefault(slot, run) is not run:
            cause = (
                f"begins the {RUN_NAMES[slot].lower()} again, after {found[slot].place}; "
                "leave one form in the file"
            )
            raise InvalidInput(Problem(run.place, cause))
    return found


def _slot_by_columns(run: FoundRun, earlier: dict[str, FoundRun], notes: list[str]) -> str:
    roles = {role for role in ROLE_NAMES if "x" in run.data.get(role, {})}
    if "transfer" not in roles:
        return "direct"
    if "reference" in roles:
        return "calibration"
    slot = "second" if earlier.keys() & {"first", "calibration"} else "first"
    notes.append(f"The run at {run.place} was taken for the {RUN_NAMES[slot].lower()}.")
    return slot


def _without_blanks(run: Data) -> Data:
    """Nothing at all, for a page that is as the blank form has it."""
    run = _pruned(run)
    for role in ROLE_NAMES:
        given = run.pop(role, {}).items()
        if series := {k: v for k, v in given if not isinstance(v, list) or is_filled(v)}:
            run[role] = {"x": [None] * len(run["nominal"]), **series}
    return {} if run == {"nominal": list(SEQUENCE)} else run
