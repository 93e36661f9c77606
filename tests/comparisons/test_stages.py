import contextlib
import io
import random
from datetime import date, timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone
from pypdf import PdfReader

from comparisons import editing, results
from comparisons.findings import accept_finding, findings_of
from comparisons.models import Acceptance, Comparison, Stage
from comparisons.review import issued, steps
from comparisons.review.revisions import edit_prose, recent_changes
from comparisons.stages import STEPS, steps_for
from instruments.models import BudgetVersion
from reading.problems import InvalidInput
from tests.documents import comparison_at, complete, example, take_to


def refusal(step, *arguments, by):
    with pytest.raises(InvalidInput) as error:
        step(*arguments, by=by)
    return str(error.value)


def test_submission_needs_dates_conditions_and_a_budget(institute, participant, staff):
    data = example("npl-2022") | {"participant": {"acronym": "EXL"}}
    del data["runs"][0]["ended"], data["runs"][0]["conditions"]["zero_air"]
    assert refusal(steps.submit, editing.create(data, by=staff), by=participant).splitlines() == [
        "Direct run: still needs its end and source of zero air",
        "Direct run, national standard, budget: none is chosen, and a report needs one",
    ]


def test_a_refused_submission_freezes_no_budget(direct, participant, set_reading):
    set_reading(direct, "national", 3, None, participant)
    assert "x, point 3: is missing" in refusal(steps.submit, direct, by=participant)
    assert not BudgetVersion.objects.filter(frozen=True).exists()


def test_a_participant_submits_before_the_calibration_but_draft_a_waits_for_it(participant, staff):
    data = complete("B")
    del data["runs"][1], data["budgets"]["bipm-srp27"]
    comparison = editing.create(data, by=staff)
    steps.submit(comparison, by=participant)
    assert "Calibration: nothing is entered" in refusal(steps.issue_draft_a, comparison, by=staff)


def test_draft_a_needs_a_current_result_and_a_reason_for_each_finding(direct, staff, set_reading):
    take_to(Stage.SUBMITTED, direct, staff)
    editing.update(direct, lambda d: d["runs"][0]["reference"]["s"].__setitem__(2, 1.1), by=staff)
    assert refusal(steps.issue_draft_a, direct, by=staff).startswith("Result: there is none")
    results.analyse_now(direct)
    assert refusal(steps.issue_draft_a, direct, by=staff).startswith("Findings: one is not yet")
    direct.refresh_from_db()
    assert direct.open_findings == 1
    accept_finding(direct, findings_of(direct)[0].key, "The lamp flickered.", by=staff)
    steps.issue_draft_a(direct, by=staff)
    [accepted] = direct.revisions.get().content["accepted"]
    assert (accepted["code"], accepted["reason"]) == ("unstable-point", "The lamp flickered.")


def test_a_reason_lapses_when_the_figure_behind_its_finding_changes(direct, staff):
    def findings_with(s):
        editing.update(direct, lambda d: d["runs"][0]["reference"]["s"].__setitem__(2, s), by=staff)
        results.analyse_now(direct)
        direct.refresh_from_db()
        return findings_of(direct)

    accept_finding(direct, findings_with(1.01)[0].key, "It is barely over.", by=staff)
    assert [finding.reason for finding in findings_with(1.1)] == [""]


def test_draft_b_needs_the_acceptance_of_this_very_revision(direct, participant, staff):
    take_to(Stage.DRAFT_A, direct, staff)
    assert "has not accepted" in refusal(steps.issue_draft_b, direct, by=staff)
    assert "nothing has changed" in refusal(steps.issue_draft_a, direct, by=staff)
    with pytest.raises(PermissionDenied):
        steps.accept(direct, 1, by=staff)
    steps.accept(direct, 1, by=participant)

    edit_prose(direct, {"conclusion": "The slope is {slope}."}, by=staff)
    assert "issue a new revision" in refusal(steps.issue_draft_b, direct, by=staff)
    steps.issue_draft_a(direct, by=staff)
    assert "has not accepted" in refusal(steps.issue_draft_b, direct, by=staff)
    assert "replaced by revision 2" in refusal(steps.accept, direct, 1, by=participant)
    steps.accept(direct, 2, by=participant)
    steps.issue_draft_b(direct, by=staff)


@pytest.mark.parametrize(
    ("day", "reference", "cause"),
    [
        (None, " ", "Reference of the approval: is empty"),
        (date(2999, 1, 1), "Minutes", "Date of the approval: lies in the future"),
        (date(2022, 6, 21), "Minutes", "Date of the approval: lies before the measurements"),
    ],
)
def test_final_needs_the_approvals_date_and_reference(direct, staff, day, reference, cause):
    take_to(Stage.DRAFT_B, direct, staff)
    assert refusal(steps.publish, direct, day or date.today(), reference, by=staff) == cause


def test_a_correction_is_not_approved_before_the_report_that_it_corrects(direct, staff):
    approved = take_to(Stage.FINAL, direct, staff).publication.approved_on
    steps.correct(direct, "An author was left out.", by=staff)
    take_to(Stage.DRAFT_B, direct, staff)
    early = date.fromordinal(approved.toordinal() - 1)
    assert "which it corrects" in refusal(steps.publish, direct, early, "Minutes", by=staff)


def test_a_final_pdf_keeps_its_bytes_and_a_correction_is_a_new_revision(
    direct, staff, client, settings, set_reading
):
    first = take_to(Stage.FINAL, direct, staff).publication
    pdf = issued.final_pdf(first)
    settings.ORGANISER = "Another body"
    steps.correct(direct, "A reading of the reference was mistyped.", by=staff)
    set_reading(direct, "reference", 3, 83.3, staff)
    assert client.get(f"/api/v1/comparisons/{direct.pk}/report.pdf").content == pdf
    assert "not withdrawn" in refusal(steps.withdraw, direct, "Why not", by=staff)

    second = take_to(Stage.FINAL, direct, staff).publication
    assert second.revision.number == 2
    assert client.get(first.get_absolute_url()).content == pdf
    corrected = PdfReader(io.BytesIO(client.get(second.get_absolute_url()).content))
    assert "was mistyped" in " ".join(corrected.pages[0].extract_text().split())


def test_a_return_unlocks_the_data_and_the_review_shows_what_changed(
    direct, participant, staff, set_reading
):
    take_to(Stage.SUBMITTED, direct, staff)
    assert refusal(steps.send_back, direct, "", by=staff) == "Comment: is empty"
    steps.send_back(direct, "Point 3 looks transposed.", by=staff)
    set_reading(direct, "national", 3, 82.3, participant)
    since, [change] = recent_changes(direct)
    assert (since, change.before, change.after) == ("it was sent back", "83.2", "82.3")


def test_each_step_and_comment_is_mailed_to_the_other_side_only(
    direct, participant, staff, outsider, run_jobs, mailoutbox, client_of
):
    steps.submit(direct, by=participant)
    steps.request_check(direct, by=staff)
    client_of(participant).post(direct.get_absolute_url(), {"text": "We found\r\nBcc: nothing."})
    run_jobs()
    assert [(mail.to, mail.subject.partition(": ")[2]) for mail in mailoutbox] == [
        ([staff.email], "Submitted the data"),
        ([participant.email], "Asked for a check of the data"),
        ([staff.email], "Commented"),
    ]
    assert not any(character.isdigit() for character in direct.messages.all()[1].text)


def test_a_participant_withdraws_only_before_it_has_submitted(direct, participant, staff):
    take_to(Stage.SUBMITTED, direct, staff)
    steps.request_check(direct, by=staff)
    with pytest.raises(PermissionDenied):
        steps.withdraw(direct, "We would rather not know.", by=participant)
    other = comparison_at(Stage.ENTRY, staff)
    steps.withdraw(other, "We chose the wrong protocol.", by=participant)
    assert other.messages.get().text == "We chose the wrong protocol."


def test_no_random_walk_publishes_what_the_participant_did_not_accept(
    direct, participant, staff, set_reading
):
    def take(name, by):
        number = direct.revisions.count()
        texts = {key: ["Because"] for key in ("send_back", "request_changes", "recall", "correct")}
        given = {"accept": [number], "publish": [date.today(), "Minutes"], **texts}
        given |= {
            "record_agreement": ["A slip", date.today(), "Minutes"],
            "cancel_correction": ["Because"],
        }
        getattr(steps, name)(direct, *given.get(name, []), by=by)

    chance, published = random.Random(3), set()
    forward = ["submit", "issue_draft_a", "accept", "issue_draft_b", "publish"]
    names = [*(name for name in STEPS if name not in ("withdraw", "reinstate")), *forward * 4]
    for _ in range(500):
        user = chance.choice([participant, staff, staff])
        with contextlib.suppress(InvalidInput, PermissionDenied):
            if chance.random() < 0.05:
                set_reading(direct, "reference", 3, chance.choice([83.3, 83.4]), user)
                results.analyse_now(direct)
            else:
                take(chance.choice(names), user)
        direct.refresh_from_db()
        if direct.stage == Stage.FINAL:
            revision = direct.publication.revision
            assert Acceptance.objects.get(revision=revision).by == participant
            assert revision.result.input_hash == direct.input_hash
            published.add(revision)
    assert len(published) >= 2


def test_the_first_saved_run_begins_the_entry_as_the_step_does(
    participant, staff, set_reading, run_jobs, mailoutbox
):
    planned = comparison_at(Stage.PLANNED, staff)
    Comparison.objects.update(turn_since=timezone.now() - timedelta(days=200))
    set_reading(planned, "national", 3, 82.3, participant)
    run_jobs()
    assert (planned.stage, planned.turn_since.date()) == (Stage.ENTRY, timezone.now().date())
    assert [(mail.to, mail.subject.partition(": ")[2]) for mail in mailoutbox] == [
        ([staff.email], "Began the data entry")
    ]


def test_reinstating_does_not_let_a_participant_withdraw_a_result_that_it_has_seen(
    direct, participant, staff
):
    take_to(Stage.DRAFT_A, direct, staff)
    steps.withdraw(direct, "By mistake.", by=staff)
    steps.reinstate(direct, "It was a mistake.", by=staff)
    with pytest.raises(PermissionDenied):
        steps.withdraw(direct, "We did not like it.", by=participant)


def test_changes_cannot_be_asked_for_while_an_acceptance_stands(direct, participant, staff):
    take_to(Stage.DRAFT_A, direct, staff)
    assert steps_for(direct, participant) == ["accept", "request_changes"]
    steps.accept(direct, 1, by=participant)
    assert steps_for(direct, participant) == []
    with pytest.raises(InvalidInput, match="you have accepted this revision; send a comment"):
        steps.request_changes(direct, "One more thing.", by=participant)
