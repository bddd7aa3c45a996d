"""A second opinion before an adjustment commits. It shares no code with the calculation.

It reads the book before and after, in SQL, and asks of each series whether it is worth what it was.
"""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal

from django.db import connection

from corpactions.calc.methods import Method
from corpactions.calc.plan import Plan
from corpactions.models import Adjustment
from products.errors import Refusal
from products.models import Series
from products.services import bulk

BEFORE = """
    SELECT s.id, s.strike, s.contract_size AS size, latest.id AS price_id, latest.price
    FROM products_product p
    CROSS JOIN LATERAL (SELECT * FROM products_series WHERE product_id = p.id OFFSET 0) s
    LEFT JOIN LATERAL (
        SELECT id, coalesce(adjusted_price, price) AS price FROM products_settlementprice
        WHERE series_id = s.id AND date BETWEEN %(book_day)s AND %(day)s ORDER BY date DESC LIMIT 1
    ) latest ON TRUE
    WHERE p.code = ANY(%(codes)s) AND s.expiry > %(day)s
      AND (NOT %(only_fractional)s OR s.contract_size <> trunc(s.contract_size))
      -- A reversal takes the series on record. A redo adds those that were listed before the ex date.
      AND (NOT %(back)s AND (NOT %(again)s OR s.listed_date IS NULL OR s.listed_date < %(ex_date)s)
      OR EXISTS (
        SELECT FROM corpactions_seriesadjustment c WHERE c.series_id = s.id AND c.adjustment_id IN (
            SELECT id FROM corpactions_adjustment WHERE action_id = %(action)s
        ) OFFSET 0
    ))
"""

# "cum" and "ex" are the two sides of the adjustment; a reversal goes from ex to cum.
# Each "half" is half a unit of the last place that the figure is rounded to.
# OFFSET 0 keeps a lookup by key as it is written, and has a figure worked out once, not at each use.
VERDICTS = """
    SELECT s.id, booked.id AS change_id, owed, breach FROM before b
    CROSS JOIN LATERAL (SELECT * FROM products_series WHERE id = b.id OFFSET 0) s
    CROSS JOIN LATERAL (SELECT * FROM products_product WHERE id = s.product_id OFFSET 0) p
    LEFT JOIN LATERAL (SELECT * FROM products_settlementprice WHERE id = b.price_id OFFSET 0) after ON TRUE
    LEFT JOIN LATERAL (
        SELECT * FROM (SELECT * FROM corpactions_seriesadjustment WHERE series_id = b.id OFFSET 0) of_series
        WHERE adjustment_id = %(run)s
    ) booked ON TRUE,
    LATERAL (SELECT
        CASE WHEN %(back)s THEN s.contract_size ELSE b.size END AS cum_size,
        CASE WHEN %(back)s THEN b.size ELSE s.contract_size END AS ex_size,
        CASE WHEN %(back)s THEN s.strike ELSE b.strike END AS cum_strike,
        CASE WHEN %(back)s THEN b.strike ELSE s.strike END AS ex_strike,
        CASE p.type WHEN 'option' THEN %(half_option_size)s ELSE %(half_future_size)s END AS half_size,
        CASE p.type WHEN 'dividend_future' THEN %(half_dividend)s ELSE %(half_price)s END AS half_price,
        CASE s.style WHEN 'flexible' THEN %(half_flexible)s
            ELSE (ARRAY[0.5, 0.05, 0.005, 0.0005, 0.00005])[p.strike_decimals + 1] END AS half_strike,
        CASE p.currency WHEN 'GBX' THEN 100 ELSE 1 END AS units
    ) side,
    LATERAL (SELECT coalesce(
        round(%(close)s * units * (%(rates)s::jsonb ->> replace(p.currency, 'GBX', 'GBP'))::numeric,
              %(share_price_places)s),
        %(close)s * units
    ) AS close) c,
    LATERAL (SELECT CASE WHEN s.style <> 'lepo' THEN %(r)s
        ELSE (round(c.close * %(r)s, %(share_price_places)s) - cum_strike)::numeric(60, 30)
            / (c.close - cum_strike)
    END AS factor OFFSET 0) f,
    LATERAL (SELECT b.price / units::numeric(60, 30) * CASE WHEN %(back)s
        THEN ex_size - cum_size::numeric(60, 30) / factor ELSE cum_size - ex_size * factor END AS lost) l,
    LATERAL (SELECT CASE WHEN %(per_contract)s THEN booked.equalisation ELSE lost END AS owed) o,
    LATERAL (SELECT CASE
        WHEN booked.id IS NULL THEN 'it is missing from the ledger'
        WHEN abs(cum_size - ex_size * factor) > half_size * factor + 1e-15 THEN 'its value in shares differs'
        WHEN s.style = 'lepo' AND cum_strike <> ex_strike THEN 'the strike of a LEPO has moved'
        WHEN s.style <> 'lepo' AND abs(cum_strike * cum_size - ex_strike * ex_size)
            > half_strike * ex_size + half_size * cum_strike * factor THEN 'its exercise value differs'
        WHEN abs(b.price * b.size - coalesce(after.adjusted_price, after.price) * s.contract_size
                - coalesce(booked.equalisation, 0) * units)
            > half_price * s.contract_size + 1e-12 + CASE
                WHEN p.type = 'option' AND %(equalises)s THEN %(half_cash)s * units
                ELSE half_size * b.price * CASE WHEN %(back)s THEN 1 ELSE factor END END
            THEN 'its value at the settlement price differs'
    END AS breach) verdict
"""
BREACHES = """
    SELECT id, breach FROM verdicts WHERE breach IS NOT NULL
    UNION
    SELECT v.id, 'the equalisation of a position differs'
    FROM corpactions_cashflow JOIN verdicts v USING (change_id)
    WHERE operation = %(operation)s AND kind = 'equalisation' AND net <> 0 AND breach IS NULL
      AND abs(amount - owed * net) > %(half_cash)s -- spares nearly every row the dearer sum below
      AND abs(amount - owed * net) > %(half_cash)s + 1e-18 * abs(net)
    ORDER BY 1 LIMIT 3
"""


@contextmanager
def conserving_value(adjustment: Adjustment, plan: Plan, day: date) -> Iterator[None]:
    """Refuses, and so rolls back, where a series' value has moved by more than rounding can explain."""
    rules, result = plan.rulebook, adjustment.determination
    in_pence = plan.announcement.currency == "GBX"
    facts = {
        "run": adjustment.pk,
        "action": adjustment.action_id,
        "codes": adjustment.product_codes,
        "back": adjustment.is_reversal,
        "again": bool(adjustment.corrects_circular),
        "ex_date": plan.announcement.ex_date,
        "book_day": result.book_day,
        "day": day,
        "only_fractional": plan.method is Method.CONVERSION and not adjustment.is_reversal,
        "r": result.r_factor,
        "close": (result.close or Decimal(0)).scaleb(-2 if in_pence else 0),
        "rates": json.dumps(result.rates or {}),
        "operation": adjustment.operation,
        "equalises": rules.equalises,
        "per_contract": rules.rounds_per_contract,
        "share_price_places": rules.share_price_places,
        "half_cash": _half(rules.cash_places),
        "half_option_size": _half(rules.option_size_places),
        "half_future_size": _half(rules.future_size_places),
        "half_price": _half(rules.price_places),
        "half_dividend": _half(rules.dividend_price_places),
        "half_flexible": _half(rules.flexible_strike_places),
    }
    bulk.create_temp_table("before", BEFORE, facts)
    yield
    with bulk.hash_joins_only(), connection.cursor() as cursor:
        bulk.create_temp_table("verdicts", VERDICTS, facts)
        cursor.execute(BREACHES, facts)
        breaches = cursor.fetchall()
    if breaches:
        found = "; ".join(f"{Series.objects.get(pk=series)}: {breach}" for series, breach in breaches)
        raise Refusal(f"the value check stopped the adjustment, for more than rounding can explain. {found}")


def _half(places: int) -> Decimal:
    return Decimal(5).scaleb(-places - 1)
