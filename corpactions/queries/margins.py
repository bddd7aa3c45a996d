"""The futures whose ex-day price is in, and so have a variation margin."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Exists, Max, Min, OuterRef, QuerySet

from corpactions.models import Adjustment, CashFlow, CashKind, SeriesAdjustment
from corpactions.queries.remembering import remembered
from corpactions.queries.runs import booked_cash, current_changes
from products import calendars
from products.models import SettlementPrice
from products.vocabulary import ProductType

# A first price this many times the adjusted one, or this part of it, is more likely a slip than a market.
IMPOSSIBLE_MOVE = 5


@dataclass(frozen=True)
class ExDayPrice:
    change: SeriesAdjustment
    date: date
    price: Decimal
    booked: dict[int, list[CashFlow]]  # by account, the oldest first

    @property
    def adjusted_price(self) -> Decimal:
        return self.change.new_price or Decimal(0)

    @property
    def looks_impossible(self) -> bool:
        """Judges only a price on which nothing has been booked. A dividend future may well be at zero."""
        low, high = sorted((self.price, self.adjusted_price))
        is_dividend = self.change.series.product.type == ProductType.DIVIDEND_FUTURE
        return not self.booked and high > low * IMPOSSIBLE_MOVE and not (is_dividend and low == 0)

    def booked_prices(self) -> tuple[Decimal, Decimal] | None:
        """The price that margin was first booked on since the last correction, and the latest such price."""
        rows = sorted((row for rows in self.booked.values() for row in rows), key=lambda row: row.pk)
        if not rows:
            return None
        first = next((row for row in rows if row.change_id == self.change.pk), rows[0])
        return first.settlement_price or Decimal(0), rows[-1].settlement_price or Decimal(0)


@remembered
def ex_day_prices(run: Adjustment) -> list[ExDayPrice]:
    """Where several runs precede one trading day, that day's margin belongs to the last of them."""
    if run.action.is_settlement:
        return []
    futures = SeriesAdjustment.objects.filter(adjustment__action=run.action_id, new_strike=None)
    since = SettlementPrice.objects.filter(date__gte=run.effective_date)
    if not futures.filter(Exists(since.filter(series=OuterRef("series")))).exists():
        return []
    changes = current_changes(run, new_strike=None, new_price__isnull=False)
    prices = since.filter(series__in=changes)
    if not changes or not (day := _margin_day(prices, run.effective_date)):
        return []
    settled = SettlementPrice.objects.filter(series__in=changes, date__lt=day).aggregate(last=Max("date"))
    day_before = max(calendars.previous_trading_day(day), settled["last"] or date.min)
    that_day = SeriesAdjustment.objects.filter(
        series__in=changes, adjustment__effective_date__gt=day_before, adjustment__effective_date__lte=day
    )
    later = that_day.filter(adjustment__restates=None, adjustment__gt=run.pk)
    priced = prices.filter(date=day).exclude(series__in=later.values("series")).order_by("series")
    booked: dict[int, dict[int, list[CashFlow]]] = {}
    for (series, account), rows in booked_cash(that_day, CashKind.VARIATION_MARGIN).items():
        booked.setdefault(series, {})[account] = rows
    return [
        ExDayPrice(changes[series], day, price, booked.get(series, {}))
        for series, price in priced.values_list("series", "price")
    ]


def _margin_day(prices: QuerySet[SettlementPrice], effective_date: date) -> date | None:
    """Where the exchange is closed on the ex date, its next trading day counts."""
    first = prices.aggregate(first=Min("date"))["first"]
    if first in (None, effective_date):
        return first
    return None if calendars.is_trading_day(effective_date) else calendars.next_trading_day(effective_date)
