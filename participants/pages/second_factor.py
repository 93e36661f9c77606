"""Setting up one's second factor, renewing its recovery codes, and removing it."""

import textwrap

import pyotp
import segno
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from participants import second_factor
from participants.access import user_of
from participants.forms import ConfirmBothForm, EnrolForm, refusals_on, status_of
from participants.pages.account import ACCOUNT, confirmation
from records.encryption import Unreadable, decrypt, encrypt

_SEED = "seed on offer"


def _seed_on_offer(request: HttpRequest) -> str:
    """It outlives a mistyped code, so that the app need not scan it again."""
    try:
        return decrypt(request.session[_SEED])
    except (KeyError, Unreadable):
        seed = pyotp.random_base32()
        # A session is a row of the database too.
        request.session[_SEED] = encrypt(seed)
        return seed


def set_up(request: HttpRequest) -> HttpResponse:
    """Show a seed as a QR code. The first right code turns the second factor on."""
    if (user := user_of(request)).has_second_factor:
        return redirect(ACCOUNT)
    seed = _seed_on_offer(request)
    form = EnrolForm(request)
    if form.is_valid():
        with refusals_on(form):
            here = request.session.session_key
            codes = second_factor.enable(user, seed, form.cleaned_data["code"], keep_session=here)
            del request.session[_SEED]
            request.session.cycle_key()
            return render(request, "participants/recovery_codes.html", {"codes": codes})
    address = pyotp.TOTP(seed).provisioning_uri(user.email, issuer_name="qmk1")
    context = {
        "form": form,
        "required": second_factor.is_required(user),
        "seed": " ".join(textwrap.wrap(seed, 4)),
        "qr_code": segno.make(address, error="m").svg_inline(omitsize=True, light="#fff"),
    }
    return render(request, "participants/second_factor.html", context, status=status_of(form))


def renew_codes(request: HttpRequest) -> HttpResponse:
    """Replace the recovery codes, and show the new ones once."""
    if not user_of(request).has_second_factor:
        return redirect(ACCOUNT)
    form = ConfirmBothForm(request)
    if form.is_valid():
        codes = second_factor.renew_recovery_codes(form.user)
        return render(request, "participants/recovery_codes.html", {"codes": codes})
    text = "The recovery codes that you have now will stop working."
    return confirmation(request, form, "Make new recovery codes", text, reverse(ACCOUNT))


def remove(request: HttpRequest) -> HttpResponse:
    """Remove one's second factor, with the password and a code."""
    if not (user := user_of(request)).has_second_factor:
        return redirect(ACCOUNT)
    form = ConfirmBothForm(request)
    if form.is_valid():
        second_factor.remove(user, by=user, keep_session=request.session.session_key)
        messages.success(request, "Your second factor is removed.")
        return redirect(ACCOUNT)
    text = (
        "Your account needs a second factor, so you will set up a new one straight away."
        if second_factor.is_required(user)
        else "Your password alone will then log you in. To move to a new phone, remove the "
        "second factor and set it up again."
    )
    return confirmation(request, form, "Remove the second factor", text, reverse(ACCOUNT))
