"""Other people's accounts, for staff."""

from collections.abc import Callable

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from participants import accounts
from participants.access import staff_of
from participants.forms import ConfirmForm, InvitationForm, MemberForm, posted, refusals_on
from participants.links import password_link
from participants.models import Institute, User
from participants.notices import mail_folder
from participants.pages.account import confirmation
from participants.pages.editing import Editing
from reading.problems import InvalidInput
from reading.web.returning import way_back
from records import audit

MEMBER = "participants:member"


def staff_list(request: HttpRequest) -> HttpResponse:
    """The accounts of the pilot's staff."""
    staff_of(request)
    members = User.objects.filter(role=User.Role.STAFF).select_related("second_factor")
    return render(request, "participants/staff.html", {"members": members})


def invite(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    """Invite a participant to the institute `pk`, or with none a member of staff."""
    staff = staff_of(request)
    institute = None if pk is None else get_object_or_404(Institute, pk=pk)
    role = User.Role.PARTICIPANT if institute else User.Role.STAFF
    form = InvitationForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            user = accounts.invite(role=role, institute=institute, by=staff, **form.cleaned_data)
            # Without a mail server, the account's page has the link that staff must pass on.
            if (back := way_back(request)) and not mail_folder():
                messages.success(request, f"The invitation to {user.email} is on its way.")
                return redirect(back)
            return redirect(MEMBER, user.pk)
    return render(request, "participants/invite.html", {"form": form, "institute": institute})


def member(request: HttpRequest, pk: int) -> HttpResponse:
    """Edit an account. Its address can be changed only while it is still an invitation."""
    staff, user = staff_of(request), get_object_or_404(User, pk=pk)
    initial = {field: getattr(user, field) for field in MemberForm.base_fields}
    form = MemberForm(posted(request), initial=initial)
    form.fields["email"].disabled = not user.is_invited
    editing = Editing(request, form, accounts.details_of(user))
    if form.is_valid():
        with editing.saving():
            accounts.update(user, by=staff, seen=editing.seen, **form.cleaned_data)
            messages.success(request, "The account is saved.")
            return redirect(MEMBER, pk)
    folder = mail_folder()
    context = {
        "member": user,
        "job": accounts.latest_link_job(user),
        "mail_folder": folder,
        # Never for an account in use: staff must not be able to choose someone's password.
        "link": password_link(user) if folder and user.is_invited and user.is_active else None,
        "page": Paginator(audit.trail(user), 20).get_page(request.GET.get("page")),
    }
    return editing.render("participants/member.html", context)


def _action(service: Callable[..., None], done: str) -> Callable[..., HttpResponse]:
    @require_POST
    def act(request: HttpRequest, pk: int) -> HttpResponse:
        staff, user = staff_of(request), get_object_or_404(User, pk=pk)
        try:
            service(user, by=staff)
        except InvalidInput as error:
            messages.error(request, str(error))
        else:
            messages.success(request, done)
        return redirect(MEMBER, pk)

    return act


send_link = _action(accounts.send_link, "The e-mail is queued.")
log_out = _action(accounts.log_out_everywhere, "The account is logged out of every browser.")
deactivate = _action(accounts.deactivate, "The account is deactivated, and its tokens revoked.")
reactivate = _action(accounts.reactivate, "The account is active again.")


def reset_second_factor(request: HttpRequest, pk: int) -> HttpResponse:
    """Remove someone's second factor, after staff have given their own password."""
    staff, user = staff_of(request), get_object_or_404(User, pk=pk)
    form = ConfirmForm(request)
    if form.is_valid():
        with refusals_on(form):
            accounts.reset_second_factor(user, by=staff)
            messages.success(request, "The second factor is removed.")
            return redirect(MEMBER, pk)
    text = (
        f"The password alone will then log {user.email} in. First make sure who is asking, by a "
        "way other than e-mail: call the institute on a number that you already have."
    )
    return confirmation(request, form, "Reset the second factor", text, reverse(MEMBER, args=[pk]))
