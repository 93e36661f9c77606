"""A calibration's result, its approval and amendment, and its files."""

from functools import partial

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from calibrations import editing, issuing, standards
from calibrations.access import laboratory_of, own_or_404
from calibrations.models import KIND, Calibration, Certificate
from calibrations.pages.frames import act, calibration_of, frame
from calibrations.printing.presenting import View
from calibrations.status import Status
from calibrations.traceability import Chains
from participants.access import user_of
from reading.problems import InvalidInput, Problem
from records import audit, results
from records.kinds import KINDS


@require_safe
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    """The result, with what still keeps it from being issued."""
    calibration = calibration_of(request, pk)
    status = Status(calibration)
    # In this order, a job that ends in between leaves the page waiting, never stale for good.
    job, record = status.await_result(), status.record
    obstacles = status.obstacles(user_of(request)) if calibration.is_open else []
    certificate = calibration.certificate
    context = frame(calibration, "result") | {
        "job": job,
        "status": status,
        "record": record,
        "document": status.document,
        "outcome": record and record.outcome,
        "view": record and View(record),
        "obstacles": [(each, _mended_at(calibration, each)) for each in obstacles[:30]],
        "next_number": issuing.next_number(laboratory_of(calibration.laboratory))[1],
        "doubts": Chains(calibration.laboratory).doubts(certificate) if certificate else [],
        "files": calibration.files.select_related("file").defer("file__content"),
    }
    return render(request, "calibrations/result.html", context)


def _mended_at(calibration: Calibration, problem: Problem) -> str:
    match problem.path:
        case ():
            return ""
        case ("cycles", int(index), *_):
            return reverse("calibrations:cycle", args=[calibration.pk, index + 1])
        case ("cycles", *_):
            return reverse("calibrations:new_cycle", args=[calibration.pk])
        case ("laboratory", *_):
            return reverse("calibrations:settings")
        case ("customer", *_):
            customer = calibration.photometer.customer
            return customer.get_absolute_url() if customer else reverse("calibrations:settings")
        case ("instruments", role, *_):
            registered = calibration.photometer.registered or calibration.photometer
            return (calibration.standard if role == "standard" else registered).get_absolute_url()
    return reverse("calibrations:details", args=[calibration.pk])


@require_safe
def trail(request: HttpRequest, pk: int) -> HttpResponse:
    """The calibration's audit trail."""
    calibration = calibration_of(request, pk)
    page = Paginator(audit.trail(calibration), 100).get_page(request.GET.get("page"))
    return render(request, "calibrations/trail.html", frame(calibration, "trail") | {"page": page})


@require_safe
def present_file(request: HttpRequest, pk: int, ending: str) -> HttpResponse:
    """The certificate, or its draft while the calibration is open."""
    calibration = calibration_of(request, pk)
    try:
        return issuing.present_download(calibration, ending)
    except InvalidInput as error:
        messages.warning(request, str(error))
        return redirect(calibration)


@require_safe
def issued_file(request: HttpRequest, pk: int, ending: str) -> HttpResponse:
    """Any certificate as it was issued, a replaced one too."""
    certificate = own_or_404(Certificate, user_of(request), pk)
    try:
        return issuing.issued_download(certificate, ending)
    except InvalidInput as error:
        # The seal's key has stopped working since the approval.
        messages.error(request, str(error))
        return redirect(certificate)


@require_POST
def analyse(request: HttpRequest, pk: int) -> HttpResponse:
    """Try a failed analysis again."""
    calibration = calibration_of(request, pk)
    if calibration.is_open:
        results.request(KINDS[KIND], calibration)
    return redirect(calibration)


@require_POST
def explain(request: HttpRequest, pk: int) -> HttpResponse:
    """Save the reason for one finding."""
    calibration = calibration_of(request, pk)
    key, reason = request.POST.get("finding", ""), request.POST.get("reason", "")
    action = partial(issuing.explain, calibration, key, reason, by=user_of(request))
    return act(request, action, "The reason is saved.", calibration)


@require_POST
def issue(request: HttpRequest, pk: int) -> HttpResponse:
    """Approve the result that the page showed, and issue its certificate."""
    calibration, reviewed = calibration_of(request, pk), request.POST.get("input_hash", "")
    action = partial(issuing.issue, calibration, reviewed, by=user_of(request))
    return act(request, action, "The certificate is issued.", calibration)


@require_POST
def amend(request: HttpRequest, pk: int) -> HttpResponse:
    """Open an issued calibration again, with the reason."""
    calibration, reason = calibration_of(request, pk), request.POST.get("reason", "")
    action = partial(issuing.amend, calibration, reason, by=user_of(request))
    return act(request, action, "The calibration is open for the amendment.", calibration)


@require_POST
def abandon(request: HttpRequest, pk: int) -> HttpResponse:
    """Give up an amendment, and go back to what was issued."""
    calibration = calibration_of(request, pk)
    action = partial(issuing.abandon_amendment, calibration, by=user_of(request))
    return act(request, action, "The amendment is abandoned.", calibration)


@require_POST
def discard(request: HttpRequest, pk: int) -> HttpResponse:
    """Discard a draft."""
    calibration = calibration_of(request, pk)
    action = partial(editing.discard, calibration, by=user_of(request))
    return act(request, action, "The draft is discarded.", calibration, "calibrations:home")


@require_POST
def let_stand(request: HttpRequest, pk: int) -> HttpResponse:
    """Record why a certificate stands despite the ticked doubts."""
    certificate = own_or_404(Certificate, user := user_of(request), pk)
    keys, reason = request.POST.getlist("doubt"), request.POST.get("reason", "")
    action = partial(standards.let_stand, certificate, keys, reason, by=user)
    return act(request, action, f"Certificate {certificate} stands.", certificate)
