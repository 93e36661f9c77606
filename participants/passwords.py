"""What a password must be, beyond Django's own checks."""

import re

from django.conf import settings
from django.core.exceptions import ValidationError

from participants.models import User

LOCAL_WORDS = ("bipm", "qmk1", "ozone", "photometer", "comparison", "metrology", "kcdb", "password")
_LEAST_LEFT = 8


class LocalWordsValidator:
    """Refuses a password with little in it but words that anyone would try here first."""

    def validate(self, password: str, user: User | None = None) -> None:
        """Refuse a password that is mostly a local word, or has few distinct characters."""
        words = [*LOCAL_WORDS, settings.ORGANISER]
        if user and user.institute:
            words.append(user.institute.acronym)
        rest = _letters(password)
        for word in filter(None, map(_letters, words)):
            rest = rest.replace(word, "")
        if rest != _letters(password) and len(rest) < _LEAST_LEFT:
            raise ValidationError(
                "This password is mostly a word that is easy to guess here, such as “ozone” or "
                "an institute's acronym."
            )
        if len(set(password)) < 5:
            raise ValidationError("This password repeats too few characters.")

    def get_help_text(self) -> str:
        return "It must be more than the name of the comparison or of your institute."


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold())
