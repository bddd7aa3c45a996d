"""The page on which a settlement's values are proposed, entered and confirmed, and its steps."""

from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST, require_safe

from corpactions.models import CorporateAction, ValuationResult
from corpactions.models.actions import AWAITED, UNSIGNED
from corpactions.queries.fair_values import FairValues
from corpactions.queries.roles import Role
from corpactions.queries.worksheet import Line, Worksheet
from corpactions.screens.access import DESK, for_roles, has_role, service_kwargs, user_of
from corpactions.screens.charts.smile import smile_chart
from corpactions.screens.forms import DayField, FigureField, Form, ReasonField
from corpactions.screens.pages import attempt, csv_file, done, form_page, page, posted
from corpactions.services import fair_values, valuing
from corpactions.services.corrections import proposing
from products.errors import Refusal
from products.figures import plain
from products.queries import clock

PAGE = "admin:corpactions_corporateaction_fair_values"
LINES_A_PAGE = 100
SPARE_DIVIDENDS = 4
ATTENTION = "attention"


class ModelForm(Form):
    public_date = DayField(
        label="Became public on", help_text="Volatilities come from the ten exchange days before."
    )
    rate = FigureField(label="Interest rate, % a year", help_text="Compounded continuously.")

    def __init__(self, data: Any, state: FairValues) -> None:
        super().__init__(data)
        terms, last = state.action.announcement, state.action.valuations.order_by("id").last()
        self.fields["public_date"].initial = last.public_date if last else terms.public_date
        self.fields["rate"].initial = plain(last.rate * 100) if last else None
        known = last.dividends if last else []
        self.rows = range(len(known) + SPARE_DIVIDENDS)
        for row in self.rows:
            dividend = known[row] if row < len(known) else {}
            self.fields[f"dividends[{row}].date"] = DayField(
                label=f"Dividend {row + 1}: ex date", required=False, initial=dividend.get("date")
            )
            self.fields[f"dividends[{row}].amount"] = FigureField(
                label=f"Dividend {row + 1}: {terms.currency} a share",
                required=False,
                initial=dividend.get("amount"),
            )

    def dividend_fields(self) -> list[Any]:
        return [field for field in self if field.name.startswith("dividends")]

    def clean(self) -> dict[str, Any]:
        typed, dividends = self.cleaned_data, []
        for row in self.rows if not self.errors else ():
            dividend = {name: typed[f"dividends[{row}].{name}"] for name in ("date", "amount")}
            if all(dividend.values()):
                dividends.append(dividend)
            elif any(value is not None for value in dividend.values()):
                raise forms.ValidationError(f"Dividend {row + 1} needs a date, and an amount above zero.")
        return {"public_date": typed.get("public_date"), "rate": typed.get("rate"), "dividends": dividends}


class ValuesForm(Form):
    """Only what a person has changed is entered, so a page that was open for long undoes nobody's work."""

    reason = ReasonField(label="Where the values come from", widget=forms.TextInput)

    def __init__(self, data: Any, lines: Sequence[Line]) -> None:
        super().__init__(data)
        self.lines = lines
        for line in lines:
            shown = "" if line.value is None else plain(line.value, 2)
            field = FigureField(required=False, initial=shown, show_hidden_initial=True)
            field.widget.attrs |= {
                "aria-label": f"Fair value of {line.product.code} {line.series}",
                "size": 8,
            }
            self.fields[f"value_{line.series.id}"] = field

    def rows(self) -> list[tuple[Line, Any]]:
        return [(line, self[f"value_{line.series.id}"]) for line in self.lines]

    def values(self) -> dict[int, Decimal]:
        return {
            int(name.removeprefix("value_")): value
            for name in self.changed_data
            if name != "reason" and (value := self.cleaned_data[name]) is not None
        }


class PriceForm(Form):
    share_price = FigureField()


class CorrectionForm(Form):
    reason = ReasonField(help_text="It goes into the circular, so name no member.")


@for_roles(*DESK)
def show(request: HttpRequest, pk: int) -> HttpResponseBase:
    sheet = _worksheet(pk)
    state, groups = sheet.state, _groups(sheet.lines)
    chosen = request.GET.get("show", "")
    chosen = chosen if chosen in groups else next(iter(groups), "")
    lines = groups.get(chosen, [])
    listed = Paginator(lines, LINES_A_PAGE).get_page(request.GET.get("page"))
    may_edit = state.is_open and has_role(request, Role.SUPERVISION)
    data = posted(request) if may_edit else None
    sent = [line for line in sheet.lines if data and f"value_{line.series.id}" in data]
    form = ValuesForm(data, sent or list(listed))
    if form.is_valid():
        try:
            fair_values.enter_values(
                **service_kwargs(request),
                action_id=pk,
                values=form.values(),
                reason=form.cleaned_data["reason"],
            )
            return done(request, "Entered. A second person must confirm the table.", request.get_full_path())
        except Refusal as refusal:
            form.show(refusal)
    may_confirm = state.pending and state.is_open and has_role(request, Role.SUPERVISION, Role.OFFICER)
    return page(
        request,
        "admin/fair_values.html",
        f"{state.action.underlying}: Fair values",
        action=state.action,
        state=state,
        currency=state.action.announcement.currency,
        form=form,
        listed=listed,
        groups=groups,
        chosen=chosen,
        smile=chosen != ATTENTION and smile_chart(lines),
        cash=sheet.cash_by_member(),
        counts=_counts(sheet.lines),
        may_edit=may_edit,
        may_value=state.is_open or state.action.status in (*UNSIGNED, *AWAITED),
        may_confirm=may_confirm,
        why_not=may_confirm and state.why_not_confirm(user_of(request)),
    )


@for_roles(*DESK)
@require_safe
def as_csv(request: HttpRequest, pk: int) -> HttpResponseBase:
    """Exports the values in the columns of `load fair_values`, so that they can be edited and loaded."""
    sheet = _worksheet(pk)
    header = ["date", "product", "expiry", "call_put", "strike", "version", "series_id", "price"]
    header += ["open_interest", "last_price", "intrinsic_value", "volatility", "model_value"]

    def row(line: Line) -> list[object]:
        series, model = line.series, line.proposed
        return [
            *(sheet.state.basis.date, line.product.code, series.expiry, series.call_put, series.terms.strike),
            *(series.terms.version, series.id, line.best_value, max(series.long, series.short)),
            *(series.terms.price, line.intrinsic, model and model.volatility, model and model.value),
        ]

    lines = (line for line in sheet.lines if line.is_held or line.best_value is not None)
    return csv_file(f"fair-values-{pk}", header, map(row, lines))


@for_roles(Role.SUPERVISION)
def run_model(request: HttpRequest, pk: int) -> HttpResponseBase:
    state = _state(pk)

    def perform(public_date: date, rate: Decimal, dividends: list[dict[str, object]]) -> HttpResponse:
        valuing.request_valuation(
            **service_kwargs(request),
            action_id=pk,
            public_date=public_date,
            rate=rate.scaleb(-2),
            dividends=dividends,
        )
        return done(request, "The series are being valued.", PAGE, pk)

    form = ModelForm(posted(request), state)
    return form_page(request, form, perform, "Run the model", "admin/valuation.html", action=state.action)


@for_roles(*DESK)
@require_safe
def is_valued(request: HttpRequest, pk: int) -> HttpResponse:
    """Polled while the worker runs the model. The header has htmx reload the page."""
    is_done = ValuationResult.objects.filter(valuation=pk).exists()
    return HttpResponse(status=204, headers={"HX-Refresh": "true"} if is_done else {})


@for_roles(Role.SUPERVISION)
@require_POST
def accept(request: HttpRequest, pk: int) -> HttpResponse:
    success = "Accepted. A second person must confirm the table."
    return _button(request, pk, fair_values.accept_proposal, "valuation_id", success)


@for_roles(Role.SUPERVISION, Role.OFFICER)
@require_POST
def confirm(request: HttpRequest, pk: int) -> HttpResponse:
    return _button(request, pk, fair_values.confirm_table, "table_id", "Confirmed.")


@for_roles(Role.SUPERVISION)
def reopen(request: HttpRequest, pk: int) -> HttpResponseBase:
    state, form = _state(pk), PriceForm(posted(request))
    terms = state.action.announcement
    form.fields["share_price"].label = f"{terms.event.terms()[0].label.en}, in {terms.currency}"
    form.fields["share_price"].initial = plain(state.basis.share_price, 2)

    def perform(share_price: Decimal) -> HttpResponse:
        fair_values.begin_revaluation(**service_kwargs(request), action_id=pk, share_price=share_price)
        return done(request, "Enter the new values, and have them confirmed.", PAGE, pk)

    intro = (
        "Give the raised price, or keep the present one to put single values right. "
        "No cash moves until two officers have signed the correction."
    )
    return form_page(request, form, perform, "Value anew", button="Begin", intro=intro, action=state.action)


@for_roles(Role.SUPERVISION)
def propose(request: HttpRequest, pk: int) -> HttpResponseBase:
    def perform(reason: str) -> HttpResponse:
        proposing.propose_new_values(**service_kwargs(request), action_id=pk, reason=reason)
        saved = "Saved. Check each member's difference below, then submit it."
        return done(request, saved, "admin:corpactions_corporateaction_change", pk)

    intro = "Nothing is paid until two officers have signed. The next page shows each member's difference."
    form, action = CorrectionForm(posted(request)), _state(pk).action
    return form_page(
        request, form, perform, "Settle at the new values", button="Propose", intro=intro, action=action
    )


def _state(pk: int) -> FairValues:
    return FairValues(get_object_or_404(CorporateAction.objects.settlements(), pk=pk))


def _worksheet(pk: int) -> Worksheet:
    return Worksheet(_state(pk), clock.business_date(clock.now()))


def _groups(lines: Sequence[Line]) -> dict[str, list[Line]]:
    """The lines of each product and expiry, and last those that need a person."""
    groups: dict[str, list[Line]] = {}
    for line in lines:
        name = f"{line.product.code} {line.series.expiry}" if line.product.is_option else line.product.code
        groups.setdefault(name, []).append(line)
    troubled = [line for line in lines if line.needs_attention]
    return groups | ({ATTENTION: troubled} if troubled else {})


def _counts(lines: Sequence[Line]) -> dict[str, int]:
    modelled = [line for line in lines if line.proposed and line.proposed.value is not None]
    return {
        "series": len(lines),
        "entered": sum(line.value is not None for line in lines),
        "missing": sum(line.is_held and line.value is None for line in lines),
        "doubtful": sum(line.is_held and bool(line.doubt) for line in lines),
        "modelled": len(modelled),
        "to_accept": sum(line.proposed.value != line.value for line in modelled if line.proposed),
    }


def _button(
    request: HttpRequest, pk: int, service: Callable[..., object], seen: str, success: str
) -> HttpResponse:
    """`seen` names the hidden field with the id of what the page showed."""
    _state(pk)
    shown = request.POST.get(seen, "")
    id_ = int(shown) if shown.isdecimal() and len(shown) < 19 else 0  # which the service refuses as stale
    attempt(request, lambda: service(**service_kwargs(request), action_id=pk, **{seen: id_}), success)
    return redirect(PAGE, pk)
