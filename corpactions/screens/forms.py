"""Fields that read figures and dates by the rules of the file reader."""

import re
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms

from products.errors import Refusal
from products.files.dates import date_readings
from products.files.numbers import typed_decimal


class Form(forms.Form):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"label_suffix": "", **kwargs})

    def show(self, refusal: Refusal) -> None:
        for fault in refusal.faults:
            if fault.field in self.fields and not self[fault.field].is_hidden:
                self.add_error(fault.field, _sentence(fault.cause))
            else:
                self.add_error(None, str(fault) if fault.source else _sentence(str(fault)))


def _sentence(words: str) -> str:
    return words[:1].upper() + words[1:]


class FigureField(forms.CharField):
    widget = forms.TextInput({"inputmode": "decimal", "autocomplete": "off", "class": "num"})

    def clean(self, value: Any) -> Decimal | None:
        if not (text := super().clean(value)):
            return None
        try:
            # What we filled in ourselves has a decimal point, even where it reads 1.250.
            return Decimal(text) if text == self.initial else typed_decimal(text)
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None


class DayField(forms.CharField):
    widget = forms.TextInput({"placeholder": "YYYY-MM-DD", "data-day": True, "autocomplete": "off"})

    def clean(self, value: Any) -> date | None:
        if not (text := super().clean(value)):
            return None
        if len(days := sorted(set(date_readings(text).values()))) == 1:
            return days[0]
        raise forms.ValidationError(
            f"Could be {' or '.join(map(str, days))}: type the one you mean."
            if days
            else "Is not a date such as 2026-03-18 or 18.03.2026."
        )


class CodesField(forms.Field):
    """Product codes, ticked. The service says whether the book has them."""

    widget = forms.CheckboxSelectMultiple

    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, **options)

    def to_python(self, value: Any) -> list[str]:
        return re.findall(r"[^\s,;\0]+", " ".join(value or ()))


class ReasonField(forms.CharField):
    widget = forms.Textarea({"rows": 3})


def password_field(label: str = "Your password", *, new: bool = False, **options: Any) -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": "new-password" if new else "current-password"})
    return forms.CharField(label=label, strip=False, widget=widget, **options)
