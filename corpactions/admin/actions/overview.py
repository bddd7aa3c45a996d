"""An action's page: where it stands, what comes next, what it will do or has done."""

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_safe

from corpactions.models import CorporateAction, Status
from corpactions.models.actions import AWAITED, RUN, UNSIGNED
from corpactions.queries.due import actions_to_visit
from corpactions.queries.fair_values import FairValues
from corpactions.queries.obstacles import still_blocked_by
from corpactions.queries.prices import needed_prices
from corpactions.queries.results import result_of
from corpactions.queries.roles import Role
from corpactions.queries.signatures import valid_signatures
from corpactions.queries.successors import awaiting_first_day
from corpactions.queries.timeline import timeline
from corpactions.screens import preview
from corpactions.screens.access import DESK, for_roles, has_role
from corpactions.screens.pages import page
from corpactions.screens.readiness import checklist_of
from products.queries import clock

USUAL_STAGES = (Status.DRAFT, Status.SUBMITTED, Status.ANNOUNCED, Status.DETERMINED, Status.APPLIED)
# How many of those stages an action had passed when it ended otherwise.
LEFT_AFTER = {Status.DISCARDED: 1, Status.WITHDRAWN: 3, Status.NOT_ADJUSTED: 4, Status.REVERSED: 5}
MEMBERS_A_PAGE = 50


@for_roles(*DESK)
@require_safe
def show(request: HttpRequest, pk: int) -> HttpResponse:
    version = _version(pk)  # first, as the worker may move the action while the page is put together
    action, now = get_object_or_404(CorporateAction, pk=pk), clock.now()
    proposal = action.proposal
    shown = proposal or action.pending_correction or action.revision or action.revisions.latest("number")
    shown.action = action
    is_open = action.status in (*UNSIGNED, *AWAITED)
    has_impact = proposal.purpose in preview.WITH_IMPACT if proposal else is_open
    prices = needed_prices(action) if is_open else []
    waits_for_worker = actions_to_visit(now).filter(pk=pk).exists() and (
        action.pending_correction or not any(p.lack for p in prices)
    )
    return page(
        request,
        "admin/action.html",
        f"{action.underlying}: {action.title}",
        action=action,
        revision=shown,
        stages=_stages(Status(action.status)),
        is_open=is_open,
        now=now,
        checklist=checklist_of(action),
        signatures=proposal and valid_signatures(proposal),
        terms=preview.terms_of(shown),
        changes=proposal and preview.changes_of(proposal),
        impact=has_impact and preview.impact_of(request, shown),
        correction=(proposal or action.pending_correction) and shown.correction,
        may_be_corrected=action.revision and (action.status in RUN or action.suspended),
        prices=prices,
        blocked_by=still_blocked_by(action, prices),
        fair_values=action.is_settlement and (is_open or action.determination_id) and FairValues(action),
        may_price=has_role(request, Role.SUPERVISION, Role.OFFICER),
        first_days=_first_days(action),
        circulars=action.circulars.select_related("revision").only(
            "action", "number", "date", "revision__purpose"
        ),
        notices=action.messages.order_by("id").values("id", "published_at", "documents__en__subject"),
        timeline=timeline(action),
        version=version if (waits_for_worker and not proposal) or version != _version(pk) else None,
        **_result_context(request, action),
    )


@for_roles(*DESK)
@require_safe
def has_moved(request: HttpRequest, pk: int) -> HttpResponse:
    """Polled while the worker is expected. The header has htmx reload the page."""
    moved = request.GET.get("version") != str(_version(pk))
    return HttpResponse(status=204, headers={"HX-Refresh": "true"} if moved else {})


def _result_context(request: HttpRequest, action: CorporateAction) -> dict[str, Any]:
    if not (determination := action.determination):
        return {}
    result = result_of(action)
    corrected = result.corrected_open_interest() if result else {}
    outcomes = [
        product | {"open_interest_now": corrected.get(product["code"], product["open_interest"])}
        for product in determination.products
    ]
    context = {"determination": determination, "outcomes": outcomes, "result": result}
    if result:
        cash = result.cash()
        cash_page = Paginator(cash.members, MEMBERS_A_PAGE).get_page(request.GET.get("page"))
        context |= {"cash": cash, "cash_page": cash_page}
    return context


def _version(pk: int) -> int:
    return int(CorporateAction.history.filter(id=pk).count())


def _stages(status: Status) -> list[tuple[str, str]]:
    """The progress bar: each stage, and whether it is done, the present one, or still to come."""
    stages = [*USUAL_STAGES[: LEFT_AFTER[status]], status] if status in LEFT_AFTER else list(USUAL_STAGES)
    here = stages.index(status)
    return [
        (step.label, "done" if at < here else "here" if at == here else "") for at, step in enumerate(stages)
    ]


def _first_days(action: CorporateAction) -> list[dict[str, Any]]:
    announced = dict(action.wind_downs.values_list("successor_code", "first_date"))
    return [{"code": code, "date": announced.get(code)} for code in awaiting_first_day(action)]
