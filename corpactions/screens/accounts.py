"""Logging in, and one's own password and authenticator."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import logout
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.models import User
from django.contrib.auth.password_validation import validate_password
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect

from corpactions.queries.roles import roles_of
from corpactions.queries.second_factor import device_id, is_required_at_login, needs_code_to_log_in
from corpactions.screens.forms import Form, password_field
from corpactions.services import second_factor, users
from products.errors import Refusal
from products.queries import clock

PROVEN_DEVICE = "proven_authenticator"  # in the session
OPEN_WITHOUT_CODE = ("admin:login", "admin:logout", "admin:auth_user_set_password")


def code_field(label: str = "Code from your authenticator", **options: Any) -> forms.RegexField:
    return forms.RegexField(
        r"^[0-9]{3} ?[0-9]{3}$",
        strip=True,
        label=label,
        error_messages={"invalid": "A code has six digits."},
        widget=forms.TextInput({"inputmode": "numeric", "autocomplete": "one-time-code"}),
        **options,
    )


def note_code_given(request: HttpRequest, user: User) -> None:
    request.session[PROVEN_DEVICE] = device_id(user)


class LoginForm(AuthenticationForm):
    code = code_field("Code", required=False, help_text="Only if you log in with an authenticator.")

    def confirm_login_allowed(self, user: Any) -> None:
        if not roles_of(user):
            raise forms.ValidationError("This login has no role yet. Ask an administrator for one.")
        if needs_code_to_log_in(user):
            if not (code := self.cleaned_data.get("code")):
                raise forms.ValidationError("This login also needs the code from your authenticator.")
            try:
                second_factor.verify_code(actor=user, code=code)
            except Refusal:
                raise forms.ValidationError(
                    "The code is wrong or was used before: wait for the next one."
                ) from None
            if self.request:
                note_code_given(self.request, user)


class NewPasswordForm(Form):
    new_password1 = password_field("New password", new=True, help_text="At least 12 characters.")
    new_password2 = password_field("New password again", new=True)

    def __init__(self, user: User, **options: Any) -> None:
        super().__init__(**options)
        self.user = user

    def clean_new_password1(self) -> str:
        password: str = self.cleaned_data["new_password1"]
        validate_password(password, self.user)
        return password

    def clean_new_password2(self) -> str:
        again: str = self.cleaned_data["new_password2"]
        if again != self.cleaned_data.get("new_password1", again):
            raise forms.ValidationError("The two passwords differ.")
        return again


class OwnPasswordForm(NewPasswordForm):
    """As Django's PasswordChangeView expects it."""

    old_password = password_field("Present password")
    field_order = ["old_password"]

    def clean_old_password(self) -> None:
        if not self.user.check_password(self.cleaned_data["old_password"]):
            raise forms.ValidationError("This is not your password.")

    def save(self) -> None:
        users.change_own_password(
            actor=self.user, now=clock.now(), password=self.cleaned_data["new_password1"]
        )


class AuthenticatorMiddleware:
    """Where the setting requires an authenticator, no staff page opens in a session that gave no code."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        return self.get_response(request)

    def process_view(self, request: HttpRequest, *args: Any) -> HttpResponseBase | None:
        match, user = request.resolver_match, request.user
        if not (settings.REQUIRE_AUTHENTICATOR and match and match.namespace in ("admin", "approvals")):
            return None
        if (
            match.view_name in OPEN_WITHOUT_CODE
            or not isinstance(user, User)
            or not is_required_at_login(user)
        ):
            return None
        if not (device := device_id(user)):
            return None if match.view_name == "approvals:enrol" else redirect("approvals:enrol")
        if request.session.get(PROVEN_DEVICE) != device:
            logout(request)
            messages.info(request, "Please log in again, with the code from your authenticator.")
            return redirect_to_login(request.get_full_path())
        return None
