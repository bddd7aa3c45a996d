"""Putting right an action that has run: the choice of correction, and a form for each."""

from decimal import Decimal
from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST, require_safe

from corpactions.admin.actions.forms import term_field
from corpactions.calc.corrections import CorrectionKind
from corpactions.calc.events import KINDS, Effect, Event
from corpactions.calc.events.base import Unit
from corpactions.models import CorporateAction, Revision, Status, Upload
from corpactions.models.actions import RUN
from corpactions.queries import corrections
from corpactions.queries.prices import closing_price
from corpactions.queries.roles import Role
from corpactions.screens.access import for_roles, service_kwargs
from corpactions.screens.forms import DayField, FigureField, Form, ReasonField
from corpactions.screens.pages import attempt, done, form_page, page, posted
from corpactions.services.corrections import proposing
from corpactions.services.corrections.late_files import propose_late_file
from products.currencies import paying_currency
from products.figures import plain
from products.queries import clock

ACTION_PAGE = "admin:corpactions_corporateaction_change"
SAVED = "Saved. Check each member's difference below, then submit it."
SIGNED_FIRST = "Nothing changes until two officers have signed. The next page shows each member's difference."
IDENTITY = {
    "new_isin": "New ISIN",
    "new_name": "New name",
    "distributed_isin": "ISIN of the distributed share",
    "distributed_name": "Name of the distributed share",
}


class ReasonForm(Form):
    reason = ReasonField(help_text="It goes into the circular, so name no member.")


class RunForm(Form):
    """What a redo and a catch-up share: products, close, rates, day and reason."""

    def __init__(self, data: Any, action: CorporateAction, codes: list[str], ticked: list[str]) -> None:
        super().__init__(data)
        terms, result = action.announcement, action.determination
        close = closing_price(action, terms).value
        self.fields["products"] = _ticks(codes, ticked)
        self.fields["close"] = FigureField(
            label=f"Closing price of {terms.last_cum_date}, in {terms.currency}",
            required=False,
            initial=close and plain(close, 2),
        )
        base = paying_currency(terms.currency)
        for currency in corrections.option_currencies(codes) - {base}:
            self.fields[f"rate_{currency}"] = FigureField(
                label=f"Exchange rate of that day, in {currency} per {base}",
                required=False,
                initial=result.rates.get(currency) if result and result.rates else None,
            )
        self.fields["effective_date"] = DayField(
            label="Takes effect on",
            help_text="At the start of that day, or at once if it has begun.",
            initial=str(corrections.first_open_day(codes, clock.now())),
        )
        self.fields |= ReasonForm().fields

    def shared_values(self) -> dict[str, Any]:
        typed = self.cleaned_data
        rates = {name[5:]: rate for name, rate in typed.items() if name.startswith("rate_") and rate}
        return {"rates": rates, **{name: typed[name] for name in ("close", "effective_date", "reason")}}


class RedoForm(RunForm):
    def __init__(self, data: Any, action: CorporateAction, kind: type[Event]) -> None:
        terms = action.announcement
        left_alone = corrections.products_left_alone(action).values_list("code", flat=True)
        super().__init__(data, action, sorted({*terms.products, *left_alone}), list(terms.products))
        self.kind = kind
        used = action.determination.terms if action.determination else terms.event.to_json()
        own: dict[str, forms.Field] = {t.name: term_field(t, used.get(t.name)) for t in kind.terms()}
        unless = ", unless the cash has its own currency" * ("cash_currency" in own)
        for term in kind.terms():  # nothing here is indicative, so the usual hint goes
            own[term.name].help_text = f"In {terms.currency}{unless}." if term.unit is Unit.MONEY else ""
        for name, label in IDENTITY.items():
            is_new = name.startswith("new_") and kind.effect is not Effect.STAYS
            if getattr(terms, name) or name in kind.requires or is_new:
                own[name] = forms.CharField(label=label, required=False, initial=getattr(terms, name))
        self.fields = own | self.fields

    def changes(self) -> dict[str, Any]:
        typed = {name: f"{v:f}" if isinstance(v, Decimal) else v for name, v in self.cleaned_data.items()}
        return {
            "kind": self.kind.kind,
            "terms": {term.name: typed[term.name] for term in self.kind.terms() if typed[term.name]},
            **{name: typed[name] for name in ("products", *IDENTITY) if name in typed},
        }


def _ticks(codes: list[str], ticked: list[str]) -> forms.Field:
    choices = [(code, code) for code in codes]
    return forms.MultipleChoiceField(choices=choices, initial=ticked, widget=forms.CheckboxSelectMultiple)


@for_roles(Role.SUPERVISION)
@require_safe
def choose(request: HttpRequest, pk: int) -> HttpResponse:
    action = get_object_or_404(CorporateAction.objects.public(), pk=pk)
    is_in_force = action.status != Status.REVERSED and action.determination and action.determination.r_factor
    return page(
        request,
        "admin/corrections.html",
        "Put it right",
        action=action,
        has_run=action.status in RUN,
        left_alone=corrections.products_left_alone(action) if is_in_force else [],
        decisions={kind.value: codes for kind, codes in corrections.decisions_open(action).items()},
    )


@for_roles(Role.SUPERVISION)
def redo(request: HttpRequest, pk: int) -> HttpResponseBase:
    action = get_object_or_404(CorporateAction.objects.public(), pk=pk)
    if not (kind := KINDS.get(request.GET.get("kind", action.kind))):
        raise Http404
    form = RedoForm(posted(request), action, kind)

    def perform(**typed: Any) -> HttpResponse:
        proposing.propose_redo(
            **service_kwargs(request), action_id=pk, changes=form.changes(), **form.shared_values()
        )
        return done(request, SAVED, ACTION_PAGE, pk)

    kinds = [(name, event.title.en) for name, event in KINDS.items()]
    context = {
        "action": action,
        "kinds": kinds,
        "kind": kind.kind,
        "intro": SIGNED_FIRST,
        "button": "Preview",
    }
    return form_page(request, form, perform, "Redo the adjustment", "admin/redo.html", **context)


@for_roles(Role.SUPERVISION)
def catch_up(request: HttpRequest, pk: int) -> HttpResponseBase:
    action = get_object_or_404(CorporateAction.objects.public(), pk=pk)
    codes = list(corrections.products_left_alone(action).values_list("code", flat=True))
    form = RunForm(posted(request), action, codes, action.missed_products)

    def perform(products: list[str], **typed: Any) -> HttpResponse:
        proposing.propose_catch_up(
            **service_kwargs(request), action_id=pk, products=products, **form.shared_values()
        )
        return done(request, SAVED, ACTION_PAGE, pk)

    return form_page(
        request, form, perform, "Catch up a product", action=action, intro=SIGNED_FIRST, button="Preview"
    )


@for_roles(Role.SUPERVISION)
def decide(request: HttpRequest, pk: int, kind: str) -> HttpResponseBase:
    action = get_object_or_404(CorporateAction.objects.public(), pk=pk)
    if kind not in list(CorrectionKind):
        raise Http404
    chosen, form = CorrectionKind(kind), ReasonForm(posted(request))
    if chosen is CorrectionKind.LIFT_HALT:
        codes = corrections.decisions_open(action).get(chosen, [])
        form.fields = {"products": _ticks(codes, codes), **form.fields}

    def perform(**typed: Any) -> HttpResponse:
        proposing.propose_decision(**service_kwargs(request), action_id=pk, kind=chosen, **typed)
        return done(request, "Saved. Check it below, then submit it.", ACTION_PAGE, pk)

    intro = "Nothing changes until two officers have signed."
    return form_page(
        request, form, perform, f"Propose to {chosen.what}", action=action, intro=intro, button="Propose"
    )


@for_roles(Role.SUPERVISION)
def late_file(request: HttpRequest, pk: int) -> HttpResponseBase:
    upload = get_object_or_404(Upload, pk=pk)

    def perform(reason: str) -> HttpResponse:
        action = propose_late_file(**service_kwargs(request), upload_id=pk, reason=reason)
        return done(request, SAVED, ACTION_PAGE, action.pk)

    title = f"Propose {upload.name} as a correction"
    return form_page(
        request, ReasonForm(posted(request)), perform, title, intro=SIGNED_FIRST, button="Preview"
    )


@for_roles(Role.SUPERVISION)
@require_POST
def renew(request: HttpRequest, pk: int) -> HttpResponse:
    revision = get_object_or_404(Revision, pk=pk)
    attempt(request, lambda: proposing.renew(**service_kwargs(request), revision_id=pk), SAVED)
    return redirect(ACTION_PAGE, revision.action_id)
