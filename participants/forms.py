"""The forms of accounts and institutes."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.contrib.auth.password_validation import validate_password
from django.db import IntegrityError
from django.http import HttpRequest

from participants import logins
from participants.access import user_of
from participants.institutes import DETAILS, former_acronyms, taken
from participants.limits import TooOften
from participants.models import Institute, User
from participants.second_factor import WRONG_CODE
from reading import schema
from reading.problems import InvalidInput
from reading.web.posting import typed_text


def posted(request: HttpRequest) -> Any:
    """A form's data: none unless it was sent, so that an empty POST still shows its errors."""
    return request.POST if request.method == "POST" else None


@contextmanager
def refusals_on(form: forms.BaseForm) -> Iterator[None]:
    """Show a service's refusal on the form, at its field where it names one."""
    try:
        yield
    except InvalidInput as error:
        for problem in error.problems:
            field = next((str(step) for step in problem.path if step in form.fields), None)
            form.add_error(field, problem.cause)
    except TooOften as error:
        form.add_error(None, forms.ValidationError(str(error), code="too_often"))
    except IntegrityError:
        form.add_error(None, "Someone else has just registered this. Look for it in the list.")


def status_of(form: forms.BaseForm) -> int:
    """429 if the form was refused for too many attempts."""
    return 429 if form.has_error("__all__", "too_often") else 200


class _Texts(schema.Strict):
    line: schema.Name = ""
    text: schema.Text = ""


def _fit_for_documents(kind: str, value: str) -> None:
    try:
        schema.parse(_Texts, {kind: value})
    except InvalidInput as error:
        raise forms.ValidationError(f"This {error.problems[0].cause}.") from None


def one_line(value: str) -> None:
    """Refuse text that could not stand as one line of a document."""
    _fit_for_documents("line", value)


def _password(label: str, autocomplete: str, help_text: str = "") -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": autocomplete})
    return forms.CharField(
        label=label, strip=False, max_length=1000, widget=widget, help_text=help_text
    )


def _email(autocomplete: str) -> forms.EmailField:
    widget = forms.EmailInput({"autocomplete": autocomplete})
    return forms.EmailField(label="E-mail address", max_length=254, widget=widget)


def _code(help_text: str) -> forms.CharField:
    widget = forms.TextInput({"autocomplete": "one-time-code", "spellcheck": "false"})
    return forms.CharField(label="Code", max_length=60, widget=widget, help_text=help_text)


_EITHER_CODE = "The six digits that your authenticator app shows, or a recovery code."


class EmailForm(forms.Form):
    email = _email("username")


class LoginForm(EmailForm):
    password = _password("Password", "current-password")


class CodeForm(forms.Form):
    """The second step of a login."""

    code = _code(_EITHER_CODE)


class NewPasswordForm(forms.Form):
    """A new password, typed twice."""

    new_password = _password(
        "New password",
        "new-password",
        "At least 12 characters of any kind. Four or five unrelated words make a good one.",
    )
    new_password_again = _password("New password again", "new-password")
    user: User

    def clean_new_password(self) -> str:
        password: str = self.cleaned_data["new_password"]
        validate_password(password, self.user)
        return password

    def clean_new_password_again(self) -> None:
        if self.cleaned_data["new_password_again"] != self.data.get("new_password"):
            raise forms.ValidationError("The two passwords differ.")


class ConfirmForm(forms.Form):
    """Asks for the password again, so that a browser left open cannot take over the account."""

    password = _password("Your password", "current-password")

    def __init__(self, request: HttpRequest, **options: Any) -> None:
        super().__init__(posted(request), **options)
        self.request, self.user = request, user_of(request)

    def clean_password(self) -> None:
        with refusals_on(self):
            if not logins.confirm_password(self.request, self.user, self.cleaned_data["password"]):
                raise forms.ValidationError("This is not your password.")


class ConfirmBothForm(ConfirmForm):
    """Asks for the password and for a code, before the second factor is changed."""

    code = _code(_EITHER_CODE)

    def clean_code(self) -> None:
        # Behind a wrong password the code is not tried, and so not used up.
        with refusals_on(self):
            code = self.cleaned_data["code"]
            if not self.errors and not logins.check_code(self.request, self.user, code):
                raise forms.ValidationError(WRONG_CODE)


class ChangePasswordForm(ConfirmForm, NewPasswordForm):
    password = _password("Present password", "current-password")
    field_order = ["password"]


class EnrolForm(ConfirmForm):
    """The first code from a new authenticator app, which shows that it has the seed."""

    code = _code("The six digits that the app now shows.")


class TokenForm(ConfirmForm):
    """A new API token: its name, its rights and how long it lasts."""

    name = forms.CharField(max_length=100, validators=[one_line], help_text="What will use it.")
    kind = forms.ChoiceField(choices=[("read", "Read only"), ("write", "Read and write")])
    days = forms.TypedChoiceField(
        label="Expires after",
        choices=[(7, "7 days"), (30, "30 days"), (90, "90 days"), (365, "1 year")],
        coerce=int,
        initial=90,
    )
    field_order = ["name", "kind", "days"]


class NameForm(forms.Form):
    name = forms.CharField(max_length=200, required=False, validators=[one_line])


class InvitationForm(NameForm):
    email = _email("off")
    field_order = ["email"]


class MemberForm(InvitationForm):
    """What staff may change of an account."""

    role = forms.ChoiceField(choices=User.Role.choices)
    institute = forms.ModelChoiceField(Institute.objects.all(), required=False, empty_label="None")


class InstituteForm(forms.ModelForm):  # type: ignore[type-arg]
    """An institute's details, and the acronyms that it had before."""

    former = forms.CharField(
        label="Former acronyms",
        required=False,
        max_length=5000,
        widget=forms.Textarea({"rows": 2}),
        help_text="One on each line. Documents that use them still find this institute. "
        "If you change the acronym, the old one is added here.",
    )

    class Meta:
        model = Institute
        fields = list(DETAILS)
        widgets = {"address": forms.Textarea({"rows": 3})}
        help_texts = {"acronym": "As the KCDB writes it."}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for name in ("acronym", "name", "country"):
            self.fields[name].validators.append(one_line)
        self.initial["former"] = "\n".join(former_acronyms(self.instance))

    def clean_former(self) -> list[str] | None:
        """None if the field was not sent, which leaves the stored acronyms alone."""
        if "former" not in self.data:
            return None
        acronyms = [line.strip() for line in self.cleaned_data["former"].splitlines()]
        for acronym in acronyms:
            one_line(acronym)
            if len(acronym) > 200:
                raise forms.ValidationError("An acronym has at most 200 characters.")
        return [acronym for acronym in acronyms if acronym]

    def clean_country(self) -> str:
        country: str = self.cleaned_data["country"]
        if not re.fullmatch("([A-Za-z]{2})?", country):
            raise forms.ValidationError(
                f"{schema.quote(country)} is not a two-letter code like GB."
            )
        return country.upper()

    def clean_acronym(self) -> str:
        acronym: str = self.cleaned_data["acronym"]
        if cause := taken(acronym, self.instance):
            raise forms.ValidationError(cause)
        return acronym

    def clean_address(self) -> str:
        address = typed_text(self.cleaned_data["address"])
        _fit_for_documents("text", address)
        return address


class SearchForm(forms.Form):
    q = forms.CharField(label="Acronym, name or country", max_length=200, required=False)
