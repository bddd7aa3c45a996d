"""The exchange rate that a share's own contracts imply, to judge a typed one by."""

from datetime import date
from decimal import Decimal
from fractions import Fraction

from django.db.models import Avg, F, Max, Min

from products.currencies import PENCE, POUNDS, units_per_payment
from products.figures import rounded
from products.models import Series, SettlementPrice
from products.queries.prices import Reference, reference_price
from products.vocabulary import CallPut

PLACES = 4


def implied_rate(underlying_id: int, day: date, base: str, quote: str) -> Reference | None:
    """Roughly how much of `quote` one unit of `base` buys. Both are paying currencies."""
    per, worth = (_share_price(underlying_id, day, currency) for currency in (base, quote))
    if not per or not worth or not (rate := rounded(worth / per, PLACES)):
        return None
    return Reference(rate, "", f"the rate that the contracts in {base} and {quote} imply")


def _share_price(underlying_id: int, day: date, currency: str) -> Fraction | None:
    if reference := reference_price(underlying_id, day, currency):
        return Fraction(reference.price)
    for unit in (PENCE, POUNDS) if currency == POUNDS else (currency,):
        if price := _by_options(underlying_id, day, unit):
            return Fraction(price) / units_per_payment(unit)
    return None


def _by_options(underlying_id: int, day: date, unit: str) -> Decimal | None:
    """The cheapest way to the share through a call or, with no prices, the middle of the strikes."""
    options = Series.objects.filter(product__underlying=underlying_id, product__currency=unit, expiry__gt=day)
    calls = SettlementPrice.objects.filter(
        series__in=options.filter(call_put=CallPut.CALL), date__lte=day, adjusted_price=None
    )
    latest = calls.filter(date=calls.aggregate(day=Max("date"))["day"] or day)
    through_call = latest.aggregate(cost=Min(F("price") + F("series__strike")))["cost"]
    return through_call or options.aggregate(middle=Avg("strike"))["middle"]
