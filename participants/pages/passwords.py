"""Choosing a password: at an invitation, after forgetting it, or to change it."""

from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from participants import accounts, links, logins
from participants.forms import (
    ChangePasswordForm,
    EmailForm,
    NewPasswordForm,
    posted,
    refusals_on,
    status_of,
)
from participants.notices import mail_folder
from participants.pages.login import admit


@login_not_required
def forgot_password(request: HttpRequest) -> HttpResponse:
    """Ask for a link. The answer is the same whether or not the account exists."""
    form, sent = EmailForm(posted(request)), False
    if form.is_valid():
        with refusals_on(form):
            logins.request_reset(request, form.cleaned_data["email"])
            sent = True
    context = {
        "form": form,
        "sent": sent,
        "no_mail_server": bool(mail_folder()),
        "minutes": settings.PASSWORD_RESET_TIMEOUT // 60,
    }
    return render(request, "participants/forgot_password.html", context, status=status_of(form))


@login_not_required
def set_password(request: HttpRequest) -> HttpResponse:
    """Opening the link does not use it up: mail scanners open every link."""
    if not (user := links.holder_of(request.GET.get("key", ""))):
        return render(request, "participants/dead_link.html", status=404)
    form = NewPasswordForm(posted(request))
    form.user = user
    if form.is_valid():
        auth.logout(request)
        accounts.set_password(user, form.cleaned_data["new_password"])
        messages.success(request, "Your password is set.")
        return admit(request, user)
    return render(request, "participants/set_password.html", {"form": form, "account": user})


def change_password(request: HttpRequest) -> HttpResponse:
    """Change one's password. This browser stays logged in, and the others do not."""
    form = ChangePasswordForm(request)
    if form.is_valid():
        password = form.cleaned_data["new_password"]
        accounts.set_password(form.user, password, keep_session=request.session.session_key)
        auth.update_session_auth_hash(request, form.user)
        messages.success(request, "Your password is changed, and other browsers are logged out.")
        return redirect("participants:account")
    context = {"form": form}
    return render(request, "participants/change_password.html", context, status=status_of(form))
