"""The rule sets. A result names the one that judged it, and is always checked against that."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from analysis import findings as first_rules
from analysis import rules
from analysis.drift import drift_of
from analysis.outcome import FIRST_RULES, PROTOCOL_2_1, Finding, Outcome
from analysis.rules.rule import Case, Rule
from comparisons.document import document_rules
from comparisons.document.budget_findings import budget_findings
from comparisons.document.schema import RUN_NAMES, Document
from reading.problems import InvalidInput, Problem
from reading.schema import quote
from typesetting.numbers import fraction, slope


@dataclass(frozen=True)
class RuleSet:
    """One edition of the rules by which results are judged."""

    title: str
    """Completes "judged by …"."""
    judge: Callable[[Document, Case], Outcome]
    """Gives the case's outcome with its findings."""


def _by_the_published_reports(document: Document, case: Case) -> Outcome:
    found = first_rules.findings_of(case.comparison, case.chain, case.outcome, case.show)
    return replace(case.outcome, findings=(*found, *budget_findings(document)))


def judged_by(
    of_readings: Sequence[Rule[Case]],
    of_documents: Sequence[Rule[document_rules.Record]],
    document: Document,
    case: Case,
) -> Outcome:
    """The outcome with its drift, and with the findings of these rules."""
    if len(case.outcome.legs) == 2:
        drift = drift_of(case.comparison, case.chain)
        outcome = replace(
            case.outcome,
            u_transfer_drift=drift.u_slope,
            zero_drift=drift.zero,
            u_zero_drift=drift.u_zero,
            leg_differences=drift.differences,
        )
        case = replace(case, outcome=outcome)
    record = document_rules.Record(document, case.comparison, case.outcome.rules)
    found = (
        *(finding for rule in of_readings for finding in rule.findings(case)),
        *(finding for rule in of_documents for finding in rule.findings(record)),
    )
    # Two findings in the same words would be one to the reviewer, who gives a reason by the words.
    return replace(case.outcome, findings=tuple(dict.fromkeys(found)))


RULE_SETS = {
    FIRST_RULES: RuleSet(
        "the rules that the published reports of 2017 to 2023 describe", _by_the_published_reports
    ),
    PROTOCOL_2_1: RuleSet(
        "version 2.1 of the protocol of BIPM.QM-K1 (9 October 2025)",
        partial(judged_by, rules.RULES, document_rules.RULES),
    ),
}


def rule_set(name: str) -> RuleSet:
    """The rule set of this name. An unknown one is refused."""
    if name not in RULE_SETS:
        cause = f"{quote(name)} is not known to this version of qmk1; a later one may know it"
        raise InvalidInput(Problem("Rule set", cause))
    return RULE_SETS[name]


@dataclass(frozen=True)
class RuleChange:
    """What another rule set makes of the same data."""

    figures: tuple[str, ...]
    """A sentence for each printed figure that differs."""
    added: tuple[Finding, ...]
    dropped: tuple[Finding, ...]

    @property
    def matters(self) -> bool:
        """Whether a report under the earlier set lacks something that a pilot must sign for."""
        return bool(self.figures) or any(finding.level != "note" for finding in self.added)


def rule_change(before: Outcome, after: Outcome) -> RuleChange:
    """The figures and findings in which two outcomes of the same data differ."""
    return RuleChange(
        tuple(_changed_figures(before, after)),
        _lacking_in(before, after.findings),
        _lacking_in(after, before.findings),
    )


def _lacking_in(outcome: Outcome, findings: tuple[Finding, ...]) -> tuple[Finding, ...]:
    """Rule sets word a finding differently, so one is known by its code and its run."""

    def subject(finding: Finding) -> tuple[str, bool, str]:
        run = next((name for name in RUN_NAMES.values() if finding.message.startswith(name)), "")
        return finding.code, finding.level == "note", run

    known = set(map(subject, outcome.findings))
    return tuple(finding for finding in findings if subject(finding) not in known)


def _changed_figures(before: Outcome, after: Outcome) -> Iterator[str]:
    for old, new in zip(before.legs, after.legs, strict=True):
        figures = {
            "the slope": (slope(old.fit.slope), slope(new.fit.slope)),
            "u(slope)": (slope(old.fit.u_slope), slope(new.fit.u_slope)),
        }
        for was, now in zip(old.key_points, new.key_points, strict=True):
            name = f"U(D) at {now.nominal:g} nmol/mol"
            figures[name] = (f"{fraction(was.U_d)} nmol/mol", f"{fraction(now.U_d)} nmol/mol")
        for name, (then, present) in figures.items():
            if then != present:
                yield f"{RUN_NAMES[new.kind]}: {name} was {then}, and is now {present}."
