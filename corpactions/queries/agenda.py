"""What needs a person today."""

from datetime import datetime
from typing import Any

from django.contrib.auth.models import User
from django.db.models import Count, Exists, F, OuterRef, Q, QuerySet, Sum
from django.db.models.functions import Coalesce, Greatest

from corpactions.models import (
    CorporateAction,
    FairValueTable,
    PriceEntry,
    Signature,
    Stage,
    Status,
    WaiverRequest,
    WindDown,
)
from corpactions.models.actions import AWAITED, UNSIGNED
from corpactions.queries.due import overdue_actions
from corpactions.queries.fair_values import FairValues
from corpactions.queries.prices import NeededPrice, needed_prices
from corpactions.queries.signatures import awaiting_signatures, had_a_hand_in
from products.models import Position
from products.queries.clock import business_date


def _shown(actions: QuerySet[CorporateAction]) -> QuerySet[CorporateAction]:
    related = ("underlying", "revision", "proposal__rejection", "proposal__submission")
    return actions.select_related(*related).order_by("ex_date", "sequence", "id")


def blocked_or_overdue(now: datetime) -> QuerySet[CorporateAction]:
    return _shown(overdue_actions(now) | CorporateAction.objects.filter(blocked_at__isnull=False))


def open_prices(now: datetime) -> list[NeededPrice]:
    return _lacking_prices(CorporateAction.objects.all(), now)


def prices_to_confirm(now: datetime) -> list[NeededPrice]:
    entered = PriceEntry.objects.filter(
        underlying=OuterRef("underlying"), date=OuterRef("last_cum_date"), confirmations=None
    )
    prices = _lacking_prices(CorporateAction.objects.filter(Exists(entered)), now)
    return [price for price in prices if price.pending]


def _lacking_prices(actions: QuerySet[CorporateAction], now: datetime) -> list[NeededPrice]:
    actions = actions.filter(status__in=[Status.SUBMITTED, *AWAITED], last_cum_date__lte=business_date(now))
    prices = (price for action in _shown(actions) for price in needed_prices(action))
    return [price for price in prices if price.lack and price.known_from <= now]


def values_to_give() -> list[FairValues]:
    """The fair values of signed, dated settlements that are still to be entered or confirmed."""
    actions = _shown(CorporateAction.objects.awaited().settlements().exclude(ex_date=None))
    return [values for values in map(FairValues, actions) if values.pending or not values.confirmed]


def values_to_confirm() -> list[FairValues]:
    entered = FairValueTable.objects.filter(action=OuterRef("pk"), confirmation=None)
    actions = CorporateAction.objects.awaited().filter(Exists(entered)).exclude(ex_date=None)
    return [values for values in map(FairValues, _shown(actions)) if values.pending]


def to_sign() -> QuerySet[CorporateAction]:
    """The actions that wait for signatures, by the day on which they take effect and then by priority."""
    return (
        _shown(awaiting_signatures())
        .annotate(signed=Count("proposal__signatures"), due=Coalesce("proposal__effective_date", "ex_date"))
        .order_by("due", F("proposal__content__high_priority").desc(), "id")
    )


def to_sign_by(officer: User) -> QuerySet[CorporateAction]:
    """The same, with `signed_by_me` and `written_by_me`. Either means that this officer cannot sign."""
    return to_sign().annotate(
        signed_by_me=Exists(Signature.objects.filter(revision=OuterRef("proposal"), officer=officer)),
        written_by_me=Exists(had_a_hand_in(officer).filter(action=OuterRef("pk"))),
    )


def to_finish() -> QuerySet[CorporateAction]:
    """Proposals that are with market supervision: not yet submitted, or rejected."""
    back_with_us = Q(proposal__submission=None) | Q(proposal__rejection__isnull=False)
    return _shown(CorporateAction.objects.filter(back_with_us, proposal__isnull=False))


def holding_up() -> QuerySet[CorporateAction]:
    """Signed actions with a proposal that was never submitted, and so is not among those to sign."""
    waiting = CorporateAction.objects.awaited().filter(proposal__isnull=False, proposal__submission=None)
    return _shown(waiting).select_related("proposal__author")


def waivers_to_confirm() -> QuerySet[WaiverRequest]:
    """Each doubt's latest request. Whether the doubt still stands is looked at when it is opened."""
    later = WaiverRequest.objects.filter(
        action=OuterRef("action"), key=OuterRef("key"), id__gt=OuterRef("id")
    )
    requests = WaiverRequest.objects.filter(~Exists(later), waiver=None, action__status__in=AWAITED)
    return requests.select_related("action__underlying", "requested_by").order_by("action__ex_date", "id")


def coming(now: datetime) -> QuerySet[CorporateAction]:
    """The open actions from today on. Those whose ex date is still to be announced come last."""
    ahead = Q(ex_date__gte=business_date(now)) | Q(ex_date=None)
    return _shown(CorporateAction.objects.filter(ahead, status__in=[*UNSIGNED, *AWAITED]))


def winding_down(now: datetime) -> list[tuple[WindDown, int]]:
    """Each contract on its way out, with its open interest."""
    wind_downs = list(
        WindDown.objects.filter(stage__in=[Stage.RUNNING, Stage.HALTED])
        .select_related("product__underlying", "successor")
        .order_by("product__code")
    )
    held: Any = Position.objects.latest_known().filter(
        series__product__in=[wind_down.product_id for wind_down in wind_downs],
        series__expiry__gte=business_date(now),
    )
    interest = dict(held.values_list("series__product").annotate(open=Greatest(Sum("long"), Sum("short"))))
    return [(wind_down, interest.get(wind_down.product_id, 0)) for wind_down in wind_downs]


in_trouble = blocked_or_overdue  # its name in release 1.0
