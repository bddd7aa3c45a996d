"""The terms of an action as a form. The fields of each kind come from its declaration."""

import re
from collections.abc import Callable, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms

from corpactions.calc.events import KINDS, Event, Term, Unit
from corpactions.notices.limits import MAX_BYTES
from corpactions.screens.forms import CodesField, DayField, FigureField, Form, ReasonField

TERMS = {term.name: term for kind in KINDS.values() for term in kind.terms()}
SUCCESSOR = {
    "replaces": (forms.CharField, "Replaces"),
    "code": (forms.CharField, "New code"),
    "contract_size": (FigureField, "Size, shares"),
    "isin": (forms.CharField, "Product ISIN"),
    "trading_from": (DayField, "First day"),
}
PER_PRODUCT = {
    "standard_sizes": (FigureField, "Standard size of {}, shares"),
    "new_codes": (forms.CharField, "Code of {} from the ex date"),
}
TICKED = ("products", "excluded_products", "wind_down")
MAX_SUCCESSORS = 50
READ_IN = ("circular", "date", "signed_by")


def kinds_where(fits: Callable[[type[Event]], object]) -> list[str]:
    return [name for name, kind in KINDS.items() if fits(kind)]


SETTLEMENTS = kinds_where(lambda kind: kind.settles)
CONTINUING = kinds_where(lambda kind: not kind.settles)
RENAMING = [kind for kind in CONTINUING if kind not in ("rights_issue", "size_conversion")]
SPIN_OFFS = ["distribution", "spin_off_basket"]
# The kinds for which a field shows, besides any that require it. A field that is not named shows for all.
SHOWN_FOR = {
    **{name: [k for k, kind in KINDS.items() if name in (t.name for t in kind.terms())] for name in TERMS},
    **dict.fromkeys(("conditional", "public_date"), SETTLEMENTS),
    **dict.fromkeys(("new_isin", "new_name"), RENAMING),
    **dict.fromkeys(("distributed_isin", "distributed_name"), SPIN_OFFS),
    "wind_down": CONTINUING,
    "subscription_from": ["rights_issue"],
    "dividend_entitlement": ["rights_issue", "bonus_issue"],
}


def optional_text(label: str | None = None, help_text: str = "", **options: Any) -> forms.CharField:
    return forms.CharField(label=label, help_text=help_text, required=False, **options)


def _kinds_showing(name: str) -> list[str] | None:
    if name not in SHOWN_FOR:
        return None
    return kinds_where(lambda kind: kind.kind in SHOWN_FOR[name] or name in kind.requires)


def _section(*names: str) -> Callable[[forms.Form], list[tuple[forms.BoundField, list[str] | None]]]:
    """A method that gives these fields, each with the kinds for which it shows."""
    return lambda form: [(form[name], _kinds_showing(name)) for name in names]


class ActionForm(Form):
    """Nothing is required here: `Announcement` says what is missing."""

    isin = optional_text("ISIN of the share")
    kind = forms.ChoiceField(
        label="Measure",
        required=False,
        choices=[("", "Choose"), *((k, e.title.en) for k, e in KINDS.items())],
    )
    ex_date = DayField(required=False)
    company = optional_text()
    currency = optional_text(help_text="Of the amounts. GBX is pence.")
    last_cum_date = DayField(label="Last cum day", required=False)
    dates_to_follow = forms.BooleanField(required=False, help_text="Leave both days empty.")
    conditional = forms.BooleanField(
        label="Conditions are still open", required=False, help_text="Leave both days empty."
    )
    public_date = DayField(label="Became public on", required=False)
    products = CodesField(label="Affected")
    excluded_products = CodesField(label="Left alone on purpose")
    wind_down = CodesField(label="Wound down, with no successor")
    other_product = optional_text("Another affected product", "The code of one that is not listed here.")
    new_isin = optional_text("New ISIN", "Of the share, its acquirer or the basket.")
    new_name = optional_text()
    distributed_isin = optional_text("ISIN of the distributed share")
    distributed_name = optional_text("Name of the distributed share")
    sequence = forms.IntegerField(
        label="Order on the day",
        required=False,
        help_text="1, 2 and so on, if the share has several actions.",
    )
    subscription_from = DayField(label="Subscription period begins", required=False)
    dividend_entitlement = optional_text()
    rule_reference = optional_text()
    authorized_by = optional_text("Authorised by")
    event_reference = optional_text()
    high_priority = forms.BooleanField(required=False)
    keeps_number = forms.BooleanField(required=False, initial=True)
    review_note = ReasonField(
        required=False, help_text="For the officers: why terms that look wrong are right."
    )
    reason = ReasonField(
        label="Reason for the amendment", required=False, help_text="It goes into the circular."
    )
    after = forms.IntegerField(required=False, widget=forms.HiddenInput)

    event_fields = _section(
        "company",
        "isin",
        "currency",
        "kind",
        "ex_date",
        "last_cum_date",
        "dates_to_follow",
        "conditional",
        "public_date",
    )
    term_fields = _section(*TERMS)
    other_share_fields = _section("new_isin", "new_name", "distributed_isin", "distributed_name")
    product_fields = _section(*TICKED, "other_product")
    circular_fields = _section(
        "subscription_from",
        "dividend_entitlement",
        "rule_reference",
        "authorized_by",
        "event_reference",
        "sequence",
    )
    kinds_that_continue = CONTINUING
    kinds_with_new_codes = kinds_where(lambda kind: "new_codes" in kind.requires)
    kinds_with_successors = kinds_where(lambda kind: kind.allows_successors)

    def __init__(
        self, data: Any, content: Mapping[str, Any], products: Mapping[str, str] | None = None, **initial: Any
    ) -> None:
        """`products` describes, by code, those to choose from. Any other that is named can be ticked too."""
        super().__init__(data, initial={**content, **initial})
        self.read_in = {name: content.get(name) for name in READ_IN}
        for name, term in TERMS.items():
            self.fields[name] = term_field(term, (content.get("terms") or {}).get(name))
        self._add_products(content, products or {})
        self._add_successors(content.get("successors") or [])
        if content.get("circular"):
            label = f"Publish as circular {content['circular']} of {content.get('date')}"
            self.fields["keeps_number"].label = label
        else:
            del self.fields["keeps_number"]

    def _add_products(self, content: Mapping[str, Any], described: Mapping[str, str]) -> None:
        named = [code for name in (*TICKED, *PER_PRODUCT) for code in content.get(name) or ()]
        named += [code for name in TICKED for code in self.fields[name].clean(self[name].data)]
        named += [
            successor["replaces"]
            for successor in content.get("successors") or ()
            if successor.get("replaces")
        ]
        sent = (re.fullmatch(rf"(?:{'|'.join(PER_PRODUCT)})\[(\w+)\]", name) for name in self.data)
        # The order of the terms is kept, so that saving them unchanged changes nothing.
        self.codes = list(dict.fromkeys([*named, *described, *(found[1] for found in sent if found)]))
        for name in TICKED:
            self.fields[name].widget.choices = [
                (code, f"{code} ({described[code]})" if code in described else code) for code in self.codes
            ]
        for code in self.codes:
            for name, (field, label) in PER_PRODUCT.items():
                value = (content.get(name) or {}).get(code)
                self.fields[f"{name}[{code}]"] = field(
                    label=label.format(code), required=False, initial=value
                )

    def _add_successors(self, successors: list[dict[str, Any]]) -> None:
        sent = sum(f"successors[{row}].code" in self.data for row in range(MAX_SUCCESSORS))
        self.rows = range(max(len(successors) + 1, sent))
        for row in self.rows:
            for name, (field, label) in SUCCESSOR.items():
                value = successors[row].get(name) if row < len(successors) else None
                self.fields[f"successors[{row}].{name}"] = field(label=label, required=False, initial=value)
            choices = [("", "–"), *((code, code) for code in self.codes)]
            self.fields[f"successors[{row}].replaces"].widget = forms.Select(choices=choices)

    def per_product_fields(self) -> list[list[forms.BoundField]]:
        return [[self[f"{name}[{code}]"] for name in PER_PRODUCT] for code in self.codes]

    def successor_fields(self) -> list[list[forms.BoundField]]:
        return [[self[f"successors[{row}].{name}"] for name in SUCCESSOR] for row in self.rows]

    def content(self) -> dict[str, Any]:
        """What was typed, as `Announcement.from_json` takes it. Terms of other kinds were not on show."""
        typed = {name: _json(value) for name, value in self.cleaned_data.items()}
        kind = KINDS.get(typed.get("kind", ""))
        successors = [
            {name: typed.get(f"successors[{row}].{name}") for name in SUCCESSOR} for row in self.rows
        ]
        own = set(self.base_fields) - {"keeps_number", "reason", "after", "other_product"}
        return {
            **{name: typed.get(name) for name in own},
            **{name: self._by_product(name, typed) for name in PER_PRODUCT},
            **(self.read_in if typed.get("keeps_number") else {}),
            "products": [*typed.get("products", ()), *filter(None, [typed.get("other_product")])],
            "terms": {t.name: typed[t.name] for t in (kind.terms() if kind else ()) if typed.get(t.name)},
            "successors": [successor for successor in successors if any(successor.values())],
        }

    def _by_product(self, name: str, typed: Mapping[str, Any]) -> dict[str, Any]:
        return {code: value for code in self.codes if (value := typed.get(f"{name}[{code}]"))}


def term_field(term: Term, initial: str | None) -> forms.Field:
    options: dict[str, Any] = {"label": term.label.en, "required": False, "initial": initial}
    if term.unit is Unit.CHOICE:
        return forms.ChoiceField(
            choices=[("", "–"), *((k, v.en) for k, v in term.choices.items())], **options
        )
    hint = "Indicative: confirmed on the last cum day." if term.confirmed else ""
    return (forms.CharField if term.unit is Unit.CURRENCY else FigureField)(help_text=hint, **options)


def _json(value: Any) -> Any:
    if isinstance(value, Decimal):
        return f"{value:f}"
    return value.isoformat() if isinstance(value, date) else value


class NoticeForm(Form):
    file = forms.FileField(
        required=False, help_text="A circular or notice as text or PDF, a SWIFT MT564, a seev.031 or JSON."
    )
    pasted = optional_text("Or paste its text", widget=forms.Textarea({"rows": 14}), strip=False)

    def clean(self) -> dict[str, Any]:
        file, pasted = self.cleaned_data.get("file"), self.cleaned_data.get("pasted", "")
        if not self.errors and bool(file) == bool(pasted.strip()):
            raise forms.ValidationError("Choose a file or paste a text, and not both.")
        if file:
            return {"name": file.name, "data": file.read(MAX_BYTES + 1)}
        return {"name": "pasted.txt", "data": pasted.encode()}
