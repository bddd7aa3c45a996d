"""What is asked of a snapshot: one date, as many contracts long as short, and no late closing."""

from datetime import date

from products.errors import Refusal
from products.files.columns import DATE
from products.files.reading import stated
from products.models import PositionLoad
from products.services import bulk
from products.services.loading.batch import Batch, Rule, fetch
from products.services.loading.matching import NAME
from products.vocabulary import LoadScope

IMBALANCES = """
    SELECT min(line) AS line, sum(long) AS all_long, sum(short) AS all_short
    FROM matched GROUP BY series HAVING sum(long) <> sum(short)
"""
UNBALANCED = """(
    SELECT line, product, expiry, call_put, strike, coalesce(version, 0) AS version, all_long, all_short
    FROM matched JOIN imbalances USING (line)
) unbalanced"""
# A series that had expired by then was not adjusted.
CLOSED_PRODUCTS = """(
    SELECT DISTINCT NULL::integer AS line, p.code AS product, p.adjusted_date, r.date
    FROM unnamed r JOIN products_series s ON s.id = r.series JOIN products_product p ON p.id = s.product_id
    WHERE s.expiry > r.date ORDER BY 2
) closed"""


def days() -> list[date]:
    """Those of which the book has a snapshot."""
    return list(PositionLoad.objects.filter(scope=LoadScope.SNAPSHOT).values_list("date", flat=True))


def day_of(batch: Batch) -> date:
    """The one date of the file's rows. A book in which nothing is held has no rows, and needs --date."""
    firsts = fetch("SELECT date, min(line) FROM staged GROUP BY 1 ORDER BY 2 LIMIT 2")
    day: date | None = firsts[0][0] if firsts else stated(DATE, batch.options)
    if len(firsts) > 1:
        cause = f"is {{date}}, but line {firsts[0][1]} has {day}: a snapshot is of one date"
        batch.check(Rule("date", f"line = {firsts[1][1]}", cause), rows="staged")
    if len(firsts) != 1:
        batch.refuse_faults()
    if not day:
        raise Refusal("has no rows: if nothing at all is held, give the day with --date")
    if day > batch.op.today:
        batch.report.notes.append(f"The snapshot is of {day}, which is yet to come.")
    return day


def check_balance(batch: Batch) -> None:
    cause = f"{NAME} is held {{all_long}} long and {{all_short}} short: in a snapshot the two must be equal"
    if bulk.create_temp_table("imbalances", IMBALANCES):
        batch.check(Rule("", "TRUE", cause), rows=UNBALANCED)
        batch.refuse_faults()


def check_closings(batch: Batch) -> None:
    """Judges the holdings of the table `unnamed`, before they are closed."""
    cause = "--snapshot would close holdings from before the adjustment of {product} on {adjusted_date}"
    batch.check(Rule("", "date < adjusted_date", cause, is_lateness=True), rows=CLOSED_PRODUCTS)
    batch.refuse_faults()
    batch.note(
        "Held until now, and not in the snapshot at all",
        """SELECT p.code FROM products_product p WHERE p.id IN (
            SELECT product_id FROM unnamed r JOIN products_series s ON s.id = r.series WHERE s.expiry > r.date
            EXCEPT SELECT id FROM named_products
        )""",
    )
