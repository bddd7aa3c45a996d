"""Our copy of an order follows its latest row, until it is deleted."""

from products.models import Order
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
from products.services.loading.members import add_members

COLUMNS = ("order_id", "date", "member_id", "kind", "series_id", "side", "quantity", "price", "status")

MATCHED = f"""
    SELECT r.*, {PRODUCT_FACTS}, p.currency AS product_currency, m.id AS member_id,
           old.id AS old_id, old.status AS old_status,
           (old.member_id, old.kind, old.series_id, old.side) <> (m.id, r.kind, s.id, r.side) AS is_another,
           coalesce(
               old.status = 'deleted' OR old.date > r.date OR (old.date, old.quantity, old.price, old.status)
                   = (r.date, r.quantity, r.price, coalesce(r.status, 'open')),
               FALSE
           ) AS is_unchanged
    {FROM_SERIES} {THE_ONE_NAMED}
    JOIN products_member m ON m.code = r.member
    LEFT JOIN LATERAL (SELECT * FROM products_order WHERE order_id = r.order_id OFFSET 0) old ON TRUE
"""
ID_TAKEN = "{order_id} is already the id of an order with another member, kind, series or side"
STAYS_ENDED = Rule("date", "settled_date IS NOT NULL AND NOT is_unchanged", SETTLED)
SAME_ID = """(
    SELECT line, order_id, ROW(member_id, kind, series, side)::text AS identity,
           first_value(ROW(member_id, kind, series, side)::text) OVER same AS first_identity
    FROM matched WINDOW same AS (PARTITION BY order_id ORDER BY line)
) same_id"""
LATEST = """
    SELECT DISTINCT ON (order_id) * FROM matched
    ORDER BY order_id, status IS NOT DISTINCT FROM 'deleted' DESC, date DESC
"""


def load(batch: Batch) -> None:
    lock_products(batch)
    leave_out_ended(batch)
    add_members(batch)
    bulk.create_temp_table("matched", MATCHED)
    check_series(batch, IN_PRODUCT_CURRENCY, STAYS_ENDED, Rule("order_id", "is_another", ID_TAKEN))
    batch.check(Rule("order_id", "identity <> first_identity", ID_TAKEN), rows=SAME_ID)
    batch.drop_repeats("order and date", "order_id, date", "quantity, price, coalesce(status, 'open')")
    batch.refuse_faults()
    bulk.create_temp_table("latest", LATEST)
    amended = "date = r.date, quantity = r.quantity, price = r.price, status = coalesce(r.status, 'open')"
    new = """SELECT order_id, date, member_id, kind, series, side, quantity, price, coalesce(status, 'open')
        FROM latest WHERE old_id IS NULL ORDER BY line"""
    batch.count(
        changed=batch.update(Order, amended, rows="latest"), added=bulk.insert(batch.op, Order, COLUMNS, new)
    )
    batch.note(
        "Deleted here, and left so, though the file has them open",
        "SELECT order_id FROM latest WHERE old_status = 'deleted' AND status IS DISTINCT FROM 'deleted'",
    )
