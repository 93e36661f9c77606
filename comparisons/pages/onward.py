"""The links under "Next": each leads to the thing that the words beside it ask for."""

from dataclasses import dataclass
from typing import Any

from django.urls import reverse

from comparisons import planning
from comparisons.conversation import participants_of
from comparisons.document.schema import RUN_NAMES, Document
from comparisons.models import Comparison, Side, Stage
from comparisons.review.course import Task, course_of
from comparisons.review.readiness import missing_data, section_name
from comparisons.review.reviewers import approval_of, reviews_of
from comparisons.stages import has_accepted
from participants.models import User


@dataclass(frozen=True)
class Link:
    """One link under "Next"."""

    label: str
    url: str
    main: bool = False
    """It comes before the stage's next step, whose button then steps back."""


def onward_context(comparison: Comparison, user: User, document: Document) -> dict[str, Any]:
    """For `comparisons/parts/steps.html` and `course.html`. `document` is the user's copy."""
    course = course_of(comparison, user, document)
    links = _links(comparison, user, course, document)
    return {"course": course, "links": links, "held_back": _holds_back(course, links)}


def _links(
    comparison: Comparison, user: User, course: list[Task], document: Document
) -> list[Link]:
    links = _invitations(comparison) if user.is_staff else []
    if user.is_staff and planning.open_request(comparison):
        links.append(_link(comparison, "Agree a date", "date", main=True))
    task = next((each for each in course if each.state == "next"), None)
    if task and task.url and task.code != "submit":
        own = (task.side == Side.PILOT) == user.is_staff
        links.append(Link(task.label, task.url, own and not any(each.main for each in links)))
    if comparison.stage == Stage.SUBMITTED and user.is_staff:
        links += _to_review(comparison, document)
    if comparison.stage in (Stage.DRAFT_A, Stage.DRAFT_B):
        links += _of_a_draft(comparison, user)
    if comparison.stage == Stage.FINAL and comparison.publication:
        package = reverse("api:kcdb_package", args=[comparison.pk])
        links += [
            Link("Download the KCDB package (ZIP)", package, main=user.is_staff),
            Link("Read the final report (PDF)", comparison.publication.get_absolute_url()),
            Link("See the public results", reverse("comparisons:public")),
        ]
    return links


def _link(
    comparison: Comparison, label: str, route: str, *args: object, main: bool = False
) -> Link:
    return Link(label, reverse(f"comparisons:{route}", args=[comparison.pk, *args]), main)


def _invitations(comparison: Comparison) -> list[Link]:
    if comparison.turn != Side.PARTICIPANT:
        return []
    reached = set(participants_of(comparison).values_list("institute", flat=True))
    back = {"next": comparison.get_absolute_url()}
    return [
        Link(f"Invite someone of {lab}", reverse("participants:invite", args=[lab.pk], query=back))
        for lab in comparison.laboratories
        if lab.pk not in reached
    ]


def _to_review(comparison: Comparison, document: Document) -> list[Link]:
    for section in map(section_name, missing_data(document)):
        if section in RUN_NAMES:
            label = f"Complete the {RUN_NAMES[section].lower()}"
            return [_link(comparison, label, "run", section, main=True)]
        if section == "details":
            return [_link(comparison, "Complete the instruments", "details", main=True)]
    review = reverse("comparisons:review", args=[comparison.pk])
    if comparison.open_findings:
        return [Link("Give the findings their reasons", f"{review}#findings", main=True)]
    return [Link("Review the result", review)]


def _of_a_draft(comparison: Comparison, user: User) -> list[Link]:
    revision = comparison.latest_revision
    assert revision, "a draft is a revision"
    label = f"Read {comparison.get_stage_display()} (PDF)"
    links = [_link(comparison, label, "revision", revision.number)]
    if not user.is_staff:
        return links
    if comparison.stage == Stage.DRAFT_B:
        waits = bool(reviews_of(revision)) and not approval_of(revision)
        label = "See the reviews" if reviews_of(revision) else "Name reviewers"
        links.append(_link(comparison, label, "reviewers", main=waits))
    elif comparison.turn == Side.PILOT and not has_accepted(comparison):
        links.append(Link("Reply", f"{comparison.get_absolute_url()}#comment", main=True))
        links.append(_link(comparison, "Edit the text", "prose"))
    return links


def _holds_back(course: list[Task], links: list[Link]) -> bool:
    """Whether something comes before the stage's next step, which is then not the main button."""
    if course:
        return not any(task.code == "submit" and task.state == "next" for task in course)
    return any(link.main for link in links)
