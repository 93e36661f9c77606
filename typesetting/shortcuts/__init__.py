"""Spares WeasyPrint work that it would do twice. The pages come out the same, byte for byte.

That reaches into WeasyPrint, so `pdf` imports this package only for the release with which the
tests compare the pages. Any other runs as it is, more slowly.
"""

import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import pydyf  # type: ignore[import-untyped]

from typesetting.shortcuts.lengths import resolving_once
from typesetting.shortcuts.shaping import shaping_once
from typesetting.shortcuts.styles import styling_briefly

__all__ = ["compress_once", "shaping_once", "taken"]


@contextmanager
def taken() -> Iterator[None]:
    """Surrounds the layout of one document. The caller lays out no other meanwhile."""
    with styling_briefly(), resolving_once(), shaping_once():
        yield


def compress_once(document: object, pdf: Any) -> None:
    """A finisher. Left alone, each stream is compressed twice at the slowest level."""
    for stream in pdf.objects:
        if isinstance(stream, pydyf.Stream) and stream.compress:
            plain = pydyf.Stream(stream.stream).data.partition(b"\nstream\n")[2]
            stream.stream = [zlib.compress(plain.removesuffix(b"\nendstream"), 4)]
            stream.extra["Filter"], stream.compress = "/FlateDecode", False
