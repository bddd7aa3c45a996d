"""The terms of an action as a form. The fields of each kind come from its declaration."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms

from corpactions.calc.events import KINDS, Term, Unit
from corpactions.notices.limits import MOST_BYTES
from corpactions.screens.forms import CodesField, DayField, FigureField, Form, ReasonField
from products.errors import Refusal
from products.figures import exact

TERMS = {term.name: term for kind in KINDS.values() for term in kind.terms()}
SUCCESSOR = {
    "replaces": (forms.CharField, "Replaces"),
    "code": (forms.CharField, "New code"),
    "contract_size": (FigureField, "Size, shares"),
    "isin": (forms.CharField, "Product ISIN"),
    "trading_from": (DayField, "First day"),
}
MOST_SUCCESSORS = 50
READ_IN = ("circular", "date", "signed_by")


def text(label: str | None = None, help_text: str = "", **options: Any) -> forms.CharField:
    return forms.CharField(label=label, help_text=help_text, required=False, **options)


class ActionForm(Form):
    """Nothing is required here: `Announcement` says what is missing."""

    isin = text("ISIN of the share", widget=forms.TextInput({"list": "shares", "autocomplete": "off"}))
    kind = forms.ChoiceField(
        label="Measure",
        required=False,
        choices=[("", "Choose"), *((k, e.title.en) for k, e in KINDS.items())],
    )
    ex_date = DayField(required=False)
    company = text()
    currency = text(help_text="Of the amounts. GBX is pence.")
    last_cum_date = DayField(label="Last cum day", required=False)
    products = CodesField(required=False, help_text="Codes, with commas between.")
    excluded_products = CodesField(
        label="To be left alone", required=False, help_text="Products that are not adjusted, on purpose."
    )
    wind_down = CodesField(label="To be wound down", required=False, help_text="With no successor.")
    standard_sizes = text("New standard sizes", "Such as ABC=400; ABCF=400.")
    new_isin = text("New ISIN", "Of the share, its acquirer or the basket.")
    new_name = text()
    distributed_isin = text("ISIN of the distributed share")
    distributed_name = text("Name of the distributed share")
    sequence = forms.IntegerField(
        label="Place in the day", required=False, help_text="Where the share has several actions that day."
    )
    subscription_from = DayField(label="Subscription period begins", required=False)
    dividend_entitlement = text()
    rule_reference = text()
    authorized_by = text("Authorised by")
    event_reference = text()
    high_priority = forms.BooleanField(required=False)
    keeps_number = forms.BooleanField(required=False, initial=True)
    review_note = ReasonField(
        required=False, help_text="For the officers: why terms that look wrong are right."
    )
    reason = ReasonField(
        label="Reason for the amendment", required=False, help_text="It goes into the circular."
    )
    after = forms.IntegerField(required=False, widget=forms.HiddenInput)

    def __init__(self, data: Any, content: Mapping[str, Any], **initial: Any) -> None:
        super().__init__(data, initial={**content, **initial})
        self.read_in = {name: content.get(name) for name in READ_IN}
        sizes = content.get("standard_sizes") or {}
        self.initial["standard_sizes"] = "; ".join(f"{code}={size}" for code, size in sizes.items())
        for name, term in TERMS.items():
            self.fields[name] = _term_field(term, (content.get("terms") or {}).get(name))
        successors = content.get("successors") or []
        sent = sum(f"successors[{row}].code" in (data or ()) for row in range(MOST_SUCCESSORS))
        self.rows = range(max(len(successors) + 1, sent))
        for row in self.rows:
            for name, (field, label) in SUCCESSOR.items():
                value = successors[row].get(name) if row < len(successors) else None
                self.fields[f"successors[{row}].{name}"] = field(label=label, required=False, initial=value)
        if content.get("circular"):
            self.fields[
                "keeps_number"
            ].label = f"Publish as circular {content['circular']} of {content.get('date')}"
        else:
            del self.fields["keeps_number"]

    def term_fields(self) -> list[tuple[Any, str]]:
        """Each with the kinds that it belongs to."""
        return [
            (self[name], " ".join(k for k, kind in KINDS.items() if name in [t.name for t in kind.terms()]))
            for name in TERMS
        ]

    def successor_fields(self) -> list[list[Any]]:
        return [[self[f"successors[{row}].{name}"] for name in SUCCESSOR] for row in self.rows]

    def clean_standard_sizes(self) -> dict[str, Decimal]:
        pairs = [
            pair.partition("=") for pair in self.cleaned_data["standard_sizes"].split(";") if pair.strip()
        ]
        try:
            return {code.strip(): exact(size) for code, _, size in pairs}
        except Refusal as refusal:
            raise forms.ValidationError(f"Write CODE=SIZE; CODE=SIZE. {refusal}") from None

    def content(self) -> dict[str, Any]:
        """What was typed, as `Announcement.from_json` takes it. Terms of other kinds were not on show."""
        typed = {name: _json(value) for name, value in self.cleaned_data.items()}
        kind = KINDS.get(typed.get("kind", ""))
        successors = [
            {name: typed.get(f"successors[{row}].{name}") for name in SUCCESSOR} for row in self.rows
        ]
        own = set(self.base_fields) - {"keeps_number", "reason", "after"}
        return {
            **{name: typed.get(name) for name in own},
            **(self.read_in if typed.get("keeps_number") else {}),
            "terms": {t.name: typed[t.name] for t in (kind.terms() if kind else ()) if typed.get(t.name)},
            "successors": [successor for successor in successors if any(successor.values())],
        }


def _term_field(term: Term, initial: str | None) -> forms.Field:
    options: dict[str, Any] = {"label": term.label.en, "required": False, "initial": initial}
    if term.unit is Unit.CHOICE:
        return forms.ChoiceField(
            choices=[("", "–"), *((k, v.en) for k, v in term.choices.items())], **options
        )
    hint = "Indicative: confirmed on the last cum day." if term.confirmed else ""
    return (forms.CharField if term.unit is Unit.CURRENCY else FigureField)(help_text=hint, **options)


def _json(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _json(item) for name, item in value.items()}
    if isinstance(value, Decimal):
        return f"{value:f}"
    return value.isoformat() if isinstance(value, date) else value


class NoticeForm(Form):
    file = forms.FileField(
        required=False, help_text="A circular or notice as text or PDF, a SWIFT MT564, a seev.031 or JSON."
    )
    pasted = text("Or paste its text", widget=forms.Textarea({"rows": 14}), strip=False)

    def clean(self) -> dict[str, Any]:
        file, pasted = self.cleaned_data.get("file"), self.cleaned_data.get("pasted", "")
        if not self.errors and bool(file) == bool(pasted.strip()):
            raise forms.ValidationError("Choose a file or paste a text, and not both.")
        if file:
            return {"name": file.name, "data": file.read(MOST_BYTES + 1)}
        return {"name": "pasted.txt", "data": pasted.encode()}
