"""Who may see and change which part of a comparison."""

from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.shortcuts import get_object_or_404

from comparisons import storage
from comparisons.document.schema import Document, Role
from comparisons.models import Attachment, Comparison, Revision, Side, Stage
from comparisons.parties import is_linking, is_party, owner_of
from comparisons.sections import (
    PILOT_ROLES,
    drop_unused_budgets,
    put_run,
    roles_of,
    runs_in,
    side_of,
    slots_of,
)
from participants.models import User
from reading.problems import Path

OPEN = (Stage.PLANNED, Stage.ENTRY)
"""The stages in which the participant's data can change. The pilot's can until Draft A."""

NOT_RELEASED = "Results against the reference are shown once the pilot has issued Draft A."


def comparisons_for(user: User) -> QuerySet[Comparison]:
    """Staff see all comparisons. Others see those in which their institute has a part."""
    rows = Comparison.objects.select_related("institute", "linking")
    if user.is_staff:
        return rows
    own = user.institute_id
    return rows.filter(Q(institute=own) | Q(linking=own)) if own else rows.none()


def comparison_or_404(user: User, pk: int) -> Comparison:
    """Another institute's comparison is answered as one that does not exist."""
    return get_object_or_404(comparisons_for(user), pk=pk)


def reader_of(comparison: Comparison, user: object) -> User | None:
    """The user, if the comparison is its own business. Anyone else is of the public."""
    if isinstance(user, User) and (user.is_staff or is_party(comparison, user)):
        return user
    return None


def sees_everything(comparison: Comparison, user: User) -> bool:
    """Whether the user may see the pilot's readings and the results."""
    return user.is_staff or comparison.released


def require_results(comparison: Comparison, user: User) -> None:
    """Refuse a user who may not see the results yet."""
    if not sees_everything(comparison, user):
        raise PermissionDenied(NOT_RELEASED)


def published_instead(comparison: Comparison, user: User) -> Revision | None:
    """During a correction, the revision whose result the participant reads in place of the new."""
    if sees_everything(comparison, user) or not comparison.publication:
        return None
    return comparison.publication.revision


def document_for(comparison: Comparison, user: User) -> Document:
    """The stored document, without the values that this user may not see yet."""
    return shown_to(comparison, user, storage.load(comparison))


def shown_to(comparison: Comparison, user: User, document: Document) -> Document:
    """Until Draft A, a participant's copy lacks the pilot's readings and choices.

    A linking laboratory's copy never has the participant's contact.
    """
    if is_linking(comparison, user):
        document = document.without_contact()
    if sees_everything(comparison, user):
        return document
    data = document.dump()
    put_run(data, "calibration", None)
    for run in runs_in(data).values():
        for role in PILOT_ROLES:
            run.pop(role, None)
    data.pop("conversion", None)
    drop_unused_budgets(data)
    return Document.model_validate(data)


def attachments_for(comparison: Comparison, user: User) -> QuerySet[Attachment]:
    """Their content is fetched only when it is asked for."""
    rows = comparison.attachments.select_related("file", "by").defer("file__content")
    if not sees_everything(comparison, user):
        rows = rows.filter(side=Side.PARTICIPANT)
    if comparison.linking_id and not user.is_staff:
        # A laboratory's file may hold more than this comparison, such as its contact or a third
        # one's readings. That is so too where staff have uploaded it for the laboratory.
        rows = rows.filter(side=Side.PARTICIPANT, by__institute=user.institute_id)
    return rows.order_by("pk")


def editable_sides(comparison: Comparison, user: User) -> set[Side]:
    """Whose values the user may change at the present stage.

    During data entry, a laboratory changes its own and staff change both sides'. After submission,
    only the pilot's side stays open.
    """
    if not user.is_staff:
        own = is_party(comparison, user)
        return {Side.PARTICIPANT} if own and comparison.stage in OPEN else set()
    if comparison.stage in OPEN:
        return {Side.PARTICIPANT, Side.PILOT}
    return {Side.PILOT} if comparison.stage == Stage.SUBMITTED else set()


def is_from_source(comparison: Comparison, path: Path) -> bool:
    """Whether a value belongs to the earlier run that the comparison rests on."""
    if not comparison.rests_on_id:
        return False
    section, role, key = (*path, None, None)[:3]
    if section == "instruments":
        return role in PILOT_ROLES or (role == "transfer" and key in storage.NAMES)
    return section == "calibration"


def is_others(comparison: Comparison, user: User, path: Path) -> bool:
    """Whether a value of the participant's side is that of the other laboratory."""
    owner = None if user.is_staff else owner_of(comparison, path)
    return owner is not None and owner.pk != user.institute_id


def may_change(comparison: Comparison, user: User, path: Path) -> bool:
    """For one value, whose path starts with its section."""
    return side_of(path) in editable_sides(comparison, user) and not (
        is_from_source(comparison, path) or is_others(comparison, user, path)
    )


def editable_roles(comparison: Comparison, user: User, slot: str) -> tuple[Role, ...]:
    """The series of a run that the user may change now, in the order of the form's columns."""
    if slot not in slots_of(comparison.protocol):
        return ()
    return tuple(role for role in roles_of(slot) if may_change(comparison, user, (slot, role)))


def may_edit_run(comparison: Comparison, user: User, slot: str) -> bool:
    """Whether the user may change any of a run. Its details go with `may_edit_details`."""
    return bool(editable_roles(comparison, user, slot))


def may_edit_details(comparison: Comparison, user: User, slot: str) -> bool:
    """Whether the user may change a run's nominal values, place, times and conditions."""
    return may_change(comparison, user, (slot,))
