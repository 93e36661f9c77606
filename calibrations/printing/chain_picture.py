"""A chain of traceability as a picture: a tree that runs from the top down to the right."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from textwrap import shorten

from django.utils.safestring import SafeString

from calibrations.document.schema import Link

_BOX, _HEIGHT, _GAP, _INDENT = 400, 58, 12, 34
_LETTERS = 62
_FONT = "Liberation Sans, Arial, DejaVu Sans, sans-serif"


@dataclass(frozen=True)
class Node:
    """One box of the picture."""

    link: Link
    depth: int
    """0 for the top of a chain. A node hangs from the last one before it that is less deep."""
    warning: str = ""
    url: str = ""


def in_line(links: Sequence[Link]) -> list[Node]:
    """A chain with no branches, in which each link hangs from the one before."""
    return [Node(link, depth) for depth, link in enumerate(links)]


def chain_svg(nodes: Sequence[Node]) -> SafeString:
    """With presentation attributes only, since the pages' policy forbids inline styles."""
    width = max(640, _BOX + 2 + _INDENT * max((node.depth for node in nodes), default=0))
    height = len(nodes) * (_HEIGHT + _GAP) - _GAP + 2
    parts, bottoms = [], {}
    for row, node in enumerate(nodes):
        x, y = 1 + _INDENT * node.depth, 1 + row * (_HEIGHT + _GAP)
        bottoms[node.depth] = y + _HEIGHT
        if node.depth:
            middle = y + _HEIGHT // 2
            parts.append(
                f'<path d="M{x - _INDENT + 14} {bottoms[node.depth - 1]}V{middle}H{x}m-7-4l7 4'
                'l-7 4" fill="none" stroke="#222"/>'
            )
        parts.append(_box(node, x, y))
    # A picture whose parts are links is a group to a screen reader, and any other one image.
    if any(node.url for node in nodes):
        spoken = 'role="group" aria-label="The chain of traceability"'
    else:
        names = ", then ".join(node.link.instrument for node in nodes)
        spoken = f'role="img" aria-label="The chain of traceability: {escape(names)}"'
    return SafeString(
        f'<svg xmlns="http://www.w3.org/2000/svg" class="plot chain" {spoken} '
        f'viewBox="0 0 {width} {height}" width="{width}" height="{height}" '
        f'font-family="{_FONT}" font-size="12">{"".join(parts)}</svg>'
    )


def _box(node: Node, x: int, y: int) -> str:
    link = node.link
    look = 'fill="#e6eff9"' if node.depth == 0 else 'fill="#fff"'
    if node.warning:
        look = 'fill="#fdf3d9" stroke-dasharray="5 3"'
    lines = [
        (_cut(link.instrument, _LETTERS - 12), ' font-weight="bold" font-size="13"'),
        (_cut(link.owner or "", _LETTERS), ""),
        (_cut(link.evidence or "", _LETTERS), ' fill="#444"'),
    ]
    box = (
        f'<rect x="{x}" y="{y}" width="{_BOX}" height="{_HEIGHT}" rx="4" stroke="#16324f" {look}/>'
    )
    for number, (text, style) in enumerate(lines):
        box += f'<text x="{x + 10}" y="{y + 18 + 16 * number}"{style}>{escape(text)}</text>'
    if node.warning:
        box += (
            f'<text x="{x + _BOX - 8}" y="{y + 34}" text-anchor="end" font-weight="bold" '
            f'fill="#744c00">{escape(node.warning)}</text>'
        )
    return f'<a href="{escape(node.url)}">{box}</a>' if node.url else box


def _cut(text: str, most: int) -> str:
    short = shorten(text, most, placeholder="…")
    return f"{text[: most - 1]}…" if short == "…" else short
