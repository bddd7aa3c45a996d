"""The steps that a person takes on an action, each by way of one service."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from corpactions.admin.actions.capture import source_of
from corpactions.models import CorporateAction, Revision
from corpactions.queries.prices import needed_price
from corpactions.queries.roles import Role
from corpactions.screens.access import for_roles, has_role, service_kwargs
from corpactions.screens.forms import DayField, FigureField, Form, ReasonField
from corpactions.screens.pages import attempt, done, form_page, posted
from corpactions.screens.readiness import checklist_of
from corpactions.services import drafting, pricing, winding_down
from products.errors import Refusal

ACTION_PAGE = "admin:corpactions_corporateaction_change"


class WithdrawalForm(Form):
    reason = ReasonField(help_text="It goes into the circular.")


class ReversalForm(WithdrawalForm):
    effective_date = DayField(label="Takes effect on", help_text="At the start of that day.")


class PriceForm(Form):
    value = FigureField()
    reason = ReasonField(
        required=False, help_text="Only to replace a confirmed value, or for one far from the last known."
    )


class FirstDayForm(Form):
    first_date = DayField(label="First trading day")


@for_roles(Role.SUPERVISION)
@require_POST
def submit(request: HttpRequest, pk: int) -> HttpResponse:
    revision = get_object_or_404(Revision, pk=pk)
    attempt(
        request,
        lambda: drafting.submit(**service_kwargs(request), revision_id=pk),
        "Submitted to the officers.",
    )
    return redirect(ACTION_PAGE, revision.action_id)


@for_roles(Role.SUPERVISION, Role.OFFICER)
def discard(request: HttpRequest, pk: int) -> HttpResponseBase:
    action = get_object_or_404(Revision, pk=pk).action
    if not action.revision and not has_role(request, Role.SUPERVISION):
        raise PermissionDenied("Only market supervision discards an action that has not been announced.")
    then = "The signed terms stay in force." if action.revision else "The action goes with it."
    return _step(
        request,
        action,
        Form(posted(request)),
        lambda: drafting.discard(**service_kwargs(request), revision_id=pk),
        title="Discard the proposal",
        intro=f"{then} The discarded proposal stays in the history, but cannot be taken up again.",
        success="Discarded.",
    )


@for_roles(Role.SUPERVISION)
def withdraw(request: HttpRequest, pk: int) -> HttpResponseBase:
    return _take_back(request, pk, WithdrawalForm, drafting.propose_withdrawal, "Propose a withdrawal")


@for_roles(Role.SUPERVISION)
def reverse(request: HttpRequest, pk: int) -> HttpResponseBase:
    return _take_back(request, pk, ReversalForm, drafting.propose_reversal, "Propose a reversal")


@for_roles(Role.SUPERVISION, Role.OFFICER)
def enter_price(request: HttpRequest, pk: int, term: str) -> HttpResponseBase:
    intro = "A second person will type it again, without seeing yours."
    return _price(
        request, pk, term, pricing.enter_price, "Enter", intro, "Entered. A second person must confirm it."
    )


@for_roles(Role.SUPERVISION, Role.OFFICER)
def confirm_price(request: HttpRequest, pk: int, term: str) -> HttpResponseBase:
    intro = "Type it from your own source. It must agree with the entry, which you cannot see."
    return _price(request, pk, term, pricing.confirm_price, "Confirm", intro, "Confirmed.")


@for_roles(Role.SUPERVISION)
def first_day(request: HttpRequest, pk: int, code: str) -> HttpResponseBase:
    def announce(first_date: date) -> None:
        winding_down.announce_first_day(
            **service_kwargs(request), action_id=pk, code=code, first_date=first_date
        )

    return _step(
        request,
        get_object_or_404(CorporateAction, pk=pk),
        FirstDayForm(posted(request)),
        announce,
        title=f"Announce the first day of {code}",
        intro="Members are told at once, in a Market Supervision Message.",
        success="Announced.",
    )


def _take_back(
    request: HttpRequest, pk: int, form: type[Form], service: Callable[..., object], title: str
) -> HttpResponseBase:
    source = source_of(request)
    return _step(
        request,
        get_object_or_404(CorporateAction, pk=pk),
        form(posted(request)),
        lambda **typed: service(**service_kwargs(request), action_id=pk, source=source, **typed),
        title=title,
        intro="It takes effect once two officers have signed its circular.",
        success="Saved. Check it below, then submit it.",
        source=source,
    )


def _price(
    request: HttpRequest,
    pk: int,
    term: str,
    service: Callable[..., object],
    verb: str,
    intro: str,
    success: str,
) -> HttpResponseBase:
    action = get_object_or_404(CorporateAction, pk=pk)
    try:
        price = needed_price(action, term)
    except Refusal:
        raise Http404 from None

    def perform(value: Decimal, reason: str) -> None:
        service(**service_kwargs(request), action_id=pk, term=term, value=value, reason=reason)

    form = PriceForm(posted(request))
    form.fields["value"].label = f"{price.label} of {price.date}" + (
        price.currency and f", in {price.currency}"
    )
    title = f"{verb} the {price.name}"
    button = f"Enter the {price.noun}" if verb == "Enter" else verb
    shown: dict[str, Any] = {"intro": intro, "button": button, "checklist": checklist_of(action)}
    return _step(request, action, form, perform, title=title, success=success, **shown)


def _step(
    request: HttpRequest,
    action: CorporateAction,
    form: Form,
    service: Callable[..., object],
    *,
    title: str,
    success: str,
    button: str = "",
    **context: Any,
) -> HttpResponseBase:
    def perform(**typed: Any) -> HttpResponse:
        service(**typed)
        return done(request, success, ACTION_PAGE, action.pk)

    button = button or title.split()[0]
    return form_page(request, form, perform, title, button=button, action=action, **context)
