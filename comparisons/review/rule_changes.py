"""Comparisons that were begun under an earlier rule set.

A final report keeps its rules. Any other comparison moves to the present ones when it is next
analysed. A draft that is out keeps its result, and may go on to be published only if the present
rules would change no figure and ask for no further reason.
"""

from dataclasses import dataclass

from analysis.outcome import PRESENT_RULES
from comparisons.document.evaluation import evaluate
from comparisons.document.rule_sets import RuleChange, rule_change, rule_set
from comparisons.models import Comparison, Result
from reading.problems import Problem

RECALL = "recall the draft, and it is judged by them"


@dataclass(frozen=True)
class Move:
    """What going from one rule set to the present one changes in a result."""

    before: str
    after: str
    """The titles of the two rule sets."""
    change: RuleChange
    done: bool
    can_move: bool
    lapsed: list[tuple[str, str]]
    """Messages that the present rules word differently, each with the reason that it was given."""


def rule_change_of(comparison: Comparison) -> Move | None:
    """What the present rules have changed for the present data, or would change."""
    result = comparison.current_result
    if not result or comparison.closed:
        return None
    done = result.analysis.rules == PRESENT_RULES
    if not done:
        before, after = result.analysis, evaluate(result.inputs)
    elif comparison.released:
        return None
    else:
        same_data = comparison.results.filter(input_hash=result.input_hash).exclude(pk=result.pk)
        outcomes = (each.analysis for each in same_data.order_by("-pk"))
        if not (earlier := next((each for each in outcomes if each.rules != PRESENT_RULES), None)):
            return None
        before, after = earlier, result.analysis
    gone = {f.message for f in before.findings} - {f.message for f in after.findings}
    reasons = comparison.reasons.filter(message__in=gone).exclude(reason="").order_by("pk")
    return Move(
        rule_set(before.rules).title,
        rule_set(after.rules).title,
        rule_change(before, after),
        done,
        can_move=not (done or comparison.released),
        lapsed=list(reasons.values_list("message", "reason")) if done else [],
    )


def outdated_rules(comparison: Comparison, result: Result) -> list[Problem]:
    """Why a report cannot go forward on a result that an earlier rule set judged."""
    if result.analysis.rules == PRESENT_RULES:
        return []
    if not comparison.released:
        return [Problem("Rules", "the result is not yet judged by the present rules")]
    if rule_change(result.analysis, evaluate(result.inputs)).matters:
        return [Problem("Rules", f"the present rules find what this draft does not say; {RECALL}")]
    return []
