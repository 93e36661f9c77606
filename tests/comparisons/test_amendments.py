"""Values that change after the participant has seen the results (protocol, A 10)."""

import html
import re
from datetime import date, timedelta

import pytest

from comparisons import editing, results
from comparisons.amendments import changed_values
from comparisons.models import Stage
from comparisons.printing.report import report_html
from comparisons.review import issued, steps
from comparisons.stages import steps_for
from reading.problems import InvalidInput
from tests.documents import take_to
from tests.probes import Page

PLACE = "Direct run, national standard, x, point 3"


@pytest.fixture
def returned(direct, staff):
    steps.send_back(take_to(Stage.DRAFT_A, direct, staff), "Look at point 3.", by=staff)
    return direct


def resubmit(comparison, staff):
    take_to(Stage.SUBMITTED, comparison, staff)
    return [problem.place for problem in steps.obstacles("issue_draft_a", comparison)]


def printed(comparison):
    result = comparison.publication.revision.result
    page = report_html(result.inputs, result.analysis, issued.final_content(comparison.publication))
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", page)).split())


def test_a_retyped_reading_needs_the_agreement_and_the_final_report_prints_it(
    returned, participant, staff, set_reading, client_of
):
    set_reading(returned, "national", 3, 83.35, participant)
    assert resubmit(returned, staff) == ["Changed values"]
    with pytest.raises(InvalidInput, match="committee's agreement"):
        steps.issue_draft_a(returned, by=staff)

    client, url = client_of(staff), f"/comparisons/{returned.pk}/steps/record_agreement/"
    page = client.get(url).text
    assert f"<td>{PLACE}</td><td>83.2</td><td>83.35</td>" in page
    typed = {
        "text": "Two digits were transposed.",
        "agreed_on": date.today(),
        "reference": "Minute 7",
    }
    form = max(Page(page).forms, key=lambda form: len(form.values))
    assert client.post(url, form.values | typed).status_code == 302
    report = printed(take_to(Stage.FINAL, returned, staff))
    for words in (f"{PLACE} 83.2 83.35", "Two digits were transposed.", "Minute 7"):
        assert words in report

    steps.correct(returned, "An author was left out.", by=staff)
    assert f"{PLACE} 83.2 83.35" in printed(take_to(Stage.FINAL, returned, staff))


def test_an_agreement_covers_only_the_values_that_it_was_given_for(
    returned, participant, staff, set_reading
):
    set_reading(returned, "national", 3, 83.35, participant)
    resubmit(returned, staff)
    with pytest.raises(InvalidInput, match="changed again"):
        steps.record_agreement(
            returned, "A slip.", date.today(), "Minutes", by=staff, seen="others"
        )
    for day, cause in (
        (date.today() + timedelta(9), "future"),
        (date.today() - timedelta(9), "before"),
    ):
        with pytest.raises(InvalidInput, match=cause):
            steps.record_agreement(returned, "A slip.", day, "Minutes", by=staff)
    steps.record_agreement(returned, "A slip.", date.today(), "Minutes", by=staff)
    assert resubmit(returned, staff) == []
    set_reading(returned, "reference", 3, 83.3, staff)
    assert resubmit(returned, staff) == ["Changed values"]
    assert "record_agreement" in steps_for(returned, staff)


def widen_budget(data):
    data["budgets"]["npl-srp20"]["declared"]["absolute"] = 0.9


@pytest.mark.parametrize(
    ("change", "place"),
    [
        (widen_budget, "national standard, absolute term of the budget"),
        (lambda d: d["runs"][0]["national"].update(alpha=1e-6), "national standard, alpha"),
        (lambda d: d["runs"][0]["national"]["s"].__setitem__(0, 0.3), "national standard, s"),
        (
            lambda d: d["instruments"]["national"].update(absorption_coefficient=304.39),
            "national standard, absorption coefficient",
        ),
    ],
)
def test_an_uncertainty_or_a_scale_is_a_value_too(returned, participant, change, place):
    editing.update(returned, change, by=participant)
    assert any(place in each.place for each in changed_values(returned))


def test_words_and_changes_before_draft_a_need_no_agreement(
    direct, participant, staff, set_reading
):
    steps.request_check(take_to(Stage.SUBMITTED, direct, staff), by=staff)
    set_reading(direct, "national", 3, 83.35, participant)
    steps.send_back(take_to(Stage.DRAFT_A, direct, staff), "Name the operator.", by=staff)
    editing.update(direct, lambda data: data["runs"][0].update(operator="Staff"), by=participant)
    results.analyse_now(direct)
    assert resubmit(direct, staff) == []
    assert "record_agreement" not in steps_for(direct, staff)
