"""An independent check of a settlement before it commits. It shares no code with the calculation.

From the confirmed table and the book, it works out in SQL what each account is owed, and compares that with
the ledger's cash. It also looks for positions, orders and products that are still open.
"""

from django.db import connection

from corpactions.models import Adjustment, FairValueTable
from products.errors import Refusal
from products.models import Series

BREACHES = """
    WITH ended AS (
        SELECT s.id, s.contract_size, p.type, p.currency, p.status, p.settled_date
        FROM products_series s JOIN products_product p ON p.id = s.product_id
        WHERE p.code = ANY(%(codes)s) AND s.expiry > %(day)s
    ), owed AS (
        SELECT s.id AS series_id, h.account_id, replace(s.currency, 'GBX', 'GBP') AS currency, round(
            (v.value - CASE s.type WHEN 'option' THEN 0 ELSE coalesce(last.adjusted_price, last.price) END)
            * s.contract_size * (h.long - h.short) * CASE s.currency WHEN 'GBX' THEN 0.01 ELSE 1 END,
            %(places)s
        ) AS amount
        FROM ended s
        JOIN products_position h ON h.series_id = s.id AND h.long <> h.short
            AND %(day)s::date <@ daterange(h.date, h.until_date)
        LEFT JOIN products_settlementprice last ON (last.series_id, last.date) = (s.id, %(day)s)
        LEFT JOIN (corpactions_fairvalue v JOIN corpactions_fairvalueconfirmation USING (table_id))
            ON (v.table_id, v.series_id, v.contract_size) = (%(table)s, s.id, s.contract_size)
    ), paid AS (
        SELECT c.series_id, f.account_id, f.currency::text, sum(f.amount) AS amount
        FROM corpactions_cashflow f
        JOIN corpactions_seriesadjustment c ON c.id = f.change_id JOIN ended s ON s.id = c.series_id
        WHERE f.kind = 'settlement' AND f.operation IN (
            SELECT operation FROM corpactions_adjustment WHERE action_id = %(action)s
        )
        GROUP BY 1, 2, 3
    )
    (SELECT series_id, 'the cash of a position differs'
     FROM owed FULL JOIN paid USING (series_id, account_id, currency)
     WHERE CASE WHEN owed.account_id IS NULL THEN paid.amount <> 0
                ELSE owed.amount IS NULL OR owed.amount IS DISTINCT FROM paid.amount END)
    UNION
    (SELECT s.id, 'a position is still open' FROM ended s JOIN products_position h ON h.series_id = s.id
     WHERE h.long + h.short > 0 AND coalesce(h.until_date, 'infinity') > %(ex_date)s)
    UNION
    (SELECT s.id, 'an order is still open' FROM ended s JOIN products_order o ON o.series_id = s.id
     WHERE o.status = 'open')
    UNION
    (SELECT id, 'its product has not ended' FROM ended
     WHERE status <> 'discontinued' OR settled_date IS DISTINCT FROM %(ex_date)s)
    ORDER BY 1 LIMIT 3
"""


def check_settlement(run: Adjustment, table: FairValueTable | None) -> None:
    """Refuses, and so rolls the settlement back, if any cash differs or anything is still open."""
    facts = {
        "action": run.action_id,
        "codes": run.product_codes,
        "day": run.determination.book_day,
        "ex_date": run.action.ex_date,
        "table": table and table.pk,
        "places": run.determination.recorded_rulebook.cash_places,
    }
    with connection.cursor() as cursor:
        cursor.execute(BREACHES, facts)
        breaches = cursor.fetchall()
    if breaches:
        found = "; ".join(f"{Series.objects.get(pk=series)}: {breach}" for series, breach in breaches)
        raise Refusal(f"the value check stopped the settlement. {found}")
