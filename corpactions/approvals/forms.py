from typing import Any

from django import forms
from django.contrib.auth import authenticate
from django.http import HttpRequest

from corpactions.screens.forms import Form, ReasonField, password_field


class ProofForm(Form):
    """Shows that the officer is at the keyboard. A wrong password counts towards the login's lock."""

    password = password_field()
    code = forms.RegexField(
        r"^[0-9]{3} ?[0-9]{3}$",
        strip=True,
        label="Code from your authenticator",
        error_messages={"invalid": "A code has six digits."},
        widget=forms.TextInput({"inputmode": "numeric", "autocomplete": "one-time-code"}),
    )

    def __init__(self, request: HttpRequest, data: Any, *, with_code: bool = True, **options: Any) -> None:
        super().__init__(data, **options)
        self.request = request
        if not with_code:
            del self.fields["code"]

    def clean_password(self) -> None:
        user = self.request.user
        if authenticate(self.request, username=user.username, password=self.cleaned_data["password"]) != user:
            raise forms.ValidationError("This is not your password.")


class SignForm(ProofForm):
    digest = forms.CharField(widget=forms.HiddenInput)


class RejectForm(Form):
    reason = ReasonField(label="Reason for rejecting")
