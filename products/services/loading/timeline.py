"""Writes changes into each holding's run of rows, in which a row lasts until the next one.

A snapshot stores only what changed, so a holding that it confirmed may have no row of its date. A change on
an earlier day must not outlast that snapshot: the holding gets the missing row, with what it was before.
"""

from datetime import date

from products.models import Position
from products.queries.holdings import lasts_beyond, positions_in
from products.services import bulk
from products.services.loading.batch import Batch, changed_rows

COLUMNS = ("account_id", "series_id", "date", "until_date", "long", "short")

STORED = positions_in("SELECT DISTINCT series FROM changes", lasts_beyond("(SELECT min(date) FROM changes)"))
# The changes among the stored rows of the same holdings. `width_bucket` is a binary search.
TIMELINE = f"""
    WITH changes AS ({{changes}}), stored AS (
        SELECT id AS old_id, series_id AS series, account_id, date, until_date AS old_until_date
        FROM {STORED} stored WHERE (series_id, account_id) IN (SELECT series, account_id FROM changes)
    ), steps AS (
        SELECT *, lead(date) OVER (PARTITION BY series, account_id ORDER BY date) AS next_date,
               CASE WHEN (long, short) <> (was_long, was_short)
                   THEN (%(snapshots)s::date[])[width_bucket(date, %(snapshots)s::date[]) + 1]
               END AS next_snapshot
        FROM changes FULL JOIN stored USING (series, account_id, date)
    )
    SELECT *, least(next_date, next_snapshot) AS until_date, line IS NULL AS is_unchanged FROM steps
"""
NEW = """
    SELECT account_id, series, date, until_date, long, short FROM timeline WHERE old_id IS NULL ORDER BY line
"""
RESTORED = """
    SELECT account_id, series, until_date, next_date, was_long, was_short FROM timeline
    WHERE until_date IS DISTINCT FROM next_date ORDER BY line
"""
NEW_ENDS = f"""
    UPDATE products_position t SET until_date = r.until_date FROM timeline r
    WHERE {changed_rows("timeline", "r.until_date IS DISTINCT FROM r.old_until_date")}
"""


def write_changes(batch: Batch, changes: str, snapshots: list[date]) -> tuple[int, int]:
    """Returns how many rows were added, and how many replaced one of the same date.

    `changes` selects line, series, account_id, date, long and short, and as was_long and was_short what
    the book holds on that date so far. `snapshots` are the days that have one, in order.
    """
    bulk.create_temp_table("timeline", TIMELINE.format(changes=changes), {"snapshots": snapshots})
    changed = batch.update(Position, "long = r.long, short = r.short", rows="timeline")
    bulk.execute(NEW_ENDS)
    added = bulk.insert(batch.op, Position, COLUMNS, NEW)
    if restored := bulk.insert(batch.op, Position, COLUMNS, RESTORED):
        batch.report.notes.append(f"Holdings that change only until a later snapshot: {restored:,}.")
    return added, changed
