"""One's own API tokens."""

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from participants.access import user_of
from participants.forms import TokenForm, status_of
from participants.tokens import create_token, revoke_token


def tokens(request: HttpRequest) -> HttpResponse:
    """List the tokens, and make a new one. Its secret is shown only this once."""
    form, secret = TokenForm(request), None
    if form.is_valid():
        asked = form.cleaned_data
        read_only = asked["kind"] == "read"
        secret = create_token(form.user, asked["name"], read_only=read_only, days=asked["days"])
    context = {
        "form": form,
        "secret": secret,
        "tokens": form.user.tokens.all(),
        "site_url": settings.SITE_URL,
    }
    return render(request, "participants/tokens.html", context, status=status_of(form))


@require_POST
def revoke(request: HttpRequest, pk: int) -> HttpResponse:
    """Revoke one of one's own tokens."""
    user = user_of(request)
    token = get_object_or_404(user.tokens.all(), pk=pk)
    revoke_token(token, by=user)
    messages.success(request, f"The token “{token.name}” is revoked.")
    return redirect("participants:tokens")
