"""A form in which each field stands for one value of a comparison."""

from django import forms
from django.http import QueryDict

from comparisons import editing
from comparisons.entry.carrying import Carried
from comparisons.models import Comparison
from comparisons.storage import Data
from participants.models import User
from reading.web.posting import typed_text
from records.document_form import DocumentForm, name_of, put, value_at

__all__ = ["SectionForm", "name_of", "put", "value_at"]

CARRIED = "carried:"
"""Before a field's name: the hidden field that says which carried-over text the page showed."""


class SectionForm(DocumentForm):
    """An empty field may show a value that is carried over. It is stored once it is confirmed."""

    def __init__(self, comparison: Comparison, user: User, values: Data, token: str) -> None:
        super().__init__(values, token)
        self.comparison, self.user = comparison, user
        self.carried: dict[str, str] = {}
        """The text of each such field, by its name."""
        self.carried_from: list[str] = []
        self.confirming = False

    def carry(self, offers: list[Carried]) -> None:
        """Show each value whose field is empty and is the user's to fill. The first offer wins."""
        for offer in offers:
            texts = {name_of(path): text for path, text in offer.texts.items()}
            names = [name for name in texts if self._is_vacant(name)]
            for name in names:
                self._show_carried(name, texts[name])
            if names:
                self.carried_from.append(offer.origin)

    def _is_vacant(self, name: str) -> bool:
        field = self.fields.get(name)
        return bool(field and not (field.disabled or self.initial[name] or name in self.carried))

    def _show_carried(self, name: str, text: str) -> None:
        self.carried[name] = text
        self.fields[name].widget.attrs["aria-describedby"] = f"id_{name}_carried"
        if self.is_bound:
            self.data = {**self.data, name: text}

    def get_initial_for_field(self, field: forms.Field, field_name: str) -> object:
        return self.carried.get(field_name) or super().get_initial_for_field(field, field_name)

    def receive(self, posted: QueryDict) -> None:
        """What is confirmed is what the page showed, even if another value is on offer by now."""
        super().receive(posted)
        self.confirming = "confirm" in posted
        for name in self.fields:
            shown = typed_text(posted.get(CARRIED + name, ""))
            if not shown or typed_text(posted.get(name, "")) != shown:
                continue
            if self.initial[name]:
                # Someone has stored a value meanwhile, and a mere offer must not replace it.
                self.data = {**self.data, name: self.initial[name]}
            else:
                self._show_carried(name, shown)

    @property
    def touched(self) -> list[str]:
        """A value that was carried over counts only once the user confirms it."""
        return [name for name in super().touched if self.confirming or name not in self.carried]

    def store(self) -> None:
        """Save through `editing.update`, which notices if the page was out of date."""
        editing.update(self.comparison, self.apply, by=self.user, seen=self.token)
