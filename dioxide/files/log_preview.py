"""A log's preview, for any page that takes one."""

from dataclasses import replace
from functools import partial

from django.http import HttpRequest

from dioxide.files.log_roles import ROLES, LogKind, Roles, assign
from dioxide.files.logs import Readings, read_surveyed
from reading.choices import Choices
from reading.columns import Survey, survey_columns
from reading.preview.memory import Member
from reading.preview.sketch import Sketch, line_of
from reading.preview.steps import Attempt, Shown, preview_upload
from reading.problems import InvalidInput, Problem
from reading.reshaping import MOST_INSTRUMENTS
from reading.units import units_of


def preview_log(
    request: HttpRequest, user: Member, kind: LogKind, field: str = "file"
) -> Shown[Readings] | None:
    """For `importing/log.html`. Store `choices.dump()` with the file, to read it again."""
    return preview_upload(request, user, f"{kind} log", partial(attempt_log, kind=kind), field)


def attempt_log(data: bytes, choices: Choices, kind: LogKind) -> Attempt[Readings]:
    """Read a log. A problem that the user can answer is returned with a sketch of the table."""
    doubts: tuple[Problem, ...] = ()
    try:
        survey = survey_columns(data, choices)
    except InvalidInput as error:
        if error.problems[0].path != ("table",):
            raise
        # The first table is shown, so that the user can choose among them.
        survey, doubts = survey_columns(data, replace(choices, table=1)), error.problems
    roles = Roles()
    try:
        roles = assign(survey, kind, "", choices)
        if doubts:
            raise InvalidInput(*doubts)
        log = read_surveyed(survey, roles, kind, choices)
    except InvalidInput as error:
        return Attempt(_sketch(survey, roles, kind, choices), problems=error.problems)
    warnings = [finding.message for finding in log.findings]
    notes = [note for note in log.notes if note not in warnings]
    return Attempt(_sketch(survey, roles, kind, choices), log, notes=notes, warnings=warnings)


def _sketch(survey: Survey, roles: Roles, kind: LogKind, choices: Choices) -> Sketch:
    block, found = survey.block, roles.by_column | dict(choices.roles)
    lines = []
    for column, about in survey.described.items():
        role = found.get(column, "ignore")
        lines.append(
            replace(
                line_of(block.sheet, column, block.rows, about, role),
                chosen=column in choices.roles,
                units=units_of("mass") if kind == "balance" and role == "reading" else (),
                unit=choices.units.get(column, ""),
            )
        )
    names = []
    if roles.instrument is not None:
        texts = (block.sheet.text(row, roles.instrument) for row in block.rows[:2000])
        names = list(dict.fromkeys(filter(None, texts)))[:MOST_INSTRUMENTS]
    asks = ["time_format" if roles.clock else "interval", "decimal_mark", "missing"]
    if block.sheet.encoding:
        asks.append("encoding")
    offered = {role: words for role, words in ROLES.items() if role != "gas" or kind == "sequence"}
    return Sketch(lines, offered, asks=asks, tables=survey.tables, instruments=names)
