"""Where a file is to go, and what its sender has said about it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from django.core.exceptions import PermissionDenied
from django.http import Http404

from comparisons import access
from comparisons.document.schema import Document
from comparisons.models import Comparison, Side
from comparisons.sections import slots_of
from participants.models import User
from reading.choices import Choices
from reading.preview.carrying import File as File


@dataclass(frozen=True)
class Answers:
    """What the sender has said about a file."""

    choices: Choices = field(default_factory=Choices)
    slot: str = ""
    """The run that a table belongs to, where the target does not say."""
    acronym: str = ""
    """The institute of a new comparison, which the printed form does not abbreviate."""
    form_tables: Mapping[int, Choices] = field(default_factory=dict)
    """The columns and units of each of a result form's tables, by its number from 1."""


@dataclass(frozen=True)
class Target:
    """Who sends a file, where it is to go, and whose values they may write."""

    user: User
    sides: set[Side]
    comparison: Comparison | None = None
    """None for a new one."""
    shown: Document | None = None
    """What the user may see of it. A preview draws on nothing else."""
    slot: str = ""

    @property
    def open_slots(self) -> list[str]:
        """The runs that this user may change now."""
        if not (comparison := self.comparison):
            return []
        slots = slots_of(comparison.protocol)
        return [slot for slot in slots if access.may_edit_run(comparison, self.user, slot)]


def new_target(user: User) -> Target:
    """The target of a file that starts a comparison."""
    return Target(user, set(Side) if user.is_staff else {Side.PARTICIPANT})


def target_for(user: User, pk: int, slot: str = "") -> Target:
    """Raises `Http404` or `PermissionDenied` unless the user may enter data there now."""
    comparison = access.comparison_or_404(user, pk)
    if slot and slot not in slots_of(comparison.protocol):
        raise Http404(f"Protocol {comparison.protocol} has no such run.")
    if not (sides := access.editable_sides(comparison, user)):
        stage = comparison.get_stage_display()
        raise PermissionDenied(f"The data are locked at the stage “{stage}”.")
    if slot and not access.may_edit_run(comparison, user, slot):
        raise PermissionDenied("The readings of this run are not yours to change now.")
    return Target(user, sides, comparison, access.document_for(comparison, user), slot)
