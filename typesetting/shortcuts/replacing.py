"""Puts our functions in the place of WeasyPrint's, for a while."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager


@contextmanager
def replaced(*replacements: tuple[object, str, object]) -> Iterator[None]:
    """Each is a module or a class, a name in it, and what that name means within the block."""
    with ExitStack() as undo:
        for owner, name, replacement in replacements:
            undo.callback(setattr, owner, name, getattr(owner, name))
            setattr(owner, name, replacement)
        yield
