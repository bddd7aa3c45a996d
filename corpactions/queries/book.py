"""The book in the form that the calculation takes."""

from collections.abc import Sequence
from datetime import date

from django.db import connection

from corpactions.calc.plan import LiveProduct, LiveSeries
from corpactions.calc.series import Terms
from corpactions.queries.shares import products_by_code
from products.models import Product
from products.queries.holdings import held_on
from products.vocabulary import ProductType, Style

STYLES = {style.value: style for style in Style}

LIVE_SERIES = f"""
    SELECT s.id, s.expiry, s.call_put, s.style, s.strike, s.version, s.contract_size,
           price.carried, price.date, coalesce(held.long, 0), coalesce(held.short, 0)
    FROM products_series s
    LEFT JOIN LATERAL (
        SELECT coalesce(adjusted_price, price) AS carried, date FROM products_settlementprice
        WHERE series_id = s.id AND date BETWEEN %(since)s AND %(day)s ORDER BY date DESC LIMIT 1
    ) price ON TRUE
    LEFT JOIN LATERAL (
        SELECT sum(long) AS long, sum(short) AS short FROM products_position
        WHERE series_id = s.id AND {held_on("%(day)s")}
    ) held ON TRUE
    WHERE s.product_id = %(product)s AND s.expiry > %(day)s
    ORDER BY s.expiry, s.strike, s.call_put, s.id
"""


def live_products(codes: Sequence[str], day: date, *, prices_since: date) -> list[LiveProduct]:
    """The series that outlive the day, with their open interest after its close and their latest price."""
    products = products_by_code(*codes)
    return [_live(products[code], day, prices_since) for code in codes if code in products]


def _live(product: Product, day: date, since: date) -> LiveProduct:
    with connection.cursor() as cursor:
        cursor.execute(LIVE_SERIES, {"product": product.pk, "day": day, "since": since})
        series = [
            LiveSeries(id_, expiry, call_put, STYLES[style], Terms(strike, version, size, price), *rest)
            for id_, expiry, call_put, style, strike, version, size, price, *rest in cursor.fetchall()
        ]
    return as_live_product(product, series)


def as_live_product(product: Product, series: Sequence[LiveSeries] = ()) -> LiveProduct:
    return LiveProduct(
        product.code, ProductType(product.type), product.currency, product.strike_decimals, series
    )
