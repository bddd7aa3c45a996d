from typing import Any

from django import forms
from django.contrib.auth import authenticate
from django.http import HttpRequest

from corpactions.screens.accounts import code_field
from corpactions.screens.forms import Form, ReasonField, password_field


class ProofForm(Form):
    """Shows that the login's owner is at the keyboard. A wrong password counts towards the login's lock."""

    password = password_field()
    code = code_field()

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


class VouchForm(ProofForm):
    seen = forms.IntegerField(required=False, widget=forms.HiddenInput)


class RejectForm(Form):
    reason = ReasonField(label="Reason for rejecting")
