"""The laboratories of a comparison: the participant, and in a linked one the linking laboratory.

Both are on the participant's side. Either enters the legs, but each answers for its own standard.
"""

from comparisons import storage
from comparisons.models import Comparison, Side
from comparisons.sections import by_section, side_of
from participants.models import Institute, User
from reading.problems import Path
from records.changes import differing, fingerprint

_OWNERS_KEYS = (
    "budget",
    "u",
    "uncertainty",
    "alpha",
    "alpha_from_budget",
    "absorption_coefficient",
)
"""In a leg's series: its budget, whatever would take the budget's place, and its scale."""


def is_party(comparison: Comparison, user: User) -> bool:
    """Whether the user is of one of its laboratories."""
    own = user.institute_id
    return own is not None and own in (comparison.institute_id, comparison.linking_id)


def is_linking(comparison: Comparison, user: User) -> bool:
    """Whether the user belongs to this comparison's linking laboratory."""
    linking = comparison.linking_id
    return not user.is_staff and linking is not None and user.institute_id == linking


def owner_of(comparison: Comparison, path: Path) -> Institute | None:
    """The one laboratory that may change a value of the participant's side. None if either may."""
    if not comparison.linking_id:
        return None
    section, role, key = (*path, None, None)[:3]
    if section in ("first", "second") and key not in _OWNERS_KEYS:
        return None
    return comparison.linking if role == "transfer" else comparison.institute


def laboratories_mark(comparison: Comparison) -> str:
    """The fingerprint of what the laboratories have entered, which is what each confirms."""
    sections = by_section(storage.load(comparison).without_contact().dump())
    values = differing(None, sections)
    own = [(str(path), value) for path, _, value in values if side_of(path) != Side.PILOT]
    return fingerprint(sorted(own))


def confirmed_by(comparison: Comparison) -> Institute | None:
    """The laboratory whose confirmation waits for the other's. Any change to the data ends it."""
    noted = comparison.confirmation
    if not noted or noted["mark"] != laboratories_mark(comparison):
        return None
    return next((lab for lab in comparison.laboratories if lab.pk == noted["institute"]), None)


def accepted_by(comparison: Comparison) -> set[int]:
    """The ids of the laboratories that have accepted the latest revision."""
    counting = comparison.revisions.filter(abandonment=None)
    found = counting.values_list("acceptance", "linking_acceptance").first() or (None, None)
    laboratories = (comparison.institute_id, comparison.linking_id)
    return {pk for pk, accepted in zip(laboratories, found, strict=True) if pk and accepted}


def yet_to_accept(comparison: Comparison) -> list[Institute]:
    """The laboratories whose acceptance of Draft A is still missing."""
    accepted = accepted_by(comparison)
    return [lab for lab in comparison.laboratories if lab.pk not in accepted]
