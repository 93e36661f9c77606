"""The result form: R1, R2 or R3."""

from analysis.cross_section import describe
from analysis.outcome import PRESENT_RULES, Outcome
from comparisons.document import verdicts
from comparisons.document.cross_sections import added_uncertainties
from comparisons.document.dates import run_dates
from comparisons.document.schema import RUN_NAMES, Document
from comparisons.printing.content import Content
from comparisons.printing.imprint import imprint
from comparisons.printing.naming import COMPARISON, form_name, names_of
from comparisons.printing.sheets import run_sheets, summary_tables
from comparisons.printing.standards import standards_of
from typesetting.markup import render_html
from typesetting.pdf import render_pdf

__all__ = ["form_context", "form_html", "form_name", "form_pdf"]

NO_CONTENT = Content()


def form_pdf(document: Document, outcome: Outcome | None, content: Content = NO_CONTENT) -> bytes:
    """Prints what there is: the document may have gaps, and the result may be absent."""
    return render_pdf(form_html(document, outcome, content))


def form_html(document: Document, outcome: Outcome | None, content: Content = NO_CONTENT) -> str:
    """The form before it is laid out. Without an outcome, it has only the readings."""
    return render_html("documents/form.html", form_context(document, outcome, content))


def form_context(
    document: Document, outcome: Outcome | None, content: Content
) -> dict[str, object]:
    """What the form's templates need, on their own or as the report's appendix."""
    conversion = document.conversion
    return {
        "comparison": COMPARISON,
        "version": imprint().version,
        "document": document,
        "outcome": outcome,
        "content": content,
        "names": names_of(document, outcome.rules if outcome else PRESENT_RULES),
        "standards": standards_of(document, outcome.rules if outcome else PRESENT_RULES),
        "drift": verdicts.drift(outcome) if outcome else "",
        "legs_beside_link": _legs_beside_link(document),
        "sheets": run_sheets(document, outcome),
        "summary": summary_tables(outcome),
        "converted_to": conversion and describe(conversion.absorption_coefficient),
        **_prediction(document, outcome),
    }


def _legs_beside_link(document: Document) -> str:
    """The verb for two legs that lie on one side of a link's calibration. Otherwise empty."""
    days = run_dates(document)
    if not document.linking or days.keys() != {"first", "calibration", "second"}:
        return ""
    calibrated = days.pop("calibration")
    if calibrated < min(days.values()):
        return "follow"
    return "precede" if calibrated > max(days.values()) else ""


def _prediction(document: Document, outcome: Outcome | None) -> dict[str, object]:
    """The equation that gives the tabulated u(x′_RS), with every term that the analysis adds."""
    added = added_uncertainties(document, outcome.rules) if outcome else {}
    shares = {slot: each.reference for slot, each in added.items() if slot != "annex"}
    share = max(shares.values(), default=0)
    # Only where the national standard changed its scale between the legs.
    only = [RUN_NAMES[slot].lower() for slot in shares if shares[slot] and not all(shares.values())]
    terms = "u^2(b) + x_{TS}^2 u^2(a) + 2 x_{TS} u(a, b) + a^2 u^2(x_{TS})"
    if share:
        terms += " + (r x′_{RS})^2"
    return {
        "u_prediction": rf"u(x′_{{RS}}) = \sqrt{{{terms}}}",
        "predicted_share": share,
        "predicted_share_in": "".join(only),
    }
