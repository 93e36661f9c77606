"""Spares most of the work on styles.

WeasyPrint's own stylesheet gives every element a list marker, and five more parts in case it is a
footnote or a note. It works out a style for each, so six in seven of its styles are never used.
It then finds a style's properties one by one, though nearly all are inherited or have their
initial values. Here the unused parts are left out, and those properties are filled in at once.
"""

import copy
import functools
import re
from contextlib import AbstractContextManager
from operator import itemgetter
from typing import Any

import weasyprint
from weasyprint import css
from weasyprint.css.properties import INHERITED, INITIAL_NOT_COMPUTED, INITIAL_VALUES

from typesetting.shortcuts.replacing import replaced

_OF_NOTES = {"footnote-call", "footnote-marker", "note-call", "note-marker", "note-callback"}

_LINKED = ("display", "float", "page", "position", "text_decoration_")
"""Properties that depend on others even where no rule sets them."""
_INITIAL = {
    name: value
    for name, value in INITIAL_VALUES.items()
    if name not in INHERITED | INITIAL_NOT_COMPUTED and not name.startswith(_LINKED)
}
_INHERITED = sorted(INHERITED & INITIAL_VALUES.keys())
_OF_PARENT = itemgetter(*_INHERITED)
_LOGICAL = re.compile("inline|block|start|end")
"""In the name of a property such as `margin-inline-start`, which sets another one."""

_start_computed = css.ComputedStyle.__init__
_start_anonymous = css.AnonymousStyle.__init__


@functools.cache
def _defaults() -> Any:
    """WeasyPrint's stylesheet without notes, and with markers only for the items of lists."""
    sheet = copy.copy(weasyprint.UA_STYLESHEET)
    matcher = sheet.matcher = copy.copy(sheet.matcher)
    by_tag = matcher.lower_local_name_selectors = dict(matcher.lower_local_name_selectors)
    on_every_element, matcher.other_selectors = matcher.other_selectors, []
    for rule in on_every_element:
        _test, _specificity, _order, part, _declarations = rule
        if part == "marker":
            by_tag["li"] = [*by_tag["li"], rule]
        elif part not in _OF_NOTES:
            matcher.other_selectors.append(rule)
    return sheet


def _fill(style: Any) -> None:
    """As if no rule applied to the style's element."""
    style.update(_INITIAL)
    style.update(zip(_INHERITED, _OF_PARENT(style.parent_style), strict=True))


def _computed(style: Any, *arguments: Any) -> None:
    _start_computed(style, *arguments)
    if style.parent_style is not None and not any(map(_LOGICAL.search, style.cascaded)):
        _fill(style)
        for name in style.cascaded:
            style.pop(name, None)


def _anonymous(style: Any, parent_style: Any) -> None:
    _start_anonymous(style, parent_style)
    _fill(style)


def styling_briefly() -> AbstractContextManager[None]:
    """Within this block, `float: footnote` and `display: list-item` must not be used."""
    return replaced(
        (weasyprint, "UA_STYLESHEET", _defaults()),
        (css.ComputedStyle, "__init__", _computed),
        (css.AnonymousStyle, "__init__", _anonymous),
    )
