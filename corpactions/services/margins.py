"""The ex day's variation margin of adjusted futures. It is booked once that day's price is there."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import Exists, Min, OuterRef, QuerySet, Sum

from corpactions.calc.series import variation_margin
from corpactions.models import (
    Adjustment,
    CashFlow,
    CashKind,
    CorporateAction,
    EventKind,
    PositionAdjustment,
    SeriesAdjustment,
)
from corpactions.services.publishing import publish_event
from products import calendars
from products.currencies import paying_currency
from products.models import SettlementPrice
from products.services.audit import Operation

LONGEST_CLOSURE = timedelta(days=7)


def book_loaded_margins(op: Operation) -> None:
    """For the adjustments whose ex day's prices this operation has loaded or corrected."""
    loaded = SettlementPrice.history.filter(
        operation=op.id,
        series=OuterRef("series"),
        date__gte=OuterRef("adjustment__effective_date"),
        date__lte=OuterRef("adjustment__effective_date") + LONGEST_CLOSURE,
    )
    priced = SeriesAdjustment.objects.filter(Exists(loaded), new_strike=None)
    for run in Adjustment.objects.filter(pk__in=priced.values("adjustment")).order_by("id"):
        waiting = CorporateAction.objects.awaited().filter(underlying=run.action.underlying_id)
        if not waiting.filter(ex_date=run.effective_date).exists():
            book_margins(op, run)


def book_margins(op: Operation, run: Adjustment) -> None:
    """Books what is owed less what has been booked, so a corrected price gives a further row."""
    same_day = SeriesAdjustment.objects.filter(adjustment__effective_date=run.effective_date)
    overtaken = same_day.filter(series=OuterRef("series"), id__gt=OuterRef("id"))
    futures = run.series.filter(~Exists(overtaken), new_strike=None, new_price__isnull=False)
    prices = _ex_day_prices(futures, run.effective_date)
    if not prices:
        return
    booked = CashFlow.objects.filter(
        kind=CashKind.VARIATION_MARGIN, change__in=same_day.filter(series__in=prices)
    )
    sums = booked.values_list("change__series", "account").annotate(Sum("amount"))
    changes = futures.filter(series__in=prices).select_related("series__product").in_bulk()
    flows = list(_flows(run, changes, prices, {(series, account): total for series, account, total in sums}))
    if CashFlow.objects.bulk_create(flows, batch_size=5000):
        codes = sorted({flow.change.series.product.code for flow in flows})
        publish_event(op, EventKind.MARGIN_BOOKED, run.action, codes)


def _ex_day_prices(futures: QuerySet[SeriesAdjustment], ex_date: date) -> dict[int, Decimal]:
    """Where the exchange is closed on the ex date, its next trading day counts."""
    prices = SettlementPrice.objects.filter(series__in=futures.values("series"), date__gte=ex_date)
    first = prices.aggregate(first=Min("date"))["first"]
    if first not in (None, ex_date):
        is_holiday = not calendars.is_trading_day(ex_date)
        first = calendars.next_trading_day(ex_date) if is_holiday else None
    return dict(prices.filter(date=first).values_list("series", "price")) if first else {}


def _flows(
    run: Adjustment,
    changes: dict[int, SeriesAdjustment],
    prices: dict[int, Decimal],
    booked: dict[tuple[int, int], Decimal],
) -> Iterator[CashFlow]:
    carried = PositionAdjustment.objects.filter(operation=run.operation, change__in=changes).order_by("id")
    for change_id, account, long, short in carried.values_list("change", "account", "long", "short"):
        change, net = changes[change_id], long - short
        price, currency = prices[change.series_id], change.series.product.currency
        owed = variation_margin(
            settlement=price,
            adjusted=change.new_price or Decimal(0),
            size=change.new_size,
            net=net,
            currency=currency,
            rulebook=run.determination.recorded_rulebook,
        )
        before = booked.get((change.series_id, account))
        if net and owed != before:
            yield CashFlow(
                change=change,
                account_id=account,
                kind=CashKind.VARIATION_MARGIN,
                net=net,
                amount=owed - (before or 0),
                currency=paying_currency(currency),
                settlement_price=price,
            )
