"""A position row replaces an account's holding from its date."""

from datetime import date

from products.files.columns import ACCOUNT, MEMBER
from products.files.reading import stated
from products.models import Position
from products.services import bulk
from products.services.loading.batch import Batch, Rule, column, keep
from products.services.loading.matching import (
    FROM_SERIES,
    PRODUCT_FACTS,
    THE_ONE_NAMED,
    check_series,
    lock_products,
)
from products.services.loading.members import ACCOUNTS, add_accounts

COLUMNS = ("account_id", "series_id", "date", "long", "short")

MATCHED = f"""
    SELECT r.*, {PRODUCT_FACTS}, a.id AS account_id, old.id AS old_id,
           coalesce((old.long, old.short) = (r.long, r.short), FALSE) AS is_unchanged
    {FROM_SERIES} {THE_ONE_NAMED}
    JOIN named_accounts a ON (a.member, a.account) = (r.member, r.account)
    LEFT JOIN products_position old ON (old.series_id, old.account_id, old.date) = (s.id, a.id, r.date)
"""
# Two rows for one holding could be a repeat or two parts of it, even where they agree.
REPEATS = """(
    SELECT line, min(line) OVER (PARTITION BY series, account_id, date) AS first_line FROM matched
) repeats"""
# Of the holdings in the file's series, only those that last beyond its first day can get a new end.
END_AT_NEXT_ROW = """
    UPDATE products_position t SET until_date = next_date FROM (
        SELECT id, until_date, lead(date) OVER (PARTITION BY series_id, account_id ORDER BY date) AS next_date
        FROM products_position
        WHERE series_id IN (SELECT series FROM {rows} WHERE old_id IS NULL)
          AND (until_date IS NULL OR until_date > (SELECT min(date) FROM {rows}))
    ) spans WHERE t.id = spans.id AND spans.until_date IS DISTINCT FROM next_date
"""
UNNAMED = """
    SELECT account_id, series_id AS series, %(day)s AS date, 0 AS long, 0 AS short, held.id AS line,
           CASE WHEN held.date = %(day)s THEN held.id END AS old_id, FALSE AS is_unchanged
    FROM products_position held
    JOIN named_series s ON s.id = held.series_id JOIN named_accounts a ON a.id = held.account_id
    WHERE s.product_id IN (SELECT product_id FROM matched WHERE date = %(day)s)
      AND a.member = coalesce(%(member)s, a.member) AND a.account = coalesce(%(account)s, a.account)
      AND held.date <= %(day)s AND (until_date IS NULL OR until_date > %(day)s) AND (long > 0 OR short > 0)
      AND NOT EXISTS (
          SELECT FROM matched r WHERE (r.series, r.account_id, r.date) = (s.id, a.id, %(day)s)
      )
"""


def load(batch: Batch) -> None:
    lock_products(batch)
    add_accounts(batch)
    keep("named_accounts", ACCOUNTS)
    keep("matched", MATCHED)
    check_series(batch)
    repeated = Rule("", "line > first_line", "line {first_line} gives the same holding on the same date")
    batch.check(repeated, rows=REPEATS)
    if batch.options.complete:
        cause = "--complete would close holdings from before the adjustment of {product} on {adjusted_date}"
        batch.check(Rule("date", "date < adjusted_date", cause))
    batch.refuse_faults()
    added, changed = _write(batch, "matched")
    batch.count(added=added, changed=changed)
    if batch.options.complete:
        days = column("SELECT DISTINCT date FROM matched ORDER BY 1")
        closed = sum(_close_unnamed(batch, day) for day in days)
        batch.report.changed += closed
        batch.report.notes.append(f"Holdings closed, as the file does not name them: {closed:,}.")


def _write(batch: Batch, rows: str) -> tuple[int, int]:
    differing = f"FROM {rows} r WHERE t.id = r.old_id AND NOT r.is_unchanged"
    changed = bulk.update(batch.op, Position, f"long = r.long, short = r.short {differing}")
    new = f"SELECT account_id, series, date, long, short FROM {rows} WHERE old_id IS NULL ORDER BY line"
    if added := bulk.insert(batch.op, Position, COLUMNS, new):
        bulk.execute(END_AT_NEXT_ROW.format(rows=rows))
    return added, changed


def _close_unnamed(batch: Batch, day: date) -> int:
    """A file that is loaded for one member or account is complete for that one alone."""
    scope = {party.name: stated(party, batch.options) for party in (MEMBER, ACCOUNT)}
    keep("unnamed", UNNAMED, {"day": day, **scope})
    return sum(_write(batch, "unnamed"))
