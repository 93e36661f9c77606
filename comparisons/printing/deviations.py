"""The findings as a report prints them, and the rules that were beyond checking."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import get_args

from analysis.outcome import FIRST_RULES, PRESENT_RULES, Finding, Level, Outcome
from comparisons.document.readings import coefficient_of, is_filled, is_photometer, read_series
from comparisons.document.schema import RUN_NAMES, Conditions, Document
from comparisons.printing.conditions import watched_role
from comparisons.printing.content import AcceptedFinding, Content
from comparisons.printing.naming import listed


def deviations(outcome: Outcome, content: Content) -> list[AcceptedFinding]:
    """Every finding, with an empty reason where none was accepted; then those from the history."""
    accepted = {(each.code, each.message): each for each in content.accepted}
    found = [
        accepted.pop(
            (each.code, each.message),
            AcceptedFinding(code=each.code, message=each.message, reason=""),
        )
        for each in outcome.findings
    ]
    return [*found, *accepted.values()]


@dataclass(frozen=True)
class PrintedFinding:
    """A finding, with the reason that staff gave."""

    finding: Finding
    reason: str


def findings_by_level(outcome: Outcome, content: Content) -> dict[Level, list[PrintedFinding]]:
    """The findings to print, under each level. Those from the history are among them."""
    own = {(each.code, each.message): each for each in outcome.findings}
    by_level: dict[Level, list[PrintedFinding]] = {level: [] for level in get_args(Level)}
    for each in deviations(outcome, content):
        from_history = Finding(each.code, each.message, each.level or "warning")
        finding = own.get((each.code, each.message), from_history)
        by_level[finding.level].append(PrintedFinding(finding, each.reason))
    return by_level


def unchecked(document: Document, rules: str = PRESENT_RULES) -> Iterator[str]:
    """What the rules need and the record lacks, so that no finding is not taken for compliance."""
    lacking: dict[str, list[str]] = {}
    for slot, run in document.slots.items():
        series = read_series(run)
        known = {
            "the stabilisation time": run.conditions and run.conditions.stabilisation_h is not None,
            "the standard deviation of the readings": is_filled(series[watched_role(run)].s),
            "the date": len(document.slots) == 1 or run.began or run.ended,
            "an absorption coefficient": all(
                coefficient_of(document, role, each) or not is_photometer(document, role)
                for role, each in series.items()
            ),
        }
        if rules != FIRST_RULES:
            conditions = run.conditions or Conditions()
            conditioning = (conditions.conditioning_h, conditions.conditioning_nmol_mol)
            known |= {
                "the conditioning with ozone": None not in conditioning or conditioning[0] == 0,
                "the standard deviation of the readings": all(
                    is_filled(each.s) for each in series.values()
                ),
                "the date": run.began or run.ended,
                "the duration": bool(run.began) == bool(run.ended),
            }
        for subject in (subject for subject, given in known.items() if not given):
            lacking.setdefault(subject, []).append(f"the {RUN_NAMES[slot].lower()}")
    for subject, runs in lacking.items():
        yield f"{subject} in {listed(runs)}"
