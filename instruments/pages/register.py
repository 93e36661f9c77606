"""The register: its list, and each instrument's page."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from instruments import services
from instruments.budgets.table import budget_table
from instruments.forms import InstrumentForm, ModificationForm, NewInstrumentForm, mark_fields
from instruments.instrument_schema import InstrumentDetails
from instruments.models import Instrument
from instruments.selectors import instruments_for, register_for
from participants.access import user_of
from participants.institutes import pilot
from reading.problems import InvalidInput
from reading.schema import parse
from reading.web.posting import form_page, status_of
from reading.web.returning import way_back
from records.audit import trail
from records.changes import Conflict

PAGE_SIZE = 50


def instrument_or_404(request: HttpRequest, pk: int) -> Instrument:
    return get_object_or_404(instruments_for(user_of(request)), pk=pk)


@require_safe
def register(request: HttpRequest) -> HttpResponse:
    """The instruments that the user may see, with a search."""
    search = request.GET.get("q", "")
    pages = Paginator(register_for(user_of(request), search), PAGE_SIZE)
    context = {"page": pages.get_page(request.GET.get("page")), "search": search}
    return render(request, "instruments/list.html", context)


@form_page
def new(request: HttpRequest) -> HttpResponse:
    """Register an instrument. Someone who was led here goes on to its budget."""
    user = user_of(request)
    initial: dict[str, object] = {**request.GET.dict()}
    if user.is_staff and initial.get("role") in Instrument.PILOT_ROLES:
        initial.setdefault("owner", pilot().pk)
    form = NewInstrumentForm(user, request.POST or None, initial=initial)
    if form.is_valid():
        owner = form.cleaned_data.get("owner") or user.institute
        assert owner, "staff choose an owner, and every participant has an institute"
        try:
            instrument = services.register(
                owner, form.cleaned_data["role"], _details(form), by=user
            )
        except InvalidInput as refusal:
            mark_fields(form, refusal)
        else:
            messages.success(request, f"{instrument} is registered. Give it a budget next.")
            if back := way_back(request):
                query = {"next": back}
                return redirect(
                    reverse("instruments:budget_new", args=[instrument.pk], query=query)
                )
            return redirect(instrument)
    return render(request, "instruments/form.html", {"form": form}, status=status_of(request))


@require_safe
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    """An instrument with its budgets and modifications."""
    return _detail(request, instrument_or_404(request, pk), ModificationForm())


@form_page
def edit(request: HttpRequest, pk: int) -> HttpResponse:
    """Edit the details. If someone else changed them meanwhile, the page says what differs."""
    instrument = instrument_or_404(request, pk)
    form = InstrumentForm(request.POST or None, initial=instrument.details)
    seen, conflict = request.POST.get("seen", "") if form.is_bound else instrument.fingerprint, None
    if form.is_valid():
        try:
            services.edit(instrument, _details(form), seen=seen, by=user_of(request))
        except InvalidInput as refusal:
            mark_fields(form, refusal)
        except Conflict as late:
            seen, conflict = instrument.fingerprint, late
        else:
            messages.success(request, "The details are saved.")
            return redirect(instrument)
    context = {"form": form, "instrument": instrument, "seen": seen, "conflict": conflict}
    return render(request, "instruments/form.html", context, status=status_of(request, conflict))


@require_POST
def remove(request: HttpRequest, pk: int) -> HttpResponse:
    """Remove an instrument, or say why it must stay."""
    instrument = instrument_or_404(request, pk)
    try:
        services.remove(instrument, by=user_of(request))
    except InvalidInput as refusal:
        messages.error(request, str(refusal))
        return _detail(request, instrument, ModificationForm())
    messages.success(request, f"{instrument} is removed from the register.")
    return redirect("instruments:list")


@form_page
def add_modification(request: HttpRequest, pk: int) -> HttpResponse:
    """Record a modification."""
    instrument = instrument_or_404(request, pk)
    form = ModificationForm(request.POST or None)
    if form.is_valid():
        try:
            services.add_modification(instrument, **form.cleaned_data, by=user_of(request))
        except InvalidInput as refusal:
            mark_fields(form, refusal)
        else:
            messages.success(request, "The modification is recorded.")
            return redirect(instrument)
    return _detail(request, instrument, form)


@require_POST
def remove_modification(request: HttpRequest, pk: int, modification_id: int) -> HttpResponse:
    """Remove a modification. Its text stays in the audit trail."""
    instrument = instrument_or_404(request, pk)
    modification = get_object_or_404(instrument.modifications, pk=modification_id)
    services.remove_modification(modification, by=user_of(request))
    messages.success(request, "The modification is removed. Its text stays in the audit trail.")
    return redirect(instrument)


def _details(form: InstrumentForm) -> InstrumentDetails:
    return parse(InstrumentDetails, form.details, services.name_field)


def _detail(request: HttpRequest, instrument: Instrument, form: ModificationForm) -> HttpResponse:
    versions = instrument.budgets.order_by("-number")
    context = {
        "instrument": instrument,
        "budgets": [(version, budget_table(version.budget)) for version in versions],
        "form": form,
        "page": Paginator(trail(instrument), PAGE_SIZE).get_page(request.GET.get("page")),
    }
    return render(request, "instruments/detail.html", context, status=status_of(request))
