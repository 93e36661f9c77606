"""The files that are kept with a comparison."""

from django.core.exceptions import PermissionDenied
from django.shortcuts import get_object_or_404

from comparisons import access
from comparisons.models import Attachment
from participants.models import User
from records.models import StoredFile


def attachment_or_404(user: User, pk: int, attachment_id: int) -> Attachment:
    """A file that the user is not shown is answered as one that does not exist."""
    comparison = access.comparison_or_404(user, pk)
    return get_object_or_404(access.attachments_for(comparison, user), pk=attachment_id)


def is_withheld(attachment: Attachment, user: User) -> bool:
    """A participant's own upload may hold the reference's readings too."""
    secret = bool(attachment.details.get("holds_reference"))
    return secret and not access.sees_everything(attachment.comparison, user)


def original(attachment: Attachment, user: User) -> StoredFile:
    """The stored file, unless it would show a participant the pilot's readings too early."""
    if is_withheld(attachment, user):
        raise PermissionDenied(
            "This file holds readings that the pilot enters, so it opens with Draft A."
        )
    return attachment.file
