"""The organiser and the software that a document names: ours, unless an old one is written anew."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from django.conf import settings

import analysis


class Imprint(NamedTuple):
    organiser: str
    version: str


_BORROWED: ContextVar[Imprint | None] = ContextVar("imprint", default=None)


def imprint() -> Imprint:
    """The borrowed imprint if there is one, and otherwise this installation's."""
    return _BORROWED.get() or Imprint(settings.ORGANISER, analysis.__version__)


@contextmanager
def borrowing(other: Imprint) -> Iterator[None]:
    """Within this block, documents name another organiser and version."""
    token = _BORROWED.set(other)
    try:
        yield
    finally:
        _BORROWED.reset(token)
