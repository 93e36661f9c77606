"""From a template to the finished HTML of a PDF."""

import re
from collections.abc import Mapping

from django.template.loader import render_to_string

from typesetting import numbering
from typesetting.numbers import RAISED_CHARACTERS, lowered

_SPECIAL = re.compile(
    r"<svg.*?</svg>|<title>.*?</title>|<br>\(nmol/mol|<[^>]*>"
    rf"|(?P<exponent>[{RAISED_CHARACTERS}]+)|(?P<unit>[nµ]mol/mol)",
    re.DOTALL,
)
_TIE_BEFORE_ELEMENT = re.compile(r"(\u00a0|&nbsp;)(<(?:span|i|sup)\b[^>]*>)")
_AROUND_CELLS = re.compile(r"(</?(?:thead|tbody|tr)\b[^>]*>|</t[dh]>)[ \n]+(?=<)")


def render_html(template: str, context: Mapping[str, object]) -> str:
    """Render a template that extends `documents/base.html`, and number its parts."""
    html = _SPECIAL.sub(_typeset, numbering.resolve(render_to_string(template, dict(context))))
    # The indentation of a table's rows and cells prints nothing, but each piece becomes a box.
    html = _AROUND_CELLS.sub(r"\1", html)
    # WeasyPrint 70 leaves one word alone on a line if text ends in a no-break space at the margin.
    return _TIE_BEFORE_ELEMENT.sub(r"\2\1", html)


def _typeset(found: re.Match[str]) -> str:
    if found["exponent"]:
        # The text font has only some of the raised digits, and borrowed ones would not match them.
        return f"<sup>{lowered(found[0])}</sup>"
    # A line would otherwise break after the solidus.
    return f'<span class="unit">{found[0]}</span>' if found["unit"] else found[0]
