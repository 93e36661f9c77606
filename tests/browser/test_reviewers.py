"""The staff's page of reviewers, in Chromium. The reviewer is invented."""

from playwright.sync_api import expect

from comparisons.models import Stage
from comparisons.review import reviewers
from tests.documents import comparison_at, complete


def test_removing_a_reviewer_asks_about_an_unsent_reply(page_of, inspect, staff, participant):
    comparison = comparison_at(Stage.DRAFT_B, staff, complete())
    reviewers.name(comparison, [("First Reviewer", "first@example.org")], by=staff)
    page, asked = page_of(staff), []
    page.goto(f"/comparisons/{comparison.pk}/reviewers/")
    inspect(page, "reviewers-named")
    page.get_by_label("Write to First Reviewer").press_sequentially("Not sent")
    page.on("dialog", lambda dialog: (asked.append(dialog.type), dialog.accept()))
    page.get_by_role("button", name="Remove this reviewer").click()
    expect(page.get_by_text("First Reviewer is no longer a reviewer.")).to_be_visible()
    assert asked == ["beforeunload"]
