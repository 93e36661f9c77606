"""One's own account."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from participants import accounts, second_factor, sessions
from participants.access import user_of
from participants.forms import ConfirmForm, NameForm, posted, refusals_on, status_of
from records import audit

ACCOUNT = "participants:account"


def account(request: HttpRequest) -> HttpResponse:
    """One's name, logins and second factor, and the account's audit trail."""
    user = user_of(request)
    form = NameForm(posted(request), initial={"name": user.name})
    if form.is_valid():
        with refusals_on(form):
            accounts.update(user, by=user, name=form.cleaned_data["name"])
            messages.success(request, "Your name is saved.")
            return redirect(ACCOUNT)
    context = {
        "form": form,
        "required": second_factor.is_required(user),
        "logins": sessions.logins_of(user),
        "page": Paginator(audit.trail(user), 20).get_page(request.GET.get("page")),
    }
    return render(request, "participants/account.html", context)


def confirmation(
    request: HttpRequest, form: ConfirmForm, title: str, text: str, back: str
) -> HttpResponse:
    """The page that asks for the password before the one thing that `title` names."""
    context = {"form": form, "title": title, "text": text, "back": back}
    return render(request, "participants/confirm.html", context, status=status_of(form))


def log_out_others(request: HttpRequest) -> HttpResponse:
    """All of them, or the one that `?login=` names."""
    if "login" in request.GET:
        return _log_out_one(request, request.GET["login"])
    form = ConfirmForm(request)
    if form.is_valid():
        here = request.session.session_key
        accounts.log_out_everywhere(form.user, by=form.user, keep_session=here)
        messages.success(request, "You are now logged in only in this browser.")
        return redirect(ACCOUNT)
    text = "This browser stays logged in, and your API tokens go on working."
    return confirmation(request, form, "Log out other browsers", text, reverse(ACCOUNT))


def _log_out_one(request: HttpRequest, handle: str) -> HttpResponse:
    user = user_of(request)
    login = next((each for each in sessions.logins_of(user) if each.handle == handle), None)
    if login is None:
        messages.info(request, "That login has already ended.")
        return redirect(ACCOUNT)
    form = ConfirmForm(request)
    if form.is_valid():
        accounts.end_login(user, login)
        messages.success(request, "That browser is logged out.")
        return redirect(ACCOUNT)
    text = (
        f"This ends the login that began at {login.started:%Y-%m-%d %H:%M} UTC, "
        f"from the address {login.address}. Your other logins go on."
    )
    return confirmation(request, form, "Log out that browser", text, reverse(ACCOUNT))
