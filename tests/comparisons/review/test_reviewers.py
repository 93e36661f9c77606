"""Draft B's named reviewers, and the last look before publishing."""

import re
from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from comparisons.deadlines import send_reminders
from comparisons.models import Review, Stage
from comparisons.review import reviewers, steps
from comparisons.review.revisions import edit_prose, state_earlier_participations
from comparisons.review.unfinished import unfinished
from participants.links import holder_of
from participants.models import User
from reading.problems import InvalidInput
from tests.conftest import PASSWORD
from tests.documents import take_to
from tests.permissions.table import ROWS

PEOPLE = [("First Reviewer", "first@example.org"), ("", "second@example.org")]


@pytest.fixture
def reviews(direct, participant, staff):
    return reviewers.name(take_to(Stage.DRAFT_B, direct, staff), PEOPLE, by=staff)


def step(comparison, name):
    return f"/comparisons/{comparison.pk}/steps/{name}/"


def test_the_last_approval_fills_in_the_publication(reviews, direct, staff, client_of):
    pilot, today = client_of(staff), timezone.localdate()
    for review in reviews:
        page = pilot.get(step(direct, "publish"))
        assert f"{review.reviewer} has not approved it yet" in page.text
        assert page.context["form"].initial == {}
        client = client_of(review.reviewer)
        client.post(review.get_absolute_url(), {"approve": "", "text": "<b>Sound.</b>"})
    page = pilot.get(step(direct, "publish"))
    assert "has not approved" not in page.text
    assert f'value="{today}"' in page.text and "by the 2 named reviewers" in page.text
    assert "&lt;b&gt;Sound." in pilot.get(f"/comparisons/{direct.pk}/reviewers/").text


def test_an_approval_from_elsewhere_needs_no_reviewer(reviews, direct, staff):
    publication = steps.publish(direct, timezone.localdate(), "Minutes", by=staff)
    assert publication.reference == "Minutes"
    with pytest.raises(InvalidInput, match="its review is closed"):
        reviewers.approve(reviews[0], by=reviews[0].reviewer)


def test_comments_stay_between_one_reviewer_and_the_pilot(
    reviews, direct, participant, staff, client_of, run_jobs, mailoutbox
):
    first, second = reviews
    reviewers.comment(first, "Table 3 is unclear.", by=first.reviewer)
    run_jobs()
    assert [each.to for each in mailoutbox if "Table 3" in each.body] == [[staff.email]]
    assert "Table 3" in client_of(first.reviewer).get(first.get_absolute_url()).text
    other = client_of(second.reviewer).get(first.get_absolute_url()).text
    assert "Table 3" not in other and "First Reviewer" not in other
    for part in ("", "trail/"):
        page = client_of(participant).get(f"/comparisons/{direct.pk}/{part}").text
        assert not re.search("Table 3|First Reviewer|first@example", page)
    for action in (reviewers.comment, reviewers.approve):
        with pytest.raises(PermissionDenied):
            action(first, "Not mine.", by=second.reviewer)


def test_a_reviewer_gets_no_more_than_the_public_and_the_draft(reviews, direct, client, client_of):
    own, refused = client_of(reviews[0].reviewer), 0
    theirs = re.compile(r"/$|/account/|/logout/|/login/unsaved/|(/api/v1)?/reviews/")
    for row in ROWS:
        address = re.sub(r"{\w+}", str(direct.pk), row.address)
        if theirs.match(address):
            continue
        public = client.generic(row.method, address)
        if public.status_code == 401 or public.get("Location", "").startswith("/login/?"):
            assert own.generic(row.method, address).status_code in (403, 404), row
            refused += 1
    assert refused > 200


def test_a_recalled_draft_is_closed_and_the_next_needs_a_new_approval(
    reviews, direct, staff, client_of
):
    review = reviews[0]
    client, page = client_of(review.reviewer), review.get_absolute_url()
    reviewers.approve(review, by=review.reviewer)
    assert "Degrees of equivalence" in client.get(page).text
    steps.recall(direct, "A name is misspelt.", by=staff)
    assert "Degrees of equivalence" not in client.get(page).text
    assert client.get(f"{page}report.pdf").status_code == 403
    late = client_of(reviews[1].reviewer).post(page, {"approve": "", "text": "Too late."})
    assert late.status_code == 400 and "Too late." in late.text
    take_to(Stage.DRAFT_B, direct, staff)
    assert client.get(f"/reviews/{direct.pk}/2/").status_code == 404
    assert reviewers.approval_of(direct.latest_revision) is None


def test_a_removed_reviewer_loses_the_draft(reviews, staff, client_of):
    reviews[0].reviewer.set_password(PASSWORD)
    reviews[0].reviewer.save()
    client = client_of(reviews[0].reviewer)
    reviewers.remove(reviews[0], by=staff)
    assert client.get(reviews[0].get_absolute_url()).status_code == 404


def test_a_removed_reviewers_invitation_dies_and_naming_them_again_sends_another(
    reviews, direct, staff, run_jobs, mailoutbox
):
    def holders():
        run_jobs()
        keys = (re.search(r"key=(\w+)", mail.body) for mail in mailoutbox)
        return [getattr(holder_of(key[1]), "email", None) for key in keys if key]

    assert holders() == ["first@example.org", "second@example.org"]
    reviewers.remove(reviews[0], by=staff)
    assert holders() == [None, "second@example.org"]
    reviewers.name(direct, PEOPLE[:1], by=staff)
    assert holders() == [None, "second@example.org", "first@example.org"]

    # A task that ended with an earlier revision does not keep the invitation alive.
    steps.recall(direct, "A name is misspelt.", by=staff)
    (again,) = reviewers.name(take_to(Stage.DRAFT_B, direct, staff), PEOPLE[:1], by=staff)
    assert holders().count("first@example.org") == 2
    reviewers.remove(again, by=staff)
    assert "first@example.org" not in holders()


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("participant@example.org", "takes part in this comparison"),
        ("pilot@example.org", "who wrote the report"),
        ("Some Body", "is not an address"),
    ],
)
def test_an_unfit_reviewer_takes_the_whole_step_back(
    direct, participant, staff, client_of, typed, cause
):
    take_to(Stage.DRAFT_A, direct, staff)
    steps.accept(direct, 1, by=participant)
    people = f"first@example.org\n{typed}"
    page = client_of(staff).post(step(direct, "issue_draft_b"), {"people": people})
    assert page.status_code == 400 and cause in page.text and people in page.text
    direct.refresh_from_db()
    assert direct.stage == Stage.DRAFT_A
    assert not User.objects.filter(role="reviewer").exists()


def test_only_a_reviewer_who_has_not_answered_is_reminded(reviews, run_jobs, mailoutbox):
    Review.objects.update(due=timezone.localdate() + timedelta(days=3))
    reviewers.approve(reviews[0], by=reviews[0].reviewer)
    send_reminders()
    run_jobs()
    [reminder] = [each for each in mailoutbox if "Reminder" in each.subject]
    assert reminder.to == ["second@example.org"]
    assert reviews[1].get_absolute_url() in reminder.body


@pytest.mark.parametrize("finished", [False, True])
def test_publishing_first_shows_what_is_frozen_and_what_is_unfinished(
    direct, staff, client_of, finished
):
    if finished:
        edit_prose(direct, {"authors": "An Author"}, by=staff)
        state_earlier_participations(direct, 0, by=staff)
    take_to(Stage.DRAFT_B, direct, staff)
    page = client_of(staff).get(step(direct, "publish")).text
    # NPL's report has D = −0.15 nmol/mol and U = 1.20 nmol/mol at 80 nmol/mol.
    assert "About to be frozen" in page and "<td>−0.15</td><td>1.20</td>" in page
    assert ("An Author" in page) == finished
    for doubt in ("Authors: nobody is named", "Earlier results: none of EXL"):
        assert (doubt in page) != finished


def test_the_authors_are_asked_for_with_draft_a(direct, staff, client_of):
    take_to(Stage.SUBMITTED, direct, staff)
    edit_prose(direct, {"conclusion": "They agree."}, by=staff)
    client_of(staff).post(step(direct, "issue_draft_a"), {"authors": "An Author"})
    direct.refresh_from_db()
    prose = direct.latest_revision.content["prose"]
    assert (prose["authors"], prose["conclusion"]) == ("An Author", "They agree.")


def test_a_recall_releases_whoever_has_not_answered(reviews, direct, staff, run_jobs, mailoutbox):
    reviewers.approve(reviews[0], by=reviews[0].reviewer)
    steps.recall(direct, "A sentence was wrong.", by=staff)
    run_jobs()
    assert [m.to for m in mailoutbox if "No review needed" in m.subject] == [["second@example.org"]]


def test_a_removed_reviewers_comment_is_shown_and_the_approval_cannot_be_backdated(
    reviews, direct, staff
):
    reviewers.comment(reviews[0], "I object.", by=reviews[0].reviewer)
    reviewers.remove(reviews[0], by=staff)
    reviewers.approve(reviews[1], by=reviews[1].reviewer)
    direct.refresh_from_db()
    causes = [each.cause for each in unfinished("publish", direct)]
    assert "First Reviewer commented, and was removed" in causes
    assert not reviewers.earlier_reviewers(direct)
    with pytest.raises(InvalidInput, match="before the last named reviewer approved"):
        steps.publish(direct, timezone.localdate() - timedelta(days=1), "Review", by=staff)


def test_a_name_may_hold_a_comma():
    assert reviewers.read_people("Reviewer, First <a@example.org>") == [
        ("Reviewer, First", "a@example.org")
    ]
