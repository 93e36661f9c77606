from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from participants.forms import refusals_on
from records.changes import Conflict, fingerprint


class Editing:
    """A form for something that a colleague may change while the page is open."""

    def __init__(self, request: HttpRequest, form: BaseForm, stored: object) -> None:
        self.request, self.form, self.stored = request, form, fingerprint(stored)
        self.seen = request.POST.get("seen", self.stored)
        self.conflict: Conflict | None = None

    @contextmanager
    def saving(self) -> Iterator[None]:
        """A refusal or a late save within this block ends up on the page."""
        try:
            with refusals_on(self.form):
                yield
        except Conflict as conflict:
            # The page now shows the newer values, so saving again is a choice to replace them.
            self.seen, self.conflict = self.stored, conflict

    def render(self, template: str, context: dict[str, Any]) -> HttpResponse:
        """The form's page, with status 409 after a late save."""
        context = {**context, "form": self.form, "seen": self.seen, "conflict": self.conflict}
        return render(self.request, template, context, status=409 if self.conflict else 200)
