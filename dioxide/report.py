"""A campaign's report, and the JSON of its result."""

import json
from typing import Any

from django.conf import settings
from django.http import HttpResponse
from pydantic import BaseModel

from analysis.outcome import Finding
from dioxide.document.choices import LogChoices
from dioxide.document.outcome import Outcome
from dioxide.document.schema import Document
from dioxide.document.starting import notes_on
from dioxide.models import KIND, Campaign
from dioxide.presenting import ResultView
from dioxide.record import quantities_of, stated_of
from dioxide.selectors import Shown
from records.files import PDF, download, rendered
from records.issuing import final_file
from records.kinds import KINDS
from records.verifying.carrying import vouched_pdf
from typesetting.markup import render_html
from typesetting.pdf import Attachment

RESULT_FILE = "dioxide-result.json"
NOT_READY = "There is no report until the result is complete and up to date."


class LogFile(BaseModel):
    """One log's name and digest, and how it was read."""

    name: str
    sha256: str
    column: str
    decimal: str
    choices: LogChoices | None = None


class Result(BaseModel):
    """An analysis, with the inputs that it follows from. An owner gets its own cylinders only."""

    synthetic: bool
    current: bool
    released: bool
    revision: int | None = None
    """The number of the release."""
    input_hash: str
    software: str
    document: Document
    logs: dict[str, LogFile]
    outcome: Outcome
    notes: list[Finding] = []
    """What is worth knowing of the inputs."""
    reason: str = ""
    """Why it was released in spite of what was found in the balance log."""


def dump_result(shown: Shown) -> dict[str, Any]:
    """The inputs and the outcome as JSON, as the API gives them and the report carries them."""
    return Result(
        synthetic=shown.document.synthetic,
        current=shown.current,
        released=shown.release is not None,
        revision=shown.release.number if shown.release else None,
        input_hash=shown.input_hash,
        software=shown.software,
        document=shown.document,
        logs={kind: LogFile.model_validate(log) for kind, log in shown.logs.items()},
        outcome=shown.outcome,
        notes=notes_on(shown.document),
        reason=shown.content.reason if shown.content else "",
    ).model_dump(mode="json")


def report_html(shown: Shown) -> str:
    """The report before it is laid out."""
    context = {
        "shown": shown,
        "document": shown.document,
        "outcome": shown.outcome,
        "view": ResultView(shown.document, shown.outcome),
        "organiser": shown.content.organiser if shown.content else settings.ORGANISER,
    }
    return render_html("dioxide/report.html", context)


def render_report(shown: Shown) -> bytes:
    """The PDF, with its result attached and all that `verify` needs."""
    data = json.dumps(dump_result(shown), ensure_ascii=False).encode()
    attached = Attachment(RESULT_FILE, data, "The inputs and the result in full")
    return vouched_pdf(
        lambda: report_html(shown),
        [attached],
        quantities=quantities_of(shown.document, shown.outcome),
        stated=stated_of(shown, settings.ORGANISER).model_dump(mode="json"),
    )


def report_pdf(campaign: Campaign, shown: Shown) -> bytes:
    """Of a result that is `complete`. A released one is the stored file."""
    if shown.release:
        return bytes(final_file(KINDS[KIND], shown.release, shown.copy).content)
    slot = f"dioxide:{campaign.pk}:{shown.copy or 'all'}"
    return rendered(slot, [shown.input_hash, shown.content], lambda: render_report(shown))


def file_name(campaign: Campaign, shown: Shown) -> str:
    """The name says whose copy it is, which revision, and whether it is synthetic."""
    marks = [
        shown.addressee and shown.addressee.acronym,
        f"revision-{shown.release.number}" if shown.release else "draft",
        shown.document.synthetic and "synthetic",
    ]
    return "-".join([f"NO2-campaign-{campaign.pk}", *(mark for mark in marks if mark)]) + ".pdf"


def download_report(campaign: Campaign, shown: Shown) -> HttpResponse:
    return download(file_name(campaign, shown), report_pdf(campaign, shown), PDF)
