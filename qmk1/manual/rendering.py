"""Markdown as HTML, with links that lead where they do in the repository."""

import os
import re
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

from django.urls import reverse
from django.utils.safestring import SafeString
from markdown_it import MarkdownIt
from markdown_it.token import Token

from qmk1.manual import sources

_MARKDOWN = MarkdownIt("commonmark").enable("table").disable("html_block")
_ALLOWED_TAG = re.compile(r"</?(sub|sup|kbd|br) ?/?>")
"""Anything else between angle brackets is shown as it is written."""


@dataclass(frozen=True)
class Page:
    """One page of the manual, ready to be shown."""

    title: str
    sections: list[tuple[str, str]]
    """The anchor and the words of each second-level heading."""
    html: SafeString


def page_of(source: Path) -> Page:
    """Rendered once, and again when the file, the list of pages or the site's prefix changes."""
    return _render(source, (source.stat().st_mtime_ns, reverse("manual"), *sources.pages()))


@lru_cache(maxsize=128)
def _render(source: Path, version: object) -> Page:
    tokens = _MARKDOWN.parse(source.read_text(encoding="utf-8"))
    addresses = _addresses()
    for token in tokens:
        _mend_inline(token.children or [], source, addresses)
    headings = _anchor_headings(tokens)
    html = _MARKDOWN.renderer.render(_with_fitting_tables(tokens), _MARKDOWN.options, {})
    title = next((words for tag, _, words in headings if tag == "h1"), source.stem)
    sections = [(anchor, words) for tag, anchor, words in headings if tag == "h2"]
    return Page(title, sections, SafeString(html))


def _addresses() -> dict[Path, str]:
    pages = {path: reverse("manual", args=[name]) for name, path in sources.pages().items()}
    files = {path: reverse("manual_file", args=[name]) for name, path in sources.files().items()}
    return pages | files


def _mend_inline(tokens: list[Token], source: Path, addresses: dict[Path, str]) -> None:
    unlinked = False
    for token in tokens:
        if token.type == "html_inline" and not _ALLOWED_TAG.fullmatch(token.content):
            token.type = "text"
        elif token.type == "image":
            token.attrs["src"] = _address(str(token.attrs["src"]), source, addresses) or ""
        elif token.type == "link_open":
            address = _address(str(token.attrs["href"]), source, addresses)
            # A link to the source code, which is not served, leaves only its words.
            token.attrs["href"], token.hidden = address or "", address is None
            unlinked = token.hidden
        elif token.type == "link_close":
            token.hidden = unlinked


def _address(link: str, source: Path, addresses: dict[Path, str]) -> str | None:
    parts = urlsplit(link)
    if parts.scheme or not parts.path:
        return link
    address = addresses.get(Path(os.path.normpath(source.parent / unquote(parts.path))))
    return f"{address}#{parts.fragment}" if address and parts.fragment else address


def _anchor_headings(tokens: list[Token]) -> list[tuple[str, str, str]]:
    """Give each heading the anchor that GitHub gives it. Returns its tag, anchor and words."""
    headings, seen = [], Counter[str]()
    for index, token in enumerate(tokens):
        if token.type == "heading_open":
            parts = tokens[index + 1].children or []
            words = "".join(part.content for part in parts if part.type in ("text", "code_inline"))
            slug = re.sub(r"[^\w\- ]", "", words.lower()).replace(" ", "-")
            token.attrs["id"] = anchor = f"{slug}-{seen[slug]}" if seen[slug] else slug
            seen[slug] += 1
            headings.append((token.tag, anchor, words))
    return headings


def _with_fitting_tables(tokens: list[Token]) -> list[Token]:
    """As the site's other tables: each scrolls on a phone, and has no inline style."""
    fitted, count = [], 0
    for index, token in enumerate(tokens):
        if token.attrs.pop("style", None) == "text-align:right":
            token.attrs["class"] = "number"
        if token.type == "th_open" and not tokens[index + 1].content:
            token.tag = tokens[index + 2].tag = "td"
        if token.type == "table_open":
            count += 1
            region = f'class="scroll" tabindex="0" role="region" aria-label="Table {count}"'
            fitted.append(Token("html_block", "", 0, content=f"<div {region}>"))
        fitted.append(token)
        if token.type == "table_close":
            fitted.append(Token("html_block", "", 0, content="</div>"))
    return fitted
