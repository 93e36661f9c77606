"""Shapes each text once for each font in a document.

Most of a report's texts are table cells and symbols that fit on their line. WeasyPrint has Pango
shape each of them anew whenever it measures it, and once more to draw it.
"""

import copy
from contextlib import AbstractContextManager
from operator import itemgetter
from typing import Any

from weasyprint.layout import inline, preferred
from weasyprint.text import line_break
from weasyprint.text.ffi import FROM_UNITS, pango

from typesetting.shortcuts.replacing import replaced

LONGEST_TEXT = 160
"""A longer one seldom fits on a line, and would be shaped in vain."""
MOST_TEXTS = 10_000
"""Bounds the memory of a report with thousands of points."""

_PROPERTIES = itemgetter(
    *("font_family", "font_style", "font_stretch", "font_weight", "font_size", "line_height"),
    *("font_kerning", "font_feature_settings", "font_variation_settings", "font_language_override"),
    *("font_variant_ligatures", "font_variant_position", "font_variant_caps"),
    *("font_variant_numeric", "font_variant_alternates", "font_variant_east_asian"),
    *("direction", "lang", "letter_spacing", "word_spacing", "overflow_wrap"),
    "text_decoration_line",
)
"""All that WeasyPrint reads of a style to shape a text."""
_PLAIN_SPACES = str.maketrans("\u00a0\u2009\u202f", "   ")
"""The no-break and the thin spaces, which Python does not count as printable."""
_ROUNDING = 0.01
"""Pango rounds the width of a line, so a text that only just fits is left to WeasyPrint."""


class _Shaped(line_break.Layout):  # type: ignore[misc]
    """One line that keeps its glyphs until it is drawn."""

    def deactivate(self) -> None:
        pass

    def reactivate(self, style: Any) -> None:
        pass


class _Memory:
    """What has been worked out for one document."""

    def __init__(self) -> None:
        self.split, self.strut = line_break.split_first_line, line_break.strut
        self.fonts: dict[str, int] = {}
        self.struts: dict[int, Any] = {}
        self.texts: dict[tuple[int, str], tuple[Any, float, float, float]] = {}

    def font_of(self, style: Any) -> int:
        font: int | None = getattr(style, "shaping", None)
        if font is None:
            font = style.shaping = self.fonts.setdefault(repr(_PROPERTIES(style)), len(self.fonts))
        return font

    def strut_of(self, style: Any) -> Any:
        font = self.font_of(style)
        if font not in self.struts:
            self.struts[font] = self.strut(style)
        return self.struts[font]

    def shaped(self, text: str, style: Any) -> tuple[Any, float, float, float]:
        key = (self.font_of(style), text)
        if key not in self.texts:
            layout = _Shaped(style)
            # Drawing sets this, and a change would have Pango shape the text again.
            pango.pango_layout_set_single_paragraph_mode(layout.layout, True)
            layout.set_text(text)
            width, height = line_break.line_size(layout.get_first_line()[0], style)
            baseline = pango.pango_layout_get_baseline(layout.layout) * FROM_UNITS
            self.texts[key] = layout, width, height, baseline
        return self.texts[key]

    def split_first_line(
        self,
        text: str,
        style: Any,
        context: Any,
        room: Any,
        spacing: float,
        *more: Any,
        **named: Any,
    ) -> Any:
        """As WeasyPrint's: the layout, its bytes, where the next line starts, and its size."""
        # Line breaks, tabs and soft hyphens are not printable.
        plain = len(text) <= LONGEST_TEXT and text.translate(_PLAIN_SPACES).isprintable()
        if plain and text and not spacing and len(self.texts) < MOST_TEXTS:
            layout, width, height, baseline = self.shaped(text, style)
            if room is None or width < room - _ROUNDING or style["white_space"] == "nowrap":
                layout = copy.copy(layout)
                layout.max_width = room
                return layout, len(text.encode()), None, width, height, baseline
        return self.split(text, style, context, room, spacing, *more, **named)


def shaping_once() -> AbstractContextManager[None]:
    """For one document."""
    memory = _Memory()
    return replaced(
        (inline, "split_first_line", memory.split_first_line),
        (preferred, "split_first_line", memory.split_first_line),
        (inline, "strut", memory.strut_of),
    )
