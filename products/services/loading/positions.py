"""A position row replaces an account's holding from its date.

A snapshot stores only what changed, so a holding that it confirmed may have no row of its date. Whatever is
written for an earlier day must therefore stop at the next snapshot: `_write` sees to that.
"""

from datetime import date

from products.files.columns import ACCOUNT, MEMBER
from products.files.reading import stated
from products.models import Position, PositionLoad
from products.queries.holdings import held_on
from products.services import bulk
from products.services.loading import snapshots
from products.services.loading.batch import Batch, Rule, column, fetch, keep
from products.services.loading.matching import (
    FROM_SERIES,
    PRODUCT_FACTS,
    THE_ONE_NAMED,
    check_series,
    lock_products,
)
from products.services.loading.members import ACCOUNTS, add_accounts
from products.vocabulary import LoadScope

COLUMNS = ("account_id", "series_id", "date", "long", "short")

MATCHED = f"""
    SELECT r.*, {PRODUCT_FACTS}, a.id AS account_id, CASE WHEN old.date = r.date THEN old.id END AS old_id,
           (old.date IS NOT DISTINCT FROM r.date OR r.date = ANY(%(snapshot_days)s::date[]))
               AND (coalesce(old.long, 0), coalesce(old.short, 0)) = (r.long, r.short) AS is_unchanged
    {FROM_SERIES} {THE_ONE_NAMED}
    JOIN named_accounts a ON (a.member, a.account) = (r.member, r.account)
    LEFT JOIN products_position old
        ON (old.series_id, old.account_id) = (s.id, a.id) AND {held_on("r.date", "old")}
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
        WHERE series_id IN (SELECT series FROM {rows} WHERE old_id IS NULL AND NOT is_unchanged)
          AND (until_date IS NULL OR until_date > (SELECT min(date) FROM {rows}))
    ) spans WHERE t.id = spans.id AND spans.until_date IS DISTINCT FROM next_date
"""
UNNAMED = f"""
    SELECT account_id, series_id AS series, %(day)s AS date, 0 AS long, 0 AS short, held.id AS line,
           CASE WHEN held.date = %(day)s THEN held.id END AS old_id, FALSE AS is_unchanged
    FROM products_position held
    JOIN products_series s ON s.id = held.series_id JOIN named_accounts a ON a.id = held.account_id
    WHERE (%(is_snapshot)s OR s.product_id IN (SELECT product_id FROM matched WHERE date = %(day)s))
      AND a.member = coalesce(%(member)s, a.member) AND a.account = coalesce(%(account)s, a.account)
      AND {held_on("%(day)s", "held")} AND (long > 0 OR short > 0)
      AND NOT EXISTS (
          SELECT FROM matched r WHERE (r.series, r.account_id, r.date) = (s.id, a.id, %(day)s)
      )
"""
# What the next snapshot confirmed of each holding that is about to change.
CONFIRMED = f"""
    SELECT r.*, coalesce(old.long, 0) AS long, coalesce(old.short, 0) AS short
    FROM (
        SELECT DISTINCT series, account_id,
               (SELECT min(day) FROM unnest(%(snapshot_days)s::date[]) day WHERE day > date) AS date
        FROM {{rows}} WHERE NOT is_unchanged AND date < ANY(%(snapshot_days)s::date[])
    ) r
    LEFT JOIN products_position old
        ON (old.series_id, old.account_id) = (r.series, r.account_id) AND {held_on("r.date", "old")}
"""
DISTURBED = f"""
    SELECT r.*, new.id AS line, NULL::bigint AS old_id, FALSE AS is_unchanged
    FROM confirmed r JOIN products_position new
        ON (new.series_id, new.account_id) = (r.series, r.account_id) AND {held_on("r.date", "new")}
    WHERE new.date < r.date AND (new.long, new.short) <> (r.long, r.short)
"""
BY_DAY = """
    SELECT date, count(*), array_agg(DISTINCT product ORDER BY product), bool_and(is_unchanged)
    FROM matched GROUP BY 1 ORDER BY 1
"""


def load(batch: Batch) -> None:
    options = batch.options
    own_day = [snapshots.day_of(batch)] if options.snapshot else []
    lock_products(batch, whole_book=options.snapshot)
    snapshot_days = sorted({*own_day, *snapshots.days()})
    add_accounts(batch)
    keep("named_accounts", ACCOUNTS)
    keep("matched", MATCHED, {"snapshot_days": snapshot_days})
    _check(batch)
    added, changed = _write(batch, "matched", snapshot_days)
    batch.count(added=added, changed=changed)
    closed = {}
    if options.complete or options.snapshot:
        days = own_day or column("SELECT DISTINCT date FROM matched ORDER BY 1")
        closed = {day: _close_unnamed(batch, day, snapshot_days) for day in days}
        batch.report.changed += sum(closed.values())
        batch.report.notes.append(
            f"Holdings closed, as the file does not name them: {sum(closed.values()):,}."
        )
    for day, rows, codes, is_unchanged in fetch(BY_DAY) or [(day, 0, [], True) for day in own_day]:
        _record(batch, day, rows, codes, has_written=not is_unchanged or bool(closed.get(day)))


def _check(batch: Batch) -> None:
    check_series(batch)
    repeated = Rule("", "line > first_line", "line {first_line} gives the same holding on the same date")
    batch.check(repeated, rows=REPEATS)
    if batch.options.complete and not batch.options.snapshot:
        cause = "--complete would close holdings from before the adjustment of {product} on {adjusted_date}"
        batch.check(Rule("date", "date < adjusted_date", cause, is_lateness=True))
    batch.refuse_faults()
    if batch.options.snapshot:
        snapshots.check_balance(batch)


def _write(batch: Batch, rows: str, snapshot_days: list[date]) -> tuple[int, int]:
    """Writes the rows, and restores each holding at the next snapshot. Counts those added and changed."""
    keep("confirmed", CONFIRMED.format(rows=rows), {"snapshot_days": snapshot_days})
    differing = f"FROM {rows} r WHERE t.id = r.old_id AND NOT r.is_unchanged"
    changed = bulk.update(batch.op, Position, f"long = r.long, short = r.short {differing}")
    added = _insert(batch, rows)
    keep("disturbed", DISTURBED)
    if restored := _insert(batch, "disturbed"):
        batch.report.notes.append(f"Holdings that change only until a later snapshot: {restored:,}.")
    return added, changed


def _insert(batch: Batch, rows: str) -> int:
    new = f"""SELECT account_id, series, date, long, short FROM {rows}
        WHERE old_id IS NULL AND NOT is_unchanged ORDER BY line"""
    if added := bulk.insert(batch.op, Position, COLUMNS, new):
        bulk.execute(END_AT_NEXT_ROW.format(rows=rows))
    return added


def _close_unnamed(batch: Batch, day: date, snapshot_days: list[date]) -> int:
    """A file that is loaded for one member or account is complete for that one alone."""
    scope = {party.name: stated(party, batch.options) for party in (MEMBER, ACCOUNT)}
    keep("unnamed", UNNAMED, {"day": day, "is_snapshot": batch.options.snapshot, **scope})
    if batch.options.snapshot:
        snapshots.check_closings(batch)
    return sum(_write(batch, "unnamed", snapshot_days))


def _record(batch: Batch, day: date, rows: int, codes: list[str], *, has_written: bool) -> None:
    """A file that changed nothing goes on record only if it vouches for more than the book knew."""
    options, op = batch.options, batch.op
    if options.snapshot:
        scope = LoadScope.SNAPSHOT
    elif options.complete and not (options.member or options.account):
        scope = LoadScope.COMPLETE
    else:
        scope = LoadScope.PARTIAL
    same = PositionLoad.objects.filter(date=day, scope=scope, product_codes__contains=codes)
    if has_written or (scope != LoadScope.PARTIAL and not same.exists()):
        PositionLoad.objects.create(
            date=day,
            scope=scope,
            name=batch.name,
            rows=rows,
            product_codes=codes,
            loaded_by=op.actor,
            loaded_at=op.now,
        )
