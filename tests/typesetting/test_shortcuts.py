"""With the shortcuts, every page is the one that WeasyPrint draws without them."""

import io
import re

import pytest
import weasyprint
from pypdf import PdfReader

from comparisons.printing.report import report_html
from tests.reports import analysed, npl_in_full
from typesetting import pdf
from typesetting.pdf import render_pdf

STYLES = (
    *("", "font-weight: bold", "font-style: italic", "font-size: 70%", "font-family: monospace"),
    *("letter-spacing: 2px", "word-spacing: 6px", "text-align: justify", "line-height: 3"),
    *("font-variant: small-caps", "text-decoration: underline", "white-space: pre"),
    *("direction: rtl", "overflow-wrap: anywhere", "text-transform: uppercase", "color: grey"),
    "white-space: nowrap; overflow: hidden; text-overflow: ellipsis",
    *("white-space: nowrap", "margin-inline-start: 9px", "padding: 3%; box-sizing: border-box"),
    *("border: 1px solid; border-radius: 4px", "float: left", "position: relative; left: 5px"),
)
TEXTS = (
    "−0.47 ± 1.10",
    "an office of the finest kind ",
    "co\u00advar\u00adiance",
    "臭氧 µmol\u00a0a",
    "1\u202f000\u2009x + y\u2009",
)
AWKWARD = "".join(
    f'<p style="width: {width}px; {style}">{text}<sub>RS</sub> {text}</p>'
    for style in STYLES
    for text in TEXTS
    for width in (45, 130, 500)
)
"""The same words in many styles, on lines that they overflow, about fill, and fit."""
AWKWARD += "".join(
    f'<table style="border-collapse: {way}"><tr><td style="border: 3px solid">a<td>b</table>'
    "<ol><li>One<ul><li>Two</ul></ol>"
    for way in ("collapse", "separate")
)


def drawn(html):
    return [
        page.get_contents().get_data() for page in PdfReader(io.BytesIO(render_pdf(html))).pages
    ]


def test_the_installed_weasyprint_is_the_one_that_the_shortcuts_know():
    advice = "Read again what the shortcuts replace in it, and then raise KNOWN_WEASYPRINT."
    assert weasyprint.__version__.startswith(pdf.KNOWN_WEASYPRINT), advice


def test_no_stylesheet_uses_what_the_shortcuts_leave_out(settings):
    sheets = list(settings.STATICFILES_DIRS[0].glob("css/*.css"))
    assert len(sheets) > 5
    unsupported = re.compile(r"float: *footnote|position: *note|display: *list-item")
    assert [each.name for each in sheets if unsupported.search(each.read_text())] == []


@pytest.mark.parametrize("kind", ["awkward", "report"])
def test_the_pages_are_the_same(kind, monkeypatch):
    html = AWKWARD if kind == "awkward" else report_html(*analysed(npl_in_full()))
    quick = drawn(html)
    monkeypatch.setattr(pdf, "KNOWN_WEASYPRINT", "none")
    assert len(quick) > 3
    assert drawn(html) == quick
