"""The blocks of the result form, for each run and for the comparison as a whole."""

from collections.abc import Iterator
from dataclasses import dataclass

from analysis.cross_section import describe
from analysis.outcome import Leg, Outcome
from comparisons.document.readings import alpha_of, coefficient_of, is_photometer, read_series
from comparisons.document.schema import ROLE_NAMES, RUN_NAMES, RUN_ROLES, Document, Role, Run
from comparisons.printing import tables
from comparisons.printing.conditions import account_of, condition_rows
from comparisons.printing.cross_section import added_in
from comparisons.printing.naming import listed, written_moment
from comparisons.printing.tables import Table
from typesetting.numbers import MISSING, scientific

_TITLES = {
    "direct": "Comparison of the national standard with the reference standard",
    "first": "First comparison of the transfer standard with the national standard",
    "calibration": "Calibration of the transfer standard by the reference standard",
    "second": "Second comparison of the transfer standard with the national standard",
    "annex": "Annex run, before the modification of the national standard",
}


@dataclass(frozen=True)
class SeriesBlock:
    """What the form says of one standard in one run."""

    name: str
    alpha: str
    coefficient: str
    checks: str


@dataclass(frozen=True)
class RunSheet:
    """All that the form prints of one run."""

    slot: str
    name: str
    title: str
    run: Run
    began: str
    ended: str
    series: list[SeriesBlock]
    absent: str
    """The standards whose readings this copy does not hold."""
    conditions: list[tuple[str, str]]
    account: str
    tables: dict[str, Table]
    """`readings`, and as far as there is a result: `line`, `key`, `analysed` and `degrees`."""
    added: str = ""
    """Whose uncertainties in the table `analysed` include that of a cross-section."""


def run_sheets(document: Document, outcome: Outcome | None) -> list[RunSheet]:
    """A sheet for each run. Without an outcome, it has no tables of results."""
    return [
        RunSheet(
            slot=slot,
            name=RUN_NAMES[slot],
            title=_TITLES[slot],
            run=run,
            began=written_moment(run.began),
            ended=written_moment(run.ended),
            series=list(_series_blocks(document, run)),
            absent=listed(ROLE_NAMES[r] for r in RUN_ROLES[run.kind] if r not in run.series),
            conditions=condition_rows(run),
            account=account_of(run),
            added=added_in(document, outcome.rules, slot) if outcome else "",
            tables={
                "readings": tables.readings_table(document, run),
                **(_results(document, outcome, slot, run) if outcome else {}),
            },
        )
        for slot, run in document.slots.items()
    ]


def summary_tables(outcome: Outcome | None) -> dict[str, Table]:
    """Protocol B's summary. Under protocol A, the run's own sheet is the summary."""
    if not (outcome and outcome.calibration):
        return {}
    lines = tables.lines_table((RUN_NAMES[leg.kind], leg.fit) for leg in outcome.legs)
    return {"line": lines, "key": tables.key_table(outcome.legs)}


def roles_of(document: Document) -> list[Role]:
    """The standards that take part, in the order of the printed form."""
    roles: list[Role] = ["reference", "national"]
    if document.protocol == "B":
        roles.append("transfer")
    if any("check" in read_series(run) for run in document.slots.values()):
        roles.append("check")
    return roles


def _series_blocks(document: Document, run: Run) -> Iterator[SeriesBlock]:
    for role, series in read_series(run).items():
        coefficient = coefficient_of(document, role, series)
        unknown = MISSING if is_photometer(document, role) else "Not a UV photometer"
        yield SeriesBlock(
            name=ROLE_NAMES[role].capitalize(),
            alpha=scientific(alpha_of(document, series)),
            coefficient=describe(coefficient) if coefficient else unknown,
            checks=series.checks or "",
        )


def _results(document: Document, outcome: Outcome, slot: str, run: Run) -> dict[str, Table]:
    if slot == "calibration" and outcome.calibration:
        return {"line": tables.lines_table([(RUN_NAMES[slot], outcome.calibration)])}
    legs: dict[str, Leg | None] = {leg.kind: leg for leg in outcome.legs}
    if not (leg := (legs | {"annex": outcome.annex}).get(slot)):
        return {}
    found = {
        "line": tables.lines_table([(RUN_NAMES[slot], leg.fit)]),
        "degrees": tables.degrees_table(leg),
    }
    if leg.kind == "direct":
        found["key"] = tables.key_table([leg])
    if leg.kind != "direct" or document.conversion or added_in(document, outcome.rules, slot):
        found["analysed"] = tables.analysed_table(document, run, leg)
    return found
