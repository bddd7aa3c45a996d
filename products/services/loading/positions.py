"""A position row replaces an account's holding from its date."""

from datetime import date

from products.files.columns import ACCOUNT, MEMBER
from products.files.reading import stated
from products.models import PositionLoad
from products.queries.holdings import held_on, lasts_beyond, positions_in
from products.services import bulk
from products.services.loading import snapshots
from products.services.loading.batch import Batch, Rule, column, fetch, has_repeats
from products.services.loading.matching import (
    FROM_SERIES,
    PRODUCT_FACTS,
    SETTLED,
    THE_ONE_NAMED,
    check_series,
    leave_out_ended,
    lock_products,
)
from products.services.loading.members import ACCOUNTS, add_accounts
from products.services.loading.timeline import write_changes
from products.vocabulary import LoadScope

MATURITIES = """
    SELECT line, product, to_char(maturity, 'YYYYMM') AS month, expiries, first_expiry, last_expiry
    FROM staged LEFT JOIN (
        SELECT code AS product, date_trunc('month', expiry)::date AS maturity, min(expiry) AS first_expiry,
               max(expiry) AS last_expiry, string_agg(DISTINCT expiry::text, ', ') AS expiries
        FROM named_series s JOIN named_products p ON p.id = s.product_id GROUP BY 1, 2
    ) months USING (product, maturity) WHERE maturity IS NOT NULL
"""
MATURITY_RULES = (
    Rule("Maturity", "expiries IS NULL", "the book has no series of {product} that expires in {month}"),
    Rule(
        "Maturity",
        "first_expiry < last_expiry",
        "{product} has several expiries in {month} ({expiries}): add the column Contract Date",
    ),
)
# The rows that the file could bear on: in its products or, for a snapshot, in all.
STORED = f"""
    SELECT id, series_id, account_id, date, until_date, long, short
    FROM {positions_in("{series_ids}", lasts_beyond("%(day)s"))} stored
"""
# On the day of a snapshot every holding counts as stated, even with no row of that date.
MATCHED = f"""
    SELECT r.*, {PRODUCT_FACTS}, a.id AS account_id,
           coalesce(old.long, 0) AS was_long, coalesce(old.short, 0) AS was_short,
           (coalesce(old.long, 0), coalesce(old.short, 0)) = (r.long, r.short)
               AND (old.date IS NOT DISTINCT FROM r.date OR r.date = ANY(%(snapshots)s::date[]))
               AS is_unchanged
    {FROM_SERIES} {THE_ONE_NAMED}
    LEFT JOIN named_accounts a ON (a.member, a.account) = (r.member, r.account)
    LEFT JOIN stored old ON (old.series_id, old.account_id) = (s.id, a.id) AND {held_on("r.date", "old")}
"""
NAMED = """
    SELECT line, series, account_id, date, long, short, was_long, was_short
    FROM matched WHERE NOT is_unchanged
"""
# Two rows for one holding could be a repeat or two parts of it, even where they agree.
HOLDING = "series, account_id, date"
REPEATS = f"(SELECT line, min(line) OVER (PARTITION BY {HOLDING}) AS first_line FROM matched) repeats"
NAMED_SERIES = "SELECT DISTINCT id FROM named_series"
NAMED_THAT_DAY = f"{NAMED_SERIES} WHERE product_id IN (SELECT product_id FROM matched WHERE date = %(day)s)"
UNNAMED = f"""
    SELECT held.id AS line, series_id AS series, account_id, %(day)s AS date, 0 AS long, 0 AS short,
           long AS was_long, short AS was_short
    FROM stored held JOIN named_accounts a ON a.id = held.account_id
    WHERE a.member = coalesce(%(member)s, a.member) AND a.account = coalesce(%(account)s, a.account)
      AND {held_on("%(day)s", "held")} AND long + short > 0 AND NOT EXISTS (
          SELECT FROM matched r
          WHERE (r.series, r.account_id, r.date) = (held.series_id, held.account_id, %(day)s)
      )
"""
OVERDUE = "SELECT code FROM named_products WHERE is_option AND is_overdue"
BY_DAY = """
    SELECT date, sum(rows)::bigint, array_agg(product ORDER BY product), bool_and(is_unchanged) FROM (
        SELECT date, product, count(*) AS rows, bool_and(is_unchanged) AS is_unchanged
        FROM matched GROUP BY 1, 2
    ) products GROUP BY 1 ORDER BY 1
"""


def load(batch: Batch) -> None:
    options = batch.options
    own_day = [snapshots.day_of(batch)] if options.snapshot else []
    lock_products(batch, whole_book=options.snapshot)
    if options.snapshot:
        leave_out_ended(batch)
    snapshot_days = sorted({*own_day, *snapshots.days()})
    _find_expiries(batch)
    add_accounts(batch)
    bulk.create_temp_table("named_accounts", ACCOUNTS)
    first_day = min(own_day or column("SELECT min(date) FROM staged"))
    _fetch_stored("SELECT id FROM products_series" if options.snapshot else NAMED_SERIES, first_day)
    bulk.create_temp_table("matched", MATCHED, {"snapshots": snapshot_days})
    _check(batch)
    by_day = fetch(BY_DAY) or [(day, 0, [], True) for day in own_day]
    closed = {day: _close_unnamed(batch, day, snapshot_days) for day in own_day}
    added, changed = write_changes(batch, NAMED, snapshot_days)
    if options.complete and not options.snapshot:
        # Afterwards, as what one day of the file opens may have to be closed on the next.
        for day, *_ in by_day:
            _fetch_stored(NAMED_THAT_DAY, day)
            closed[day] = _close_unnamed(batch, day, snapshot_days)
    batch.count(added=added, changed=changed)
    if options.complete or options.snapshot:
        batch.report.changed += (total := sum(closed.values()))
        batch.report.notes.append(f"Holdings closed, as the file does not name them: {total:,}.")
    for day, rows, codes, is_unchanged in by_day:
        _record(batch, day, rows, codes, has_written=not is_unchanged or bool(closed.get(day)))


def _find_expiries(batch: Batch) -> None:
    """For the rows of a Prisma file that give only a month."""
    if column("SELECT line FROM staged WHERE maturity IS NOT NULL LIMIT 1"):
        bulk.create_temp_table("maturities", MATURITIES)
        batch.check(*MATURITY_RULES, rows="maturities")
        bulk.execute("UPDATE staged r SET expiry = first_expiry FROM maturities m WHERE m.line = r.line")


def _fetch_stored(series_ids: str, day: date | None) -> None:
    bulk.create_temp_table("stored", STORED.format(series_ids=series_ids), {"day": day})


def _check(batch: Batch) -> None:
    check_series(batch, Rule("date", "date >= settled_date AND long + short > 0", SETTLED))
    if has_repeats(HOLDING):
        repeated = Rule("", "line > first_line", "line {first_line} gives the same holding on the same date")
        batch.check(repeated, rows=REPEATS)
    if batch.options.complete and not batch.options.snapshot:
        cause = "--complete would close holdings from before the adjustment of {product} on {adjusted_date}"
        batch.check(Rule("date", "date < adjusted_date", cause, is_lateness=True))
    batch.refuse_faults()
    if batch.options.snapshot:
        snapshots.check_balance(batch)
        batch.note("Yet to be adjusted, so read with the old strikes and versions", OVERDUE)


def _close_unnamed(batch: Batch, day: date, snapshot_days: list[date]) -> int:
    """A file that is loaded for one member or account is complete for that one alone."""
    scope = {party.name: stated(party, batch.options) for party in (MEMBER, ACCOUNT)}
    if not bulk.create_temp_table("unnamed", UNNAMED, {"day": day, **scope}):
        return 0
    if batch.options.snapshot:
        snapshots.check_closings(batch)
    return sum(write_changes(batch, "SELECT * FROM unnamed", snapshot_days))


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
