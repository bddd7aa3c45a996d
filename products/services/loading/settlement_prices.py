"""A settlement price can be corrected until an adjustment has used it."""

from products.models import SettlementPrice
from products.services import bulk
from products.services.loading.batch import Batch, Rule
from products.services.loading.matching import (
    FROM_SERIES,
    IN_PRODUCT_CURRENCY,
    PRODUCT_FACTS,
    SETTLED,
    THE_ONE_NAMED,
    check_series,
    leave_out_ended,
    lock_products,
)

MATCHED = f"""
    SELECT r.*, {PRODUCT_FACTS}, p.currency AS product_currency, old.id AS old_id, old.price AS old_price,
           old.adjusted_price, coalesce(old.price = r.price, FALSE) AS is_unchanged
    {FROM_SERIES} {THE_ONE_NAMED}
    LEFT JOIN LATERAL (
        SELECT * FROM products_settlementprice WHERE (series_id, date) = (s.id, r.date) OFFSET 0
    ) old ON TRUE
"""
STAYS_ENDED = Rule("date", "date >= settled_date AND NOT is_unchanged", SETTLED)
ADJUSTED_STAYS = Rule(
    "price",
    "adjusted_price IS NOT NULL AND NOT is_unchanged",
    "the price of {date}, {old_price}, has been adjusted and cannot change",
    is_lateness=True,
)


def load(batch: Batch) -> None:
    lock_products(batch)
    leave_out_ended(batch)
    bulk.create_temp_table("matched", MATCHED)
    check_series(batch, IN_PRODUCT_CURRENCY, STAYS_ENDED, ADJUSTED_STAYS)
    batch.drop_repeats("series and date", "series, date", "price")
    batch.refuse_faults()
    new = "SELECT series, date, price FROM matched WHERE old_id IS NULL ORDER BY line"
    batch.count(
        changed=batch.update(SettlementPrice, "price = r.price"),
        added=bulk.insert(batch.op, SettlementPrice, ["series_id", "date", "price"], new),
    )
