"""Who is asking, and whose work they may see. Pages need a login unless they say otherwise."""

from typing import TypeVar

from django.core.exceptions import PermissionDenied
from django.db.models import Model, QuerySet
from django.http import HttpRequest
from rest_framework.request import Request

from participants.models import User

Row = TypeVar("Row", bound=Model)


def user_of(request: HttpRequest | Request) -> User:
    """The account behind the request. Anyone who is not logged in is refused."""
    if not isinstance(request.user, User):
        raise PermissionDenied("Log in first.")
    return request.user


def require_staff(user: User) -> None:
    """Refuse anyone but the pilot's staff."""
    if not user.is_staff:
        raise PermissionDenied("Only the pilot's staff may do this.")


def staff_of(request: HttpRequest | Request) -> User:
    """The account behind the request, which must be one of staff."""
    require_staff(user := user_of(request))
    return user


def visible(rows: QuerySet[Row], user: User, institute: str = "institute") -> QuerySet[Row]:
    """Staff see every row; a participant those whose `institute` field names its own."""
    return rows if user.is_staff else rows.filter(**{institute: user.institute_id})
