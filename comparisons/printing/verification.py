"""Whether a comparison's report follows from the readings that it carries."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from analysis.errors import AnalysisError
from analysis.outcome import FIRST_RULES, Finding, Outcome
from comparisons.document.evaluation import evaluate, input_hash, load_outcome, outcome_differences
from comparisons.document.rule_sets import rule_set
from comparisons.document.schema import Document
from comparisons.document.validation import read_document
from comparisons.printing.claims import untrue_claims
from comparisons.printing.content import Content
from comparisons.printing.imprint import Imprint, borrowing
from comparisons.printing.prose import typed_numbers
from comparisons.printing.record import (
    DOCUMENT_FILE,
    RESULT_FILE,
    RESULT_FORMAT,
    Stated,
    quantities_of,
)
from comparisons.printing.report import report_html
from comparisons.printing.sheets import run_sheets, summary_tables
from comparisons.printing.tables import Table, result_tables
from records.verifying import wording
from records.verifying.carrying import TEXT_FILE, Carried
from records.verifying.checking import APPEARANCE, TEXT_REMOVED, Account, Expected, check
from records.verifying.opening import MOST_PAGES, Report, blaming, refusal
from records.verifying.pages import squeezed
from records.verifying.quantities import numbers_in, quoted_numbers

__all__ = ["MOST_PAGES", "Verification", "verify"]

CONSTANTS = frozenset({"253.65", "273.15", "101.325", "1.29", "1.5", "308.32", "304.39"})
"""The decimal numbers in the fixed text of every version so far. Never remove one."""

_OTHER_DIGEST = "The digest printed in the report is not that of the attached readings."


@dataclass
class Verification(Account):
    """What was checked in one report, and what differed."""

    acronym: str = ""
    rows: int = 0
    """How many rows the tables of readings and results have."""


def verify(pdf: bytes) -> Verification:
    """Raises `InvalidInput` for a file that is no report, or has unreadable attachments."""
    report = Report(pdf)
    document, recorded_hash, recorded = _record(report)
    acronym, carried = document.participant.acronym, report.carried()
    found = Verification(
        subject=f"the report of the comparison with {acronym}",
        input_hash=input_hash(document),
        rules=recorded.rules,
        rules_title=rule_set(recorded.rules).title,
        acronym=acronym,
    )
    if found.input_hash != recorded_hash:
        found.differences.append(
            "The attached readings are not those that the result was computed from."
        )
    try:
        recomputed = evaluate(document, recorded.weighting, recorded.rules)
    except AnalysisError as error:
        found.differences.append(f"The attached readings give no result: {error}")
        return found
    changed = outcome_differences(recorded, recomputed)
    found.differences += [f"Recorded against recomputed: {each}" for each in changed]
    found.checked.append("The result recomputed from the attached readings is the recorded one.")
    # The recorded result is the one that was rounded for print: noise could tip a last digit.
    outcome = recomputed if changed else _with_checked_findings(recorded, recomputed, found)
    found.rows = sum(len(table.rows) for table in _tables(document, outcome))
    if carried:
        _check_text(report, carried, document, outcome, recorded, found)
    else:
        _check_rows(report, document, outcome, found)
        # qmk1 1.0.0, whose reports carry no text, knew no other rule set.
        if recorded.rules != FIRST_RULES:
            found.differences.append(TEXT_REMOVED)
    return found


def _record(report: Report) -> tuple[Document, object, Outcome]:
    with report.json(DOCUMENT_FILE) as data:
        document = read_document(data)
    with report.json(RESULT_FILE) as record:
        if not isinstance(record, dict) or record.get("format") != RESULT_FORMAT:
            raise refusal(f"is not in the format {RESULT_FORMAT}")
        return document, record.get("input_hash"), load_outcome(record.get("result"))


def _with_checked_findings(recorded: Outcome, recomputed: Outcome, found: Verification) -> Outcome:
    """A result keeps the words of the version that stored it, which may be older than its report.

    Such words stand if they have the recomputed values. Otherwise the recomputed finding is due.
    """
    present, findings = list(recomputed.findings), []
    for then in recorded.findings:
        alike = [each for each in present if each.code == then.code]
        now = then if then in alike else alike[0]
        present.remove(now)
        reworded = then != now and _has_values_of(then, now)
        findings.append(then if reworded else now)
        if reworded:
            found.complete = False
            found.not_checked.append(
                f"The words and whole numbers of the finding {then.code}, which this version "
                "words otherwise."
            )
    return replace(recorded, findings=tuple(findings))


def _has_values_of(then: Finding, now: Finding) -> bool:
    printed, due = (numbers_in("; ".join(quoted_numbers(each))) for each in (then, now))
    contradictions = wording.contradictions(wording.split(then.message), wording.split(now.message))
    return not any(contradictions) and all(
        number.is_whole or any(map(number.is_like, due)) for number in printed
    )


def _check_text(
    report: Report,
    carried: Carried,
    document: Document,
    outcome: Outcome,
    recorded: Outcome,
    found: Verification,
) -> None:
    with blaming(TEXT_FILE):
        stated = Stated.model_validate(carried.stated)
    content = _reworded(stated.content, recorded, outcome)
    if not any(found.input_hash in passage.text for passage in carried.passages):
        found.differences.append(_OTHER_DIGEST)

    def draw() -> str:
        with borrowing(Imprint(stated.organiser, carried.software)):
            return report_html(document, outcome, content)

    quantities = quantities_of(document, outcome, content)
    check(report, carried, Expected(draw, quantities, CONSTANTS, untrue_claims(outcome)), found)
    found.not_checked.insert(
        0,
        "Whether what people stated is true: the organiser, the stage, dates, edited text, "
        "reasons, amendments, and the results of earlier comparisons with the findings that rest "
        "on them. These are printed as the report carries them.",
    )
    for typed in typed_numbers(content.prose, document, outcome):
        if typed.contradicts:
            found.differences.append(f"The {typed.field} contradicts the result: “{typed.text}”")
        else:
            found.complete = False
            found.not_checked.insert(0, f"“{typed.text}”, which was typed in the {typed.field}.")


def _reworded(content: Content, recorded: Outcome, present: Outcome) -> Content:
    """With each reason given to its finding in today's words, which hold recomputed numbers."""
    messages: dict[tuple[str, str], str] = {}
    for code in {finding.code for finding in recorded.findings}:
        then, now = ([f.message for f in o.findings if f.code == code] for o in (recorded, present))
        messages |= {(code, old): new for old, new in zip(then, now, strict=False)}
    accepted = [
        each.model_copy(update={"message": messages.get((each.code, each.message), each.message)})
        for each in content.accepted
    ]
    return content.model_copy(update={"accepted": accepted})


def _check_rows(report: Report, document: Document, outcome: Outcome, found: Verification) -> None:
    """All that can be done for a report that does not carry its text."""
    lines = [squeezed(line) for line in report.lines()]
    if found.input_hash not in lines:
        found.differences.append(_OTHER_DIGEST)
    tables = [
        [(squeezed("".join(row)), "  ".join(row)) for row in table.rows]
        for table in _tables(document, outcome)
    ]
    known = {key for table in tables for key, _ in table}
    printed = [line for line in lines if line in known]
    # The longest first, so that a short table does not take its rows from the middle of another.
    for table in sorted(filter(None, tables), key=len, reverse=True):
        keys = [key for key, _ in table]
        starts = (at for at in range(len(printed)) if printed[at : at + len(keys)] == keys)
        if (start := next(starts, None)) is not None:
            printed[start : start + len(keys)] = [""]
        elif missing := [row for key, row in table if key not in printed]:
            found.differences += [f"No table prints this row as it should be: {r}" for r in missing]
        else:
            found.differences.append(f"The rows are out of order in the table with: {table[0][1]}")
    found.complete = False
    found.checked.append(
        f"The digest of the readings is printed, and so are all {found.rows} rows of the tables of "
        "readings, lines and degrees of equivalence, each table's in their order."
    )
    found.not_checked += [
        "This report is of qmk1 1.0.0, and does not carry its text. So none of these was checked: "
        "the running text with its numbers and verdicts, the abstract and the conclusion included; "
        "the equations; the values of α; the budgets; the conditions; the history; the captions "
        "and heads of the tables, and which table stands under which; the figures.",
        APPEARANCE,
    ]


def _tables(document: Document, outcome: Outcome) -> Iterator[Table]:
    groups = [sheet.tables for sheet in run_sheets(document, outcome)]
    for group in (result_tables(outcome), summary_tables(outcome), *groups):
        yield from group.values()
