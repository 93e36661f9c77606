"""What a file would do to a comparison. Nothing is stored here."""

from dataclasses import dataclass, field
from typing import Literal

from comparisons import editing
from comparisons.document.readings import is_filled
from comparisons.document.schema import ROLE_NAMES, ROLE_SYMBOLS, RUN_NAMES, Document
from comparisons.document.validation import parse_document
from comparisons.entry.labels import words
from comparisons.importing.entries import Entry, changed_entries
from comparisons.importing.form.reader import is_result_form, read_form
from comparisons.importing.merging import merge
from comparisons.importing.permitted import holds_reference, permitted
from comparisons.importing.swaps import budget_warnings, swap_warnings
from comparisons.importing.table_import import TableImport
from comparisons.importing.target import Answers, File, Target
from comparisons.sections import drop_unused_budgets, runs_in
from comparisons.storage import Data
from participants.institutes import find, is_called
from participants.models import Institute
from reading.choices import Choices
from reading.grid import read_sheets
from reading.json_text import load_json, looks_like_json
from reading.measurements.layout import Layout
from reading.measurements.plausibility import doubts
from reading.measurements.survey import find_tables
from reading.measurements.table import Repeat, Series
from reading.problems import InvalidInput, Problem
from reading.schema import quote
from reading.sheet import Sheet
from records.changes import fingerprint
from records.folding import fold

Kind = Literal["table", "form", "document"]


@dataclass
class Preview:
    """A file as it was read, and what saving it would change."""

    target: Target
    file: File
    kind: Kind
    problems: tuple[Problem, ...] = ()
    """Why it cannot be saved yet. One with a path can be answered on the page."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    part: Data = field(default_factory=dict)
    """What would be written, in the shape of a document."""
    document: Document | None = None
    """The comparison as its user would then see it."""
    changes: list[Entry] = field(default_factory=list)
    """All but the readings, which are shown as tables."""
    table: TableImport | None = None
    holds_reference: bool = False
    asks_date_order: bool = False
    acronym: str = ""
    """The institute that was proposed for a new comparison, where the user may name another."""
    answers: Answers = field(default_factory=Answers)
    form_tables: list[Layout] = field(default_factory=list)
    """Those of a result form, as far as it was read."""
    encoding: str | None = None
    """Of a text file that is not Unicode."""
    recalled: str = ""
    """Says so, where the answers are those given for an earlier file."""

    @property
    def messages(self) -> list[str]:
        return InvalidInput(*self.problems).messages

    @property
    def seen(self) -> str | None:
        """The fingerprint of what the file would replace, by which a late save is noticed."""
        shown = self.target.shown
        return editing.token(shown, self.target.slot or editing.EVERYTHING) if shown else None

    @property
    def fingerprint(self) -> str:
        """Saving needs this back, so that only what was shown is ever stored."""
        return fingerprint([self.file.sha256, self.part, self.seen])


def preview(target: Target, file: File, answers: Answers) -> Preview:
    """Raises `InvalidInput` only for a file in which nothing can be read."""
    sheets = (
        [] if looks_like_json(file.content) else read_sheets(file.content, answers.choices.encoding)
    )
    if is_result_form(sheets):
        found = Preview(target, file, "form")
    else:
        found = Preview(target, file, "table" if sheets else "document")
    found.answers, found.encoding = answers, sheets[0].encoding if sheets else None
    if found.kind == "table":
        found.table = TableImport(find_tables(sheets, answers.choices))
    try:
        _lay_over(found, _read(found, sheets, answers))
    except InvalidInput as error:
        found.problems = error.problems
    if table := found.table:
        found.notes[:0], found.warnings[:0] = table.notes, table.warnings
        found.asks_date_order = bool(table.table and table.table.dates_unsettled)
        if table.mapping:
            found.left_out[:0] = table.mapping.left_out
            found.holds_reference = table.mapping.holds_reference
    found.asks_date_order |= bool(answers.choices.date_order) or any(
        problem.path == ("date_order",) for problem in found.problems
    )
    return found


def _read(found: Preview, sheets: list[Sheet], answers: Answers) -> Data:
    target = found.target
    if found.table:
        if not (target.comparison and target.shown):
            cause = (
                "This is a table of readings, and not a result form or a qmk1-comparison/1 "
                "document. Start a comparison, and upload the table on the page of its run"
            )
            found.table = None
            raise InvalidInput(Problem("", cause))
        return found.table.read(target, target.comparison, target.shown, answers)
    if found.kind == "document":
        data = parse_document(load_json(found.file.content)).dump()
    else:
        form = read_form(sheets, answers.choices, answers.form_tables, found.form_tables)
        found.notes += form.notes
        found.warnings += form.warnings
        data = parse_document(_with_institute(found, form.data, answers)).dump()
    _check_fit(target, data)
    # A column that the user has given to another standard is in the file all the same.
    relabelled = any(
        layout.heading(column).label in ("RS", "CS")
        for number, layout in enumerate(found.form_tables, 1)
        for column in answers.form_tables.get(number, Choices()).columns
    )
    found.holds_reference = holds_reference(data) or relabelled
    return data


def _own_institute(target: Target) -> Institute | None:
    if target.comparison:
        return target.comparison.institute
    return None if target.user.is_staff else target.user.institute


def _with_institute(found: Preview, data: Data, answers: Answers) -> Data:
    """The printed form names its institute, and gives no acronym."""
    given, own = data.setdefault("participant", {}), _own_institute(found.target)
    name = given.get("name", "")
    if "acronym" in given:
        return data
    if own:
        given["acronym"] = own.acronym
        if name and own.name and words(name) not in (words(own.name), words(own.acronym)):
            found.warnings.append(
                f"The form is that of {quote(name)}, but would be saved for {own}."
            )
        return data
    namesakes = (
        i
        for i in Institute.objects.all()
        if name and words(name) in (words(i.name), words(i.acronym))
    )
    given["acronym"] = found.acronym = answers.acronym or next((i.acronym for i in namesakes), "")
    if not found.acronym:
        raise InvalidInput(Problem("", "Give the acronym of the form's institute", ("acronym",)))
    if not find(found.acronym):
        found.notes.append(f"{quote(found.acronym)} will be registered as a new institute.")
    return data


def _check_fit(target: Target, data: Data) -> None:
    own, given = _own_institute(target), data["participant"]
    known = own.acronym if own else None
    if target.shown:
        known = target.shown.participant.acronym
    if own and known:
        if not is_called(own, given["acronym"]) and fold(given["acronym"]) != fold(known):
            cause = f"the file is that of {quote(given['acronym'])}, and not of {own}"
            raise InvalidInput(Problem("Participant, acronym", cause))
        given["acronym"] = known
    if target.shown and data["protocol"] != target.shown.protocol:
        cause = f"is {data['protocol']} in the file, but {target.shown.protocol} here"
        raise InvalidInput(Problem("Protocol", cause))
    if target.slot and target.slot not in runs_in(data):
        raise InvalidInput(Problem("", f"The file holds no {RUN_NAMES[target.slot].lower()}"))


def _doubts(run: Data) -> list[str]:
    """The checks that every table gets, on the columns that are complete."""

    def whole(column: list[float] | None) -> list[float] | None:
        return column if column and all(value is not None for value in column) else None

    series = [
        Series(symbol, run[role]["x"], whole(run[role].get("s")), whole(run[role].get("u")))
        for role, symbol in ROLE_SYMBOLS.items()
        if role in run and whole(run[role]["x"])
    ]
    return doubts(Repeat(1, whole(run["nominal"]), series, []))


def start_of(part: Data) -> Data:
    """A comparison with nothing in it yet."""
    participant = {"acronym": part["participant"]["acronym"]}
    return {
        "format": part["format"],
        "protocol": part["protocol"],
        "participant": participant,
        "runs": [],
    }


def _lay_over(found: Preview, data: Data) -> None:
    target = found.target
    found.part, found.left_out = permitted(data, target)
    before = target.shown or Document.model_validate(start_of(found.part))
    after = before.dump()
    for slot, run in runs_in(found.part).items():
        found.warnings += swap_warnings(before, slot, run)
        found.warnings += budget_warnings(before, slot, run)
        if not found.table:
            found.warnings += [f"{RUN_NAMES[slot]}: {line}" for line in _doubts(run)]
    found.warnings += merge(after, found.part)
    drop_unused_budgets(after)
    try:
        found.document = parse_document(after)
    except InvalidInput as refusal:
        if problems := editing.new_problems(refusal, before):
            raise InvalidInput(*(Problem(p.place, p.cause) for p in problems)) from None
        found.document = Document.model_validate(after)
    found.changes = changed_entries(target.shown, found.document)
    for slot, given in runs_in(found.part).items():
        series = (merged := found.document.run(slot)) and merged.reference
        if series and "reference" in given and series.alpha is None and is_filled(series.u):
            found.warnings.append(
                f"{RUN_NAMES[slot]}: the {ROLE_NAMES['reference']} has no α, so its readings count "
                "as uncorrelated. Enter α on the run's page."
            )
