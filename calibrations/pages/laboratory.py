"""The laboratory's home page, its lists, its chain and its settings."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from calibrations import laboratory
from calibrations.access import institute_of, laboratory_of, standards_of
from calibrations.issuing import next_number
from calibrations.overview import calibrations_for, falling_due, whole_chain
from calibrations.pages.forms import SettingsForm
from calibrations.pages.frames import act, form_response, posted
from calibrations.printing.chain_picture import chain_svg
from calibrations.traceability import Chains
from participants.access import user_of
from reading.files import read_upload
from reading.problems import InvalidInput, Problem
from reading.web.posting import form_page
from records import audit
from records.files import download
from records.seals import load_key

SHOWN = 10
"""How many rows each part of the home page has, beyond those that are urgent."""


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    """What falls due, what is in doubt, the open work and the latest certificates."""
    user = user_of(request)
    chains = Chains(institute_of(user))
    due, calibrations = falling_due(chains), calibrations_for(user)
    context = {
        "tab": "home",
        "laboratory": chains.laboratory,
        "due": [
            each for number, each in enumerate(due) if each.soon or each.failed or number < SHOWN
        ],
        "in_doubt": chains.in_doubt(),
        "open": calibrations.filter(Q(certificate=None) | ~Q(amendment="")),
        "recent": calibrations.exclude(certificate=None).order_by("-certificate_id")[:SHOWN],
    }
    return render(request, "calibrations/home.html", context)


@require_safe
def listing(request: HttpRequest) -> HttpResponse:
    """The laboratory's calibrations, with a search."""
    search = request.GET.get("search", "")
    rows = calibrations_for(user_of(request), search)
    page = Paginator(rows, 50).get_page(request.GET.get("page"))
    return render(
        request, "calibrations/list.html", {"tab": "list", "page": page, "search": search}
    )


@require_safe
def chain(request: HttpRequest) -> HttpResponse:
    """What each standard rests on today, and the whole chain as a picture."""
    user = user_of(request)
    chains, rows = Chains(institute_of(user)), []
    for standard in standards_of(user):
        basis = chains.basis(standard, timezone.localdate())
        rows.append((standard, basis and chains.in_words(basis)))
    nodes = whole_chain(chains)
    context = {"tab": "chain", "standards": rows, "picture": chain_svg(nodes) if nodes else ""}
    return render(request, "calibrations/chain.html", context)


@form_page
def settings(request: HttpRequest) -> HttpResponse:
    """The laboratory's settings, with its logo and its key."""
    form = SettingsForm(user := user_of(request))
    if form.saves(posted(request)):
        messages.success(request, "The settings are saved.")
        return redirect("calibrations:settings")
    row = laboratory_of(institute_of(user))
    context = {"tab": "settings", "row": row, "next_number": next_number(row)[1]}
    return form_response(request, "settings.html", form, context)


@require_safe
def trail(request: HttpRequest) -> HttpResponse:
    """The laboratory's own audit trail. Each calibration has another."""
    entries = audit.trail(laboratory_of(institute_of(user_of(request))))
    page = Paginator(entries, 100).get_page(request.GET.get("page"))
    return render(request, "calibrations/laboratory_trail.html", {"tab": "trail", "page": page})


def uploaded(request: HttpRequest, field: str) -> bytes:
    """The bytes of an uploaded file. A missing one is refused."""
    if not (file := request.FILES.get(field)):
        raise InvalidInput(Problem("", "Choose a file."))
    return read_upload(file)


@form_page
def logo(request: HttpRequest) -> HttpResponse:
    """Download the logo. A POST replaces or removes it."""
    user = user_of(request)
    if request.method != "POST":
        image = laboratory.logo_of(institute_of(user))
        return (
            download("logo.png", image, "image/png") if image else redirect("calibrations:settings")
        )

    def change() -> None:
        laboratory.set_logo(
            None if "remove" in request.POST else uploaded(request, "logo"), by=user
        )

    return act(request, change, "The logo is changed.", "calibrations:settings")


@require_POST
def key(request: HttpRequest) -> HttpResponse:
    """Replace or remove the key of the laboratory's seal."""

    def change() -> None:
        given = None
        if "remove" not in request.POST:
            beside = uploaded(request, "certificate") if "certificate" in request.FILES else b""
            given = load_key(uploaded(request, "key"), beside, request.POST.get("passphrase", ""))
        laboratory.set_key(given, by=user_of(request))

    return act(request, change, "The seal's key is changed.", "calibrations:settings")
