"""Customers, the instruments that are calibrated, and the standards that they rest on."""

from functools import partial

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.safestring import SafeString
from django.views.decorators.http import require_POST, require_safe

from calibrations import customers, standards
from calibrations.access import own, own_or_404, standard_or_404
from calibrations.models import Certificate, Customer, Failure, Photometer
from calibrations.overview import calibrations_for, history_of, standard_url
from calibrations.pages.forms import CustomerForm, PhotometerForm
from calibrations.pages.frames import act, form_response, posted
from calibrations.pages.laboratory import uploaded
from calibrations.traceability import Chains
from participants.access import user_of
from reading.web.posting import form_page, typed_text
from typesetting.plots import Axis, Layer, Plot, Points, Rule


@require_safe
def customer_list(request: HttpRequest) -> HttpResponse:
    """The laboratory's customers, with their instruments."""
    rows = own(Customer, user_of(request)).prefetch_related("photometers")
    page = Paginator(rows, 100).get_page(request.GET.get("page"))
    return render(request, "calibrations/customers.html", {"tab": "customers", "page": page})


@form_page
def customer(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    """Add or edit a customer. A new one leads on to its first instrument."""
    user = user_of(request)
    row = None if pk is None else own_or_404(Customer, user, pk)
    form = CustomerForm(user, row)
    if form.saves(posted(request)) and form.row:
        messages.success(request, f"{form.row} is saved.")
        return redirect(row) if row else redirect("calibrations:new_instrument", form.row.pk)
    return form_response(request, "customer.html", form, {"tab": "customers", "customer": row})


@require_POST
def remove_customer(request: HttpRequest, pk: int) -> HttpResponse:
    row = own_or_404(Customer, user := user_of(request), pk)
    action, back = partial(customers.remove, row, by=user), row.get_absolute_url()
    return act(request, action, f"{row} is removed.", back, "calibrations:customers")


@form_page
def new_instrument(request: HttpRequest, pk: int) -> HttpResponse:
    """Add an instrument to the customer `pk`."""
    owner = own_or_404(Customer, user := user_of(request), pk)
    form = PhotometerForm(user, None, {"customer": owner.pk})
    if form.saves(posted(request)) and form.row:
        messages.success(request, f"{form.row} is saved.")
        return redirect(form.row)
    context = {"tab": "customers", "customer": owner}
    return form_response(request, "new_instrument.html", form, context)


@form_page
def instrument(request: HttpRequest, pk: int) -> HttpResponse:
    """An instrument's details, its certificates, and the plot of its slopes."""
    row = own_or_404(Photometer, user := user_of(request), pk)
    form = PhotometerForm(user, row)
    if form.saves(posted(request)):
        messages.success(request, f"{form.row} is saved.")
        return redirect(row)
    history = history_of(row)
    context = {
        "tab": "customers",
        "photometer": row,
        "history": history,
        "plot": _slopes(history) if history else "",
        "drafts": calibrations_for(user).filter(photometer=row, certificate=None),
    }
    return form_response(request, "instrument.html", form, context)


def _slopes(history: list[Certificate]) -> SafeString:
    layers: list[Layer] = [Rule(1)]
    left = [(each.date, each.result.analysis.function) for each in history]
    found = [(e.date, state.function) for e in history if (state := e.result.analysis.as_found)]
    for style, (label, points) in enumerate((("As left", left), ("As found", found))):
        if points:
            days, slopes = [day for day, _ in points], [line.slope for _, line in points]
            errors = [2 * line.u_slope for _, line in points]
            layers.append(Points(days, slopes, errors, label, style, hollow=bool(style)))
    axes = Axis("Date", scale="date"), Axis("Slope *a*")
    return Plot("The slope of each calibration", *axes, layers, height=260).svg()


@require_POST
def remove_instrument(request: HttpRequest, pk: int) -> HttpResponse:
    row = own_or_404(Photometer, user := user_of(request), pk)
    action, back = partial(customers.remove, row, by=user), row.get_absolute_url()
    return act(request, action, f"{row} is removed.", back, "calibrations:customers")


@require_safe
def standard(request: HttpRequest, pk: int) -> HttpResponse:
    """A standard's own results and failures, and the certificates that rest on it."""
    row = standard_or_404(user := user_of(request), pk)
    chains = Chains(row.owner)
    resting = [(each, chains.doubts(each)) for each in chains.resting_on(row)]
    context = {
        "tab": "chain",
        "standard": row,
        "results": [chains.in_words(each) for each in chains.results(row)],
        "page": Paginator(resting, 100).get_page(request.GET.get("page")),
        "failures": Failure.objects.filter(standard=row),
        "photometer": own(Photometer, user).filter(registered=row).first(),
    }
    return render(request, "calibrations/standard.html", context)


@require_POST
def calibrate_standard(request: HttpRequest, pk: int) -> HttpResponse:
    """Put one of the laboratory's own standards among the instruments that it calibrates."""
    row = standard_or_404(user := user_of(request), pk)
    known = own(Photometer, user).filter(registered=row).first()
    return redirect(
        known or customers.save_photometer(None, lambda d: d.update(registered=row.pk), by=user)
    )


@require_POST
def receive(request: HttpRequest, pk: int) -> HttpResponse:
    """Add the certificate that another laboratory issued for a standard."""
    row = standard_or_404(user := user_of(request), pk)

    def add() -> None:
        standards.receive_certificate(row, uploaded(request, "file"), by=user)

    return act(request, add, "The certificate is added.", standard_url(row))


@require_POST
def declare_failure(request: HttpRequest, pk: int) -> HttpResponse:
    """Record the days on which a standard was faulty."""
    row = standard_or_404(user := user_of(request), pk)
    typed = {key: typed_text(request.POST.get(key, "")) for key in ("since", "until", "reason")}
    given = {key: text for key, text in typed.items() if text}
    action = partial(standards.declare_failure, row, given, by=user)
    return act(request, action, "The failure is recorded.", standard_url(row))


@require_POST
def retract_failure(request: HttpRequest, pk: int, failure: int) -> HttpResponse:
    """Take a declared failure back."""
    row = standard_or_404(user := user_of(request), pk)
    found = get_object_or_404(Failure, standard=row, pk=failure)
    action = partial(standards.retract_failure, found, by=user)
    return act(request, action, "The failure is taken back.", standard_url(row))
