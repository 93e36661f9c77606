"""What a new installation needs before its first comparison."""

from dataclasses import dataclass
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from comparisons.history.models import Participation
from comparisons.models import Comparison
from instruments.models import BudgetVersion, Instrument
from participants.access import staff_of
from participants.forms import InstituteForm, refusals_on
from participants.institutes import pilot, save_institute
from participants.models import Institute, User
from reading.web.posting import form_page

_LIKE_THE_REFERENCE = ("manufacturer", "type", "absorption_coefficient")
_MOST_OFFERED = 60


@dataclass(frozen=True)
class Item:
    """One line of the set-up list."""

    code: str
    title: str
    text: str
    done: bool
    action: str
    url: str


def is_wanted() -> bool:
    """Until a comparison exists, and for as long as none could be finished."""
    budgets = BudgetVersion.objects.filter(instrument__role=Instrument.Role.REFERENCE)
    return not (Comparison.objects.exists() and budgets.exists())


def _url(route: str, *args: int, **query: Any) -> str:
    """The page leads back to the list when it is saved."""
    return reverse(route, args=args, query=query | {"next": reverse("comparisons:set_up")})


def items() -> list[Item]:
    """The list, in the order in which it is best done. Each item knows whether it is done."""
    organiser = Institute.objects.filter(is_pilot=True).first()
    reference, check = (
        Instrument.objects.filter(role=role, owner__is_pilot=True).order_by("pk").last()
        for role in (Instrument.Role.REFERENCE, Instrument.Role.CHECK)
    )
    # A check standard is usually of the reference's design.
    like = {key: getattr(reference, key) or "" for key in _LIKE_THE_REFERENCE} if reference else {}
    return [
        _organiser(organiser),
        _standard("reference", reference, "Every result is a difference from it.", {}),
        _standard("check", check, "Its readings show that the reference is stable.", like),
        Item(
            "history",
            "Earlier results",
            "Results that were published before fill the public table, and each report's history.",
            Participation.objects.exists(),
            "Import earlier results",
            _url("comparisons:printed_import"),
        ),
        _institute(),
    ]


def _organiser(organiser: Institute | None) -> Item:
    name = organiser.name if organiser else ""
    text = f"{name} ({organiser}) runs the comparison."
    if not name:
        text = (
            f"Reports call it {settings.ORGANISER}, which the server's setting QMK1_ORGANISER "
            "changes. Give its full name."
        )
    url = reverse("comparisons:set_up_organiser")
    return Item("organiser", "The organiser", text, bool(name), "Save the name", url)


def _standard(role: str, known: Instrument | None, why: str, like: dict[str, Any]) -> Item:
    title = f"The {role} standard, with its budget"
    if known is None:
        url = _url("instruments:new", role=role, **like)
        return Item(role, title, why, False, f"Register the {role} standard", url)
    done = known.budgets.exists()
    text = f"{known} {'has its budget' if done else 'has no budget yet'}."
    url = _url("instruments:budget_new", known.pk)
    return Item(role, title, text, done, f"Give {known} a budget", url)


def _institute() -> Item:
    title = "The first institute"
    members = User.objects.filter(role=User.Role.PARTICIPANT, is_active=True)
    if member := members.select_related("institute").order_by("pk").first():
        text = f"{member} of {member.institute} is invited, and can ask for a date."
        return Item("institute", title, text, True, "", "")
    text = "Register a laboratory, and invite someone who works there."
    url = _url("participants:institute_new")
    return Item("institute", title, text, False, "Register an institute", url)


def context() -> dict[str, Any]:
    """For `comparisons/parts/set_up.html`."""
    listed = items()
    known = Institute.objects.filter(is_pilot=False).order_by("acronym")
    return {
        "set_up": listed,
        "set_up_next": next((item for item in listed if not item.done), None),
        # One that came in with the earlier results needs only the invitation.
        "to_invite": [
            (each, _url("participants:invite", each.pk)) for each in known[:_MOST_OFFERED]
        ],
    }


@require_safe
def set_up(request: HttpRequest) -> HttpResponse:
    """The set-up list, on a page of its own."""
    staff_of(request)
    return render(request, "comparisons/set_up.html", context())


@form_page
def organiser(request: HttpRequest) -> HttpResponse:
    """Gives the organiser its name. It has no row at first."""
    staff = staff_of(request)
    if request.method != "POST":
        return redirect("comparisons:set_up")
    form = forms.Form(request.POST)
    form.fields["name"] = InstituteForm().fields["name"]
    form.fields["name"].required, form.fields["name"].label = True, "Full name"
    if form.is_valid():
        with refusals_on(form):
            named = pilot()
            named.name = form.cleaned_data["name"]
            save_institute(named, by=staff)
            messages.success(request, f"{named} is saved.")
            return redirect("comparisons:set_up")
    return render(request, "comparisons/set_up.html", context() | {"naming": form}, status=400)
