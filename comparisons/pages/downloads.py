"""The result form, the report and the document, as files."""

import json

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_safe

from comparisons import access
from comparisons.models import Comparison, Revision
from comparisons.pages.frame import own_comparison
from comparisons.review import issued
from records.files import PDF, download


@require_safe
def form(request: HttpRequest, pk: int) -> HttpResponse:
    """The result form as a PDF, with what this user may see."""
    comparison, user = own_comparison(request, pk)
    return download(*issued.form_for(comparison, user), PDF)


@require_safe
def report(request: HttpRequest, pk: int) -> HttpResponse:
    """For staff, `?working` gives what the next revision would be."""
    comparison, user = own_comparison(request, pk)
    try:
        if user.is_staff and "working" in request.GET:
            return download(*issued.working_report(comparison), PDF)
        return download(*issued.report_for(comparison, user), PDF)
    except issued.NoResult as refusal:
        # A link's script asks with HEAD first, and the message must show only once.
        if request.method == "GET":
            messages.error(request, str(refusal))
        return redirect("comparisons:result", pk)


@login_not_required
@require_safe
def revision(request: HttpRequest, pk: int, number: int) -> HttpResponse:
    """A final revision is public for good, also once a correction has replaced it."""
    # Unlike a foreign key, a primary key may be compared with a number too large for its column.
    comparison = Comparison.objects.filter(pk=pk)
    revisions = Revision.objects.filter(comparison__in=comparison, number=number)
    if not (found := revisions.filter(publication__isnull=False).first()):
        if not request.user.is_authenticated:
            return redirect_to_login(request.path)
        access.require_results(*own_comparison(request, pk))
        found = get_object_or_404(revisions)
    return download(issued.revision_name(found), issued.revision_pdf(found), PDF)


@require_safe
def document(request: HttpRequest, pk: int) -> HttpResponse:
    """The `qmk1-comparison/1` document, with what this user may see."""
    comparison, user = own_comparison(request, pk)
    text = json.dumps(access.document_for(comparison, user).dump(), indent=1, ensure_ascii=False)
    return download(f"BIPM.QM-K1 {comparison}.json", text.encode(), "application/json")
