"""What is checked of a login at each request."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.contrib import auth
from django.contrib.auth.models import AnonymousUser
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.deprecation import MiddlewareMixin

from participants import costly, events, second_factor, sessions
from participants.limits import TooOften
from participants.models import User
from participants.pages import unsaved
from participants.reviewers import keep_to_reviews

View = TypeVar("View", bound=Callable[..., Any])


def without_login(view: View) -> View:
    """For a view that must answer without the database: not even a login's cookie is looked up."""
    vars(view).update(login_required=False, reads_login=False)
    return view


class LoginGuard(MiddlewareMixin):
    """Ends a lapsed login, insists on a required second factor, and logs refusals."""

    def process_view(
        self, request: HttpRequest, view: Callable[..., Any], args: object, kwargs: object
    ) -> HttpResponse | None:
        """End a lapsed login, demand a second factor that is owed, and confine reviewers."""
        if not getattr(view, "reads_login", True):
            request.user = AnonymousUser()
        session, private = request.session, getattr(view, "login_required", True)
        if isinstance(user := request.user, User):
            if sessions.has_lapsed(session.get("started", 0), session.get("seen", 0)):
                events.log("Login lapsed", request, account=user.pk)
                auth.logout(request)
                session[unsaved.LAPSED] = user.pk
            else:
                sessions.note_activity(request)
                if private and second_factor.is_owed(user) and not _sets_it_up(request):
                    return redirect("participants:second_factor")
                if private:
                    keep_to_reviews(request, user)
        if private:
            unsaved.hold(request)
        return None

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        """Log each refusal."""
        # Another institute's object is answered with 404, so that is a refusal too.
        status = response.status_code
        if status in (401, 403, 429) or (status == 404 and request.resolver_match):
            account = getattr(request.user, "pk", None)
            events.log("Refused", request, account=account, method=request.method, status=status)
        return response


def _sets_it_up(request: HttpRequest) -> bool:
    match = request.resolver_match
    return match is not None and match.view_name == "participants:second_factor"


class CostlyPages(MiddlewareMixin):
    """The API counts for itself, since only its views know whose token a request carries."""

    def process_view(
        self, request: HttpRequest, view: Callable[..., Any], args: object, kwargs: object
    ) -> HttpResponse | None:
        """Count a costly page. The API's routes are counted by its own throttle."""
        route = request.resolver_match
        if route and "api" in route.namespaces:
            return None
        try:
            costly.count_if_costly(request, request.user.pk)
        except TooOften as refusal:
            context = {
                "title": "Please wait a moment",
                "text": "You have asked for many files or computations in a short time. "
                f"Try again in {refusal.wait_s} s.",
            }
            response = render(request, "participants/wait.html", context, status=429)
            response["Retry-After"] = refusal.wait_s
            return response
        return None
