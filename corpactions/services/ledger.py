"""Writes a plan into the book and the ledger, a statement to each table."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from corpactions.calc.plan import Plan
from corpactions.models import Adjustment, CashKind
from corpactions.services.value_check import conserving_value
from products.currencies import paying_currency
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
    "exact_equalisation": "numeric",
    **dict.fromkeys(FIGURES, "numeric"),
}
# What the long is owed per contract, in hundredths, as a fraction: it need not end as a decimal.
OWED = {"numerator": "numeric", "denominator": "numeric", "currency": "text"}

# The arrays lead to the indexes, and spare the hash join a pass over every other share's rows.
SAME_SERIES = "t.id = p.series_id AND t.id = ANY(ARRAY(SELECT series_id FROM planned))"
SAME_PRICE = """(t.series_id, t.date) = (p.series_id, p.price_date)
    AND t.series_id = ANY(ARRAY(SELECT series_id FROM planned WHERE price_date IS NOT NULL))
    AND t.date = ANY(ARRAY(SELECT DISTINCT price_date FROM planned))"""

# One pass over the positions feeds both tables. The ledger's rows of a run are found by `operation`.
LEDGER = f"""
    WITH changes AS (
        INSERT INTO corpactions_seriesadjustment (adjustment_id, {", ".join(COLUMNS)})
        SELECT %(adjustment)s, {", ".join(COLUMNS)} FROM planned
        RETURNING id, series_id
    ), carried AS (
        SELECT c.id AS change_id, p.account_id, p.long, p.short, numerator, denominator, currency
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
           %(cent)s * sign(numerator * (long - short))
               * div(2 * abs(numerator * (long - short)) + denominator, 2 * denominator), -- half up
           currency
    FROM carried WHERE numerator IS NOT NULL AND long <> short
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
    cent = Decimal(1).scaleb(-plan.rulebook.cash_places)
    run = {"adjustment": adjustment.pk, "operation": adjustment.operation}
    bulk.execute(LEDGER, {**run, "day": day, "cent": cent, "kind": kind.value})


def _rows(plan: Plan) -> Iterator[tuple[Any, ...]]:
    rules = plan.rulebook
    for product in plan.products:
        currency = product.product.currency
        for series, change in product.changes:
            owed: tuple[int | None, int | None] = (None, None)
            if (per_contract := plan.owed(product.product, change)) is not None:
                owed = (per_contract * 10**rules.cash_places).as_integer_ratio()
            shown = change.equalisation, change.exact_equalisation(currency, rules)
            figures = *shown, *change.old, *change.new, *owed
            yield series.id, series.price_date, *figures, paying_currency(currency)
