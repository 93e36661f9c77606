"""Workbooks to fill in, and the files that were kept."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from comparisons import access
from comparisons.document.schema import PROTOCOL_RUNS, RUN_NAMES
from comparisons.importing.display import aligned
from comparisons.importing.evidence import attachment_or_404, is_withheld, original
from comparisons.importing.form import writer
from participants.access import user_of
from participants.models import User
from records.files import download
from typesetting.workbook import CONTENT_TYPE


def workbook_for(user: User, pk: int) -> HttpResponse:
    """The result form as a workbook, with the values that this user may see."""
    comparison = access.comparison_or_404(user, pk)
    content = writer.filled_workbook(access.document_for(comparison, user))
    return download(f"Result form {comparison}.xlsx", content, CONTENT_TYPE)


def original_for(user: User, pk: int, attachment_id: int) -> HttpResponse:
    """A kept file, byte for byte, if this user may read it."""
    file = original(attachment_or_404(user, pk, attachment_id), user)
    return download(file.name, file.content)


@require_safe
def workbook(request: HttpRequest, pk: int) -> HttpResponse:
    return workbook_for(user_of(request), pk)


@require_safe
def blank_workbook(request: HttpRequest, protocol: str) -> HttpResponse:
    """An empty result form of protocol A or B."""
    for known in PROTOCOL_RUNS:
        if known == protocol.upper():
            name = f"Result form, protocol {known}.xlsx"
            return download(name, writer.blank_workbook(known), CONTENT_TYPE)
    raise Http404("The protocols are A and B.")


@require_safe
def attachment(request: HttpRequest, pk: int, attachment_id: int) -> HttpResponse:
    return original_for(user_of(request), pk, attachment_id)


@require_safe
def attachment_record(request: HttpRequest, pk: int, attachment_id: int) -> HttpResponse:
    """How a kept file was read, and the single readings behind each point."""
    kept = attachment_or_404(user := user_of(request), pk, attachment_id)
    readings = kept.details.get("readings", {})
    context = {
        "attachment": kept,
        "run_name": RUN_NAMES.get(kept.slot),
        "withheld": is_withheld(kept, user),
        "readings": {label: _aligned_rows(points) for label, points in readings.items()},
    }
    return render(request, "importing/record.html", context)


def _aligned_rows(points: list[list[float]]) -> list[list[str]]:
    texts = iter(aligned([value for point in points for value in point]))
    return [[next(texts) for _ in point] for point in points]
