"""The certificate as PDF/A-3, carrying its data, its XML and its own text."""

from functools import partial

from calibrations.printing.dcc import dcc_xml
from calibrations.printing.presenting import View
from calibrations.printing.record import DCC_FILE, DOCUMENT_FILE, RESULT_FILE, Record
from records.verifying.carrying import vouched_pdf
from typesetting.markup import render_html
from typesetting.pdf import Attachment


def certificate_html(record: Record) -> str:
    """The certificate before it is laid out."""
    context = {
        "record": record,
        "document": record.document,
        "outcome": record.outcome,
        "content": record.content,
        "view": View(record),
        "printed": True,
    }
    return render_html("calibrations/certificate.html", context)


def quantities_of(record: Record) -> dict[str, object]:
    """Every value that may be printed. A value's path here is its name in issued certificates."""
    outcome = record.outcome
    cycles = [*(outcome.as_found.cycles if outcome.as_found else ()), *outcome.cycles]
    return {
        "result": outcome,
        "document": record.document,
        "differences": {c.number: [point.difference for point in c.points] for c in cycles},
        "certificate": record.content.model_copy(update={"logo": None}),
    }


def certificate_pdf(record: Record) -> bytes:
    """The PDF, not yet sealed."""
    attachments = [
        Attachment(DOCUMENT_FILE, record.document_json(), "The readings and all inputs", "Source"),
        Attachment(RESULT_FILE, record.result_json(), "The result, at full precision"),
        Attachment(DCC_FILE, dcc_xml(record), "The digital calibration certificate (DCC 3.3.0)"),
    ]
    draw = partial(certificate_html, record)
    return vouched_pdf(draw, attachments, quantities=quantities_of(record), stated={})
