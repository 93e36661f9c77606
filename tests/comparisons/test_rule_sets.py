"""Work that an earlier rule set judged, and the same findings at every door."""

from contextlib import contextmanager
from functools import partial

import pytest

from analysis.outcome import FIRST_RULES, PRESENT_RULES
from comparisons import results
from comparisons.document.evaluation import dump_outcome, evaluate, load_outcome
from comparisons.document.rule_sets import RULE_SETS
from comparisons.document.validation import read_document
from comparisons.findings import findings_of
from comparisons.models import Stage
from comparisons.review import readiness, steps
from reading.problems import InvalidInput
from tests.documents import comparison_at, complete, take_to
from tests.histories import dated


@contextmanager
def under_the_first_rules():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("comparisons.kind.evaluate", partial(evaluate, rules=FIRST_RULES))
        patch.setattr("analysis.__version__", "1.0.0")
        patch.setattr(readiness, "outdated_rules", lambda *given: [])
        yield


def badly_conditioned():
    data = complete()
    data["runs"][0]["conditions"] |= {"conditioning_h": 0.5, "wording": None}
    return data


def test_a_final_report_keeps_its_rules_and_recomputes(staff, institute):
    with under_the_first_rules():
        comparison = comparison_at(Stage.FINAL, staff, badly_conditioned())
    results.analyse_now(comparison)
    comparison.refresh_from_db()
    assert (comparison.result.analysis.rules, findings_of(comparison)) == (FIRST_RULES, [])
    assert [results.recheck(result) for result in comparison.results.all()] == [[], []]


def test_an_open_comparison_moves_on_and_says_what_changed(staff, institute, client_of, run_jobs):
    data = badly_conditioned()
    data["instruments"]["national"]["absorption_coefficient"] = 304.39
    with under_the_first_rules():
        comparison = comparison_at(Stage.SUBMITTED, staff, data)
    with pytest.raises(InvalidInput, match="not yet judged by the present rules"):
        steps.issue_draft_a(comparison, by=staff)
    client, address = client_of(staff), f"/comparisons/{comparison.pk}"
    assert "This result was judged by" in client.get(f"{address}/review/").text
    run_jobs()
    page = client.get(f"{address}/review/").text
    assert "These data were first judged by" in page
    assert "New deviation: Direct run: the instruments were conditioned for 0.5" in page
    assert "U(D) at 420 nmol/mol was 3.63 nmol/mol, and is now 9.96 nmol/mol" in page
    assert take_to(Stage.DRAFT_A, comparison, staff).result.analysis.rules == PRESENT_RULES


def test_a_draft_goes_on_only_if_the_present_rules_add_nothing(staff, institute, run_jobs):
    with under_the_first_rules():
        sound = comparison_at(Stage.DRAFT_A, staff)
        unsound = comparison_at(Stage.DRAFT_A, staff, badly_conditioned() | {"synthetic": True})
    assert take_to(Stage.FINAL, sound, staff).result.analysis.rules == FIRST_RULES
    with pytest.raises(InvalidInput, match="recall the draft"):
        take_to(Stage.DRAFT_B, unsound, staff)
    steps.recall(unsound, "The rules have changed.", by=staff)
    run_jobs()
    unsound.refresh_from_db()
    assert [finding.code for finding in findings_of(unsound)] == ["conditioning"]


def test_the_command_the_api_and_the_page_find_the_same(staff, institute, client_of):
    data = dated("2021-05-04", check=1.012)
    comparison = comparison_at(Stage.SUBMITTED, staff, data)
    by_command = dump_outcome(evaluate(read_document(data)))["findings"]
    by_api = client_of(staff).get(f"/api/v1/comparisons/{comparison.pk}/result/").json()["findings"]
    assert by_api == by_command
    assert [each.message for each in findings_of(comparison)] == [f["message"] for f in by_api]
    assert "check-standard" in {finding["code"] for finding in by_api}


def test_a_note_needs_no_reason(staff, institute):
    data = complete()
    data["runs"][0]["ended"] = "2022-06-30"
    comparison = comparison_at(Stage.SUBMITTED, staff, data)
    assert [(f.code, f.open) for f in findings_of(comparison)] == [("duration", False)]
    steps.issue_draft_a(comparison, by=staff)
    assert steps.obstacles("issue_draft_a", take_to(Stage.DRAFT_A, comparison, staff))


def test_a_stored_finding_without_a_level_gets_one_that_needs_a_reason():
    stored = dump_outcome(evaluate(read_document(complete()), rules=FIRST_RULES))
    del stored["rules"]
    stored["findings"] = [{"code": code, "message": "…"} for code in ("sequence", "disagreement")]
    assert [each.level for each in load_outcome(stored).findings] == ["deviation", "warning"]


def test_an_unknown_rule_set_is_named():
    with pytest.raises(InvalidInput, match=r"“protocol-9” is not known to this version"):
        evaluate(read_document(complete()), rules="protocol-9")


CODES_OF_PROTOCOL_2_1 = {
    "deviation": """sequence unstable-point off-nominal stabilisation conditioning run-order
        missing-leg leg-interval old-calibration transfer-covariance""",
    "warning": """identical-series scatter cross-section old-cross-section poor-fit disagreement
        transfer-drift leg-difference check-standard budget-mismatch budget-scale
        counted-cross-section inherited-covariance modified-transfer modified-national""",
    "note": "duration link-age",
}
"""Frozen: reports that were issued under this set verify only while it stays as it is."""


def test_the_set_of_protocol_2_1_keeps_its_rules_and_their_levels():
    rule_set = RULE_SETS["protocol-2.1"]
    assert rule_set.title.startswith("version 2.1 of the protocol")
    present = {(rule.code, rule.level) for rules in rule_set.judge.args for rule in rules}
    frozen = CODES_OF_PROTOCOL_2_1.items()
    assert present == {(code, level) for level, codes in frozen for code in codes.split()}
