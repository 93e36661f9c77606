"""Asking for a date, agreeing one, its calendar file, and the transfer standard's shipments."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_safe

from comparisons import calendars, journey, planning
from comparisons.deadlines import deadlines
from comparisons.models import Comparison, DateRequest
from comparisons.pages.frame import own_comparison, page
from participants.access import staff_of, user_of
from participants.forms import posted, refusals_on
from reading.web.posting import form_page, status_of


def day_field(label: str, **options: Any) -> forms.DateField:
    """A field with the browser's own date picker."""
    return forms.DateField(
        label=label, widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"), **options
    )


def _note(help_text: str) -> forms.CharField:
    return forms.CharField(required=False, widget=forms.Textarea({"rows": 3}), help_text=help_text)


class RequestForm(forms.Form):
    """The days that suit a laboratory."""

    earliest = day_field("Earliest day", help_text="The protocol asks for three months' notice.")
    latest = day_field("Latest day", required=False)
    note = _note("Optional: days that do not suit, who will come, or what customs need.")


class RegistrationForm(RequestForm):
    """A first request, which also names the protocol (form R4)."""

    field_order = ["protocol"]

    protocol = forms.ChoiceField(
        widget=forms.RadioSelect,
        choices=[
            ("A", "Protocol A: you bring the national standard"),
            ("B", "Protocol B: you send a transfer standard"),
        ],
    )


class AgreementForm(forms.Form):
    """The days that staff agree."""

    first_day = day_field("First day")
    last_day = day_field("Last day", required=False)
    note = _note("Optional. It is sent with the date.")


@form_page
def register(request: HttpRequest) -> HttpResponse:
    """The protocol's form R4. All else that it asks for is in the registers."""
    user = user_of(request)
    if user.is_staff:
        raise PermissionDenied("A laboratory asks for a date. Plan one under “New comparison”.")
    form = RegistrationForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            comparison = planning.register_for(**form.cleaned_data, by=user)
            messages.success(request, "Your request is sent. The pilot will answer by e-mail.")
            return redirect(comparison)
    return render(request, "comparisons/register.html", {"form": form}, status=status_of(request))


def dates_context(comparison: Comparison) -> dict[str, Any]:
    """For `comparisons/parts/dates.html`."""
    asked = planning.open_request(comparison)
    return {
        "asked": asked,
        "asked_days": asked and planning.period(asked.earliest, asked.latest),
        "short_notice": asked and planning.is_short_notice(asked),
        "agreed_days": planning.period(comparison.planned_for, comparison.planned_until),
        "occasion": calendars.occasion(comparison),
        "may_plan": planning.may_be_planned(comparison),
    }


@form_page
def date(request: HttpRequest, pk: int) -> HttpResponse:
    """A laboratory asks for a date here, and staff agree one."""
    comparison, user = own_comparison(request, pk)
    form: forms.Form = RequestForm(posted(request))
    if user.is_staff:
        form = AgreementForm(posted(request), initial=_proposal(comparison))
    if form.is_valid():
        with refusals_on(form):
            if user.is_staff:
                planning.agree(comparison, **form.cleaned_data, by=user)
                messages.success(request, "The date is agreed, and sent with a calendar file.")
            else:
                planning.ask(comparison, **form.cleaned_data, by=user)
                messages.success(request, "Your request is sent. The pilot will answer by e-mail.")
            return redirect(comparison)
    others = planning.other_visits(comparison) if user.is_staff else []
    context = dates_context(comparison) | {"form": form, "others": others}
    return page(request, comparison, "date", status_of(request), **context)


def _proposal(comparison: Comparison) -> dict[str, Any]:
    asked: DateRequest | None = planning.open_request(comparison)
    if asked:
        return {"first_day": asked.earliest}
    return {"first_day": comparison.planned_for, "last_day": comparison.planned_until}


@require_safe
def calendar(request: HttpRequest, pk: int) -> HttpResponse:
    """The agreed days as a calendar file."""
    return calendars.as_download(own_comparison(request, pk)[0])


@form_page
def ship(request: HttpRequest, pk: int, leg: str) -> HttpResponse:
    """Record the day on which the transfer standard left, on its way out or back."""
    comparison, user = own_comparison(request, pk)
    if leg not in journey.LEGS or not journey.travels(comparison):
        raise Http404
    if not planning.may_ship(comparison, leg, user):
        raise PermissionDenied("The pilot's staff record that the standard was sent back.")
    known = journey.journey_of(comparison).shipped.get(leg)
    form = forms.Form(posted(request), initial={"day": known or timezone.localdate()})
    form.fields["day"] = day_field(planning.SHIPMENTS[leg])
    if form.is_valid():
        with refusals_on(form):
            planning.ship(comparison, leg, form.cleaned_data["day"], by=user)
            messages.success(request, "The shipment is recorded.")
            return redirect(comparison)
    return page(request, comparison, "ship", status_of(request), form=form, leg=leg)


@require_safe
def all_dates(request: HttpRequest) -> HttpResponse:
    """Everything that is due, for staff."""
    staff_of(request)
    shown = Paginator(deadlines(), 100).get_page(request.GET.get("page"))
    return render(request, "comparisons/deadlines.html", {"page": shown})
