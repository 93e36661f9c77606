"""Turns finished HTML into PDF/A-3.

    render_pdf(render_html("dioxide/report.html", context), [Attachment("data.json", data)])

WeasyPrint is imported on first use: it takes a second and 60 MB that most processes never need.
"""

import datetime
import functools
import gc
import io
import logging
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from typing import Any, Literal

from typesetting.passages import Layout, layout_of

PDF_VARIANT = "pdf/a-3b"
KNOWN_WEASYPRINT = "70."
"""The release that `shortcuts` was written for."""

# Pango's font map must not be shared between threads, and one layout at a time bounds the memory.
_ONE_AT_A_TIME = threading.Lock()

logger = logging.getLogger(__name__)
# WeasyPrint warns at each occurrence of a character without a font; `render_pdf` says it once.
logging.getLogger("weasyprint").addFilter(lambda record: ".notdef" not in str(record.msg))


@dataclass(frozen=True)
class Attachment:
    """A file that is carried inside a PDF."""

    name: str
    data: bytes
    description: str = ""
    relationship: Literal["Source", "Data", "Supplement"] = "Data"
    """What the file is to the PDF, in the words of ISO 19005-3."""


Describe = Callable[[Layout], Attachment]
Draw = Callable[[str, Sequence[Attachment], Describe | None], bytes]

_elsewhere: list[Draw] = []


def draw_with(draw: Draw | None) -> None:
    """Have `render_pdf` hand its work to `draw` from now on, or with None do it here again."""
    _elsewhere[:] = [draw] if draw else []


def render_pdf(
    html: str, attachments: Sequence[Attachment] = (), describe: Describe | None = None
) -> bytes:
    """Whatever the HTML holds, nothing is loaded but the product's static files.

    A character that no installed font has is printed as its code, like [U+0E01]. Left alone it
    would be an empty box, which PDF/A forbids. `describe` makes one more attachment, once it is
    known where each passage stands.
    """
    if _elsewhere:
        return _elsewhere[0](html, attachments, describe)
    with _ONE_AT_A_TIME:
        with collecting_afterwards():
            pdf, missing = _write(html, attachments, describe)
        if missing:
            codes = {code: f"[U+{code:04X}]" for code in sorted(missing)}
            logger.warning("No installed font has %s", " ".join(list(codes.values())[:20]))
            with collecting_afterwards():
                pdf, _ = _write(html.translate(codes), attachments, describe)
    return pdf


@contextmanager
def collecting_afterwards() -> Iterator[None]:
    """A layout's boxes live until its end, and the collector would spend a fifth of it on them."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        gc.collect(0)
        if was_enabled:
            gc.enable()


@functools.cache
def _fonts() -> Any:
    from weasyprint.text.fonts import FontConfiguration

    return FontConfiguration()


def _shortcuts() -> tuple[AbstractContextManager[None], Callable[[Any, Any], None] | None]:
    """What surrounds the layout, and what finishes the file."""
    import weasyprint

    if not weasyprint.__version__.startswith(KNOWN_WEASYPRINT):
        return nullcontext(), None
    from typesetting import shortcuts

    return shortcuts.taken(), shortcuts.compress_once


def _write(
    html: str, attachments: Sequence[Attachment], describe: Describe | None
) -> tuple[bytes, set[int]]:
    """The PDF, and the characters for which there was no font."""
    import weasyprint

    from typesetting.static_files import BASE_URL, StaticFetcher

    fetcher, now = StaticFetcher(), datetime.datetime.now(datetime.UTC)
    source = weasyprint.HTML(string=html, base_url=BASE_URL, url_fetcher=fetcher)
    shortcuts, finisher = _shortcuts()
    with shortcuts:
        pages = source.render(font_config=_fonts())
    if describe:
        attachments = [*attachments, describe(layout_of(source.etree_element, pages.pages))]
    files = [
        weasyprint.Attachment(
            file_obj=io.BytesIO(file.data),
            name=file.name,
            description=file.description,
            relationship=file.relationship,
            created=now,
            modified=now,
            url_fetcher=fetcher,
        )
        # A PDF's list of names must be in order, and WeasyPrint writes it as given.
        for file in sorted(attachments, key=lambda file: file.name)
    ]
    pdf: bytes = pages.write_pdf(pdf_variant=PDF_VARIANT, attachments=files, finisher=finisher)
    return pdf, {code for font in pages.fonts.values() for code in font.missing}
