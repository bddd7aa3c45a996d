"""What follows the last of a share's actions on one day: new standard series, and the margin."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from corpactions.calc.plan import price_in, price_left
from corpactions.calc.strikes import standard_strikes
from corpactions.models import Adjustment, CorporateAction
from corpactions.queries.fair_values import frozen_products
from corpactions.services.margins import book_margins
from products.models import Product, Series
from products.services import bulk
from products.services.audit import Operation
from products.vocabulary import ProductType

COLUMNS = ("product_id", "expiry", "call_put", "strike", "version", "style", "contract_size", "listed_date")

STANDARD_SERIES = """
    SELECT %(product)s, expiry, call_put, strike, 0, 'standard', %(size)s, %(day)s
    FROM (
        SELECT DISTINCT expiry FROM products_series
        WHERE product_id = %(product)s AND expiry >= %(day)s AND version > 0
    ) expiries, unnest(%(strikes)s::numeric[]) strike, unnest(ARRAY['C', 'P']) call_put
    WHERE (expiry, call_put, strike) NOT IN (
        SELECT expiry, call_put, strike FROM products_series
        WHERE product_id = %(product)s AND version = 0 AND style = 'standard'
    )
    ORDER BY expiry, strike, call_put
"""


def finish_day(op: Operation, share_id: int, day: date | None) -> None:
    """Lists standard series and books the margin once the share's last action of the day has run.

    Safe to repeat. The caller holds the share's lock.
    """
    if day is None or CorporateAction.objects.awaited().filter(underlying=share_id, ex_date=day).exists():
        return
    runs = list(Adjustment.objects.filter(action__underlying=share_id, effective_date=day).order_by("id"))
    list_standard_series(op, [run for run in runs if not run.is_reversal and not run.corrects_circular], day)
    for run in runs:
        book_margins(op, run)


def list_standard_series(op: Operation, forward: Sequence[Adjustment], day: date) -> None:
    """Lists new standard strikes in the options that these runs adjusted, around the new share price."""
    if priced := [run for run in forward if run.determination.close]:
        result, currency = priced[-1].determination, priced[-1].action.announcement.currency
        price = price_left(result.close or Decimal(0), [result.r_factor], result.recorded_rulebook)
        codes = {
            code for run in forward if run.action.announcement.event.rescales for code in run.product_codes
        }
        codes -= frozen_products().keys()
        rates = {c: rate for run in forward for c, rate in run.determination.recorded_rates.items()}
        for product in Product.objects.filter(code__in=codes, type=ProductType.OPTION, adjusted_date=day):
            if own_price := price_in(product.currency, price, currency, rates, result.recorded_rulebook):
                _list_strikes(op, product, own_price, day)


def _list_strikes(op: Operation, product: Product, price: Decimal, day: date) -> None:
    strikes = standard_strikes(price, product.strike_decimals, product.strike_interval)
    listing = {"product": product.pk, "size": product.contract_size, "day": day, "strikes": strikes}
    bulk.insert(op, Series, COLUMNS, STANDARD_SERIES, listing)


def list_expiries(op: Operation, successor: Product, old: Product, day: date) -> None:
    """Gives a successor future one series for each live expiry of the future that it replaces."""
    expiries = """
        SELECT DISTINCT %(new)s, expiry, '', NULL::numeric, 0, 'standard', %(size)s, %(day)s
        FROM products_series WHERE product_id = %(old)s AND expiry >= %(day)s
        AND expiry NOT IN (SELECT expiry FROM products_series WHERE product_id = %(new)s) ORDER BY expiry
    """
    listing = {"new": successor.pk, "old": old.pk, "size": successor.contract_size, "day": day}
    bulk.insert(op, Series, COLUMNS, expiries, listing)
