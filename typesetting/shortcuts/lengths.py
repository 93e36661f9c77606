"""Works out a box's margins, paddings and sizes once for all boxes that are styled alike.

WeasyPrint turns some twenty lengths into pixels each time that it places a box, even a bare piece
of text. Here it does so for the first box of each kind, and the others get a copy.
"""

from contextlib import AbstractContextManager
from operator import attrgetter, itemgetter
from typing import Any

from weasyprint.formatting_structure import boxes
from weasyprint.layout import background, block, inline, percent, table

from typesetting.shortcuts.replacing import replaced

_SIDES = ("top", "right", "bottom", "left")
_LENGTHS = (
    *(f"{space}_{side}" for space in ("margin", "padding") for side in _SIDES),
    *(f"border_{side}_width" for side in _SIDES),
    *(f"{bound}{size}" for bound in ("", "min_", "max_") for size in ("width", "height")),
)
"""All that WeasyPrint sets on a box. Each is also the name of a property of its style."""
_AS_STYLED = itemgetter(*_LENGTHS, "box_sizing", "font_size")
_AS_USED = attrgetter(*_LENGTHS)

_CORNERS = [
    f"border_{end}_{side}_radius" for end in ("top", "bottom") for side in ("left", "right")
]
_RADII = itemgetter(*_CORNERS)
_NOT_ROUNDED = (((0, "px"), (0, "px")),) * len(_CORNERS)
_SQUARE = dict.fromkeys(_CORNERS, (0, 0))

_is_in_normal_flow = boxes.Box.is_in_normal_flow


class _Memory:
    """The lengths in pixels, by what they follow from."""

    def __init__(self) -> None:
        self.known: dict[object, dict[str, Any]] = {}

    def resolve_percentages(self, box: Any, containing_block: Any) -> None:
        style = box.style
        # Collapsed borders depend on the neighbouring cells.
        if style["border_collapse"] == "collapse":
            percent.resolve_percentages(box, containing_block)
            return
        if isinstance(containing_block, boxes.Box):
            width, height = containing_block.width, containing_block.height
        else:
            width, height = containing_block
        key = (_AS_STYLED(style), width, height)
        if lengths := self.known.get(key):
            box.__dict__.update(lengths)
        else:
            percent.resolve_percentages(box, containing_block)
            self.known[key] = dict(zip(_LENGTHS, _AS_USED(box), strict=True))


def _resolve_radii(box: Any) -> None:
    if _RADII(box.style) == _NOT_ROUNDED:
        box.__dict__.update(_SQUARE)
    else:
        percent.resolve_radii_percentages(box)


def _in_normal_flow(box: Any) -> bool:
    """The usual case first. WeasyPrint asks this many times of each box."""
    style = box.style
    if style["float"] == "none" and style["position"] == "static":
        return True
    return bool(_is_in_normal_flow(box))


def resolving_once() -> AbstractContextManager[None]:
    """For one document. Boxes of pages, floats and the like are rare, and left to WeasyPrint."""
    resolve = _Memory().resolve_percentages
    return replaced(
        *((module, "resolve_percentages", resolve) for module in (block, inline, table)),
        (background, "resolve_radii_percentages", _resolve_radii),
        (boxes.Box, "is_in_normal_flow", _in_normal_flow),
    )
