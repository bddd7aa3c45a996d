"""Writes a plan into the book and the ledger, a statement to each table."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from corpactions.calc.plan import Plan
from corpactions.calc.series import EXACT_PLACES
from corpactions.models import Adjustment, CashKind
from corpactions.services.value_check import conserving_value
from products.currencies import paying_currency
from products.figures import as_decimal
from products.models import Product, Series, SettlementPrice
from products.queries.holdings import held_on
from products.services import bulk
from products.services.audit import Operation

FIGURES = (
    "old_strike",
    "old_version",
    "old_size",
    "old_price",
    "new_strike",
    "new_version",
    "new_size",
    "new_price",
)
COLUMNS = {
    "series_id": "bigint",
    "price_date": "date",
    "equalisation": "numeric",
    **dict.fromkeys(FIGURES, "numeric"),
}
OWED = {"owed": "numeric", "currency": "text"}  # to the long, per contract and not yet rounded

# The arrays lead to the indexes, and spare the hash join a pass over every other share's rows.
SAME_SERIES = "t.id = p.series_id AND t.id = ANY(ARRAY(SELECT series_id FROM planned))"
SAME_PRICE = """(t.series_id, t.date) = (p.series_id, p.price_date)
    AND t.series_id = ANY(ARRAY(SELECT series_id FROM planned WHERE price_date IS NOT NULL))
    AND t.date = ANY(ARRAY(SELECT DISTINCT price_date FROM planned))"""

# One pass over the positions feeds both tables. The ledger's rows of a run are found by `operation`.
LEDGER = f"""
    WITH changes AS (
        INSERT INTO corpactions_seriesadjustment (adjustment_id, {", ".join(COLUMNS)}, exact_equalisation)
        SELECT %(adjustment)s, {", ".join(COLUMNS)},
            CASE WHEN equalisation IS NOT NULL AND NOT %(per_contract)s THEN round(owed, {EXACT_PLACES}) END
        FROM planned
        RETURNING id, series_id
    ), carried AS (
        SELECT c.id AS change_id, p.account_id, p.long, p.short, owed, currency
        FROM changes c JOIN planned USING (series_id), LATERAL (
            SELECT account_id, long, short FROM products_position
            WHERE series_id = c.series_id AND long + short > 0 AND {held_on("%(day)s")}
            OFFSET 0 -- or the planner merges its way through every other share's positions
        ) p
        ORDER BY p.account_id, c.id
    ), positions AS (
        INSERT INTO corpactions_positionadjustment (operation, change_id, account_id, long, short)
        SELECT %(operation)s, change_id, account_id, long, short FROM carried
    )
    INSERT INTO corpactions_cashflow (operation, change_id, account_id, kind, net, amount, currency)
    SELECT %(operation)s, change_id, account_id, %(kind)s, long - short,
           round(owed * (long - short), %(cash_places)s), currency
    FROM carried WHERE owed IS NOT NULL AND long <> short
"""


def write_ledger(op: Operation, adjustment: Adjustment, plan: Plan) -> None:
    """Gives the series their new terms and prices, records both, and pays the equalisation."""
    if not plan.adjusted_codes:
        return
    day = adjustment.book_date
    stage_plan(plan)
    with conserving_value(adjustment, plan, day):
        terms = "strike = p.new_strike, version = p.new_version, contract_size = p.new_size"
        with bulk.hash_joins_only():
            bulk.update(op, Series, terms, source="planned p", where=SAME_SERIES)
            bulk.update(
                op, SettlementPrice, "adjusted_price = p.new_price", source="planned p", where=SAME_PRICE
            )
        record_staged(adjustment, plan, day, CashKind.EQUALISATION)
    adjusted = Product.objects.filter(code__in=plan.adjusted_codes)
    bulk.update_all(op, adjusted, adjusted_date=adjustment.effective_date)


def stage_plan(plan: Plan) -> None:
    """Copies the plan's changes into the temporary table `planned`."""
    bulk.stage("planned", COLUMNS | OWED, _rows(plan))


def record_staged(adjustment: Adjustment, plan: Plan, day: date, kind: CashKind) -> None:
    """Writes the ledger's rows for each staged series, for its holdings of that day, and for their cash."""
    run = {"adjustment": adjustment.pk, "operation": adjustment.operation, "day": day, "kind": kind.value}
    rounding = {"cash_places": plan.rulebook.cash_places, "per_contract": plan.rulebook.rounds_per_contract}
    bulk.execute(LEDGER, run | rounding)


def _rows(plan: Plan) -> Iterator[tuple[Any, ...]]:
    for product in plan.products:
        currency = paying_currency(product.product.currency)
        for series, change in product.changes:
            owed = plan.owed(product.product, change)
            figures = change.equalisation, *change.old, *change.new
            yield series.id, series.price_date, *figures, None if owed is None else as_decimal(owed), currency
