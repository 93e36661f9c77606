"""Whose calibration work someone may see: that of their own laboratory, and no other.

Staff are no exception. They are members of the organiser, which is a laboratory like any other.
"""

from typing import TypeVar

from django.core.exceptions import PermissionDenied
from django.db.models import Model, QuerySet
from django.shortcuts import get_object_or_404

from calibrations.models import Calibration, Laboratory
from instruments.models import Instrument
from participants.institutes import pilot
from participants.models import Institute, User

Row = TypeVar("Row", bound=Model)


def institute_of(user: User) -> Institute:
    """The user's laboratory. Staff work for the organiser's, and a reviewer has none."""
    if user.is_staff:
        return pilot()
    if user.role != User.Role.PARTICIPANT or not user.institute:
        raise PermissionDenied("Only a laboratory's members have calibrations.")
    return user.institute


def members_of(institute: Institute) -> QuerySet[User]:
    """The active accounts that work for this laboratory."""
    members = User.objects.filter(role=User.Role.PARTICIPANT, institute=institute)
    if institute.is_pilot:
        members |= User.objects.filter(role=User.Role.STAFF)
    return members.filter(is_active=True)


def laboratory_of(institute: Institute) -> Laboratory:
    """With the usual settings, and not saved, if the institute has changed none."""
    return Laboratory.objects.filter(institute=institute).first() or Laboratory(institute=institute)


def own(model: type[Row], user: User) -> QuerySet[Row]:
    """The rows of a model that has the field `laboratory`."""
    rows = model._default_manager.filter(laboratory=institute_of(user))
    return rows.filter(discarded=False) if model is Calibration else rows


def own_or_404(model: type[Row], user: User, pk: int) -> Row:
    """Another laboratory's row is answered as one that does not exist, to staff too."""
    return get_object_or_404(own(model, user), pk=pk)


def standards_of(user: User) -> QuerySet[Instrument]:
    """The laboratory's own instruments in the register."""
    return Instrument.objects.filter(owner=institute_of(user))


def standard_or_404(user: User, pk: int) -> Instrument:
    return get_object_or_404(standards_of(user), pk=pk)
