"""What the parties tell each other. An e-mail holds what its sender wrote, and no result."""

from collections.abc import Iterable

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from pydantic import RootModel

from comparisons.models import COMMENT, Awaited, Comparison, Side, Stage
from jobs.tasks import TextFile, queue_mail
from participants.models import User
from reading.problems import InvalidInput, Problem
from reading.schema import Text, parse
from reading.web.posting import typed_text


def required_text(text: str, name: str) -> str:
    """The text as it is stored. If it is empty or unsound, the refusal calls it `name`."""
    text = parse(RootModel[Text], typed_text(text), lambda path: name).root
    if not text:
        raise InvalidInput(Problem(name, "is empty", ("text",)))
    return text


@transaction.atomic
def comment(comparison: Comparison, text: str, *, by: User) -> None:
    """Store a comment, and mail it to the others."""
    announce(comparison, "Commented", required_text(text, "Comment"), by=by)


def participants_of(comparison: Comparison) -> QuerySet[User]:
    """The accounts that can act for the participant, or for the linking laboratory."""
    members = User.objects.filter(role=User.Role.PARTICIPANT, is_active=True)
    return members.filter(institute__in=comparison.laboratories)


def staff() -> QuerySet[User]:
    """The active accounts of the pilot's staff."""
    return User.objects.filter(role=User.Role.STAFF, is_active=True)


def announce(
    comparison: Comparison, event: str, text: str, *, by: User, code: str = COMMENT
) -> None:
    """Store a message, and mail it.

    What staff write goes to the laboratories. What a laboratory writes goes to staff, and to the
    other laboratory of a linked comparison.
    """
    readers = list(participants_of(comparison))
    if not by.is_staff:
        readers = [*staff(), *(each for each in readers if each.institute_id != by.institute_id)]
    comparison.messages.create(by=by, code=code, event=event, text=text, readers=len(readers))
    mail(comparison, readers, event, text, by=by, code=code)


def _asked_of(reader: User, comparison: Comparison, code: str) -> tuple[str, str] | None:
    """What a message with this code asks of its reader, and the page on which that is done."""

    def page(route: str, *args: str) -> str:
        return reverse(f"comparisons:{route}", args=[comparison.pk, *args])

    match code, reader.is_staff:
        case "ask_for_date", True:
            return "Agree a date", page("date")
        case "agree_date", False if comparison.stage == Stage.PLANNED:
            return "Describe your instruments", page("details")
        case "ship", True if comparison.awaited == Awaited.CALIBRATION:
            return "Enter the calibration", page("run", "calibration")
        case "ship" | "calibrate", False if comparison.awaited == Awaited.SECOND:
            return "Enter the second comparison", page("run", "second")
        case "submit", True:
            return "Review the data", page("review")
        case "issue_draft_a", False:
            return "Read the draft, and answer", page("step", "accept")
        case "accept", True if comparison.turn == Side.PILOT:
            return "Issue Draft B", page("step", "issue_draft_b")
    return None


def mail(
    comparison: Comparison,
    readers: Iterable[User],
    event: str,
    text: str,
    *,
    by: User,
    code: str,
    attachment: TextFile | None = None,
) -> None:
    """The e-mail of a message, which ends with the comparison's address."""
    opening = (f"{by} {event[0].lower()}{event[1:]}.", text)
    closing = (
        f"Comparison: {comparison}\nStage: {comparison.get_stage_display()}\n"
        f"{settings.SITE_URL}{comparison.get_absolute_url()}"
    )
    for reader in readers:
        subject = f"BIPM.QM-K1, {comparison}: {event}"
        asked = _asked_of(reader, comparison, code)
        onward = f"{asked[0]}:\n{settings.SITE_URL}{asked[1]}" if asked else ""
        body = "\n\n".join(filter(None, (*opening, onward, closing))) + "\n"
        queue_mail(reader.email, subject, body, attachment=attachment)
