"""Looks for what direct SQL has done: to the chain, to a sealed row, or to a row that has a history."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.apps import apps

from products.models import AuditLink
from products.models.audit import FIRST_PREVIOUS
from products.models.base import Tracked
from products.queries.guards import guard_faults, rows
from products.queries.seals import CANONICAL_OUTPUT, columns_of, digests_sql, sealed_tables

__all__ = ["chain_faults", "guard_faults", "history_faults", "rows", "seal_faults"]

SEALS = """
    SELECT operation, number, seal ->> 'rows', seal ->> 'digest',
           ARRAY(SELECT jsonb_array_elements_text(seal -> 'columns'))
    FROM products_auditlink, LATERAL (SELECT seals -> %(t)s AS seal) one
    WHERE seal IS NOT NULL AND number > %(after)s
"""


def chain_faults(after: int = 0) -> Iterator[str]:
    links = AuditLink.objects.order_by("number")
    verified = links.filter(number__range=(1, after)).values_list("number", "digest")
    number, previous = verified.last() or (0, FIRST_PREVIOUS)
    for link in (links.filter(number__gt=after) if after else links).iterator():
        if link.number != number + 1:
            yield f"audit link {number + 1} has been removed"
        elif link.previous != previous:
            yield f"audit link {link.number} does not follow from the one before it"
        if link.digest != link.compute_digest():
            yield f"audit link {link.number} has been changed"
        number, previous = link.number, link.digest


def seal_faults(after: int = 0) -> Iterator[str]:
    """`after` a link, it reads only the rows that later links seal, and so misses those that none does."""
    rows(CANONICAL_OUTPUT)
    for table, model in sealed_tables().items():
        by_columns: dict[tuple[str, ...], dict[int, Any]] = defaultdict(dict)
        for operation, number, count, digest, columns in rows(SEALS, {"t": table, "after": after}):
            by_columns[tuple(columns)][operation] = (number, int(count), digest)
        for columns, seals in by_columns.items():
            if not set(columns) <= set(columns_of(model)):
                yield f"{table}: a seal names columns that the table does not have"
                continue
            select = digests_sql(table, columns, "operation = ANY(%s)")
            found = {operation: rest for operation, *rest in rows(select, [list(seals)])}
            for operation, (number, count, digest) in seals.items():
                if (now := found.get(operation, [0, ""])) != [count, digest]:
                    what = "changed" if now[0] == count else "removed" if now[0] < count else "inserted"
                    yield f"{table}: a row has been {what} under the seal of audit link {number}"
        if after:
            continue
        key = model._meta.pk.column
        unsealed = f"""
            SELECT {key} FROM {table} t WHERE NOT EXISTS (
                SELECT FROM products_auditlink WHERE operation = t.operation AND seals ? %s
            ) ORDER BY 1 LIMIT 20
        """
        for (row,) in rows(unsealed, [table]):
            yield f"{table}: row {row} has been inserted, as no audit link seals it"


def history_faults() -> Iterator[str]:
    for model in apps.get_models():
        if issubclass(model, Tracked):
            history, table = model.history.model, model._meta.db_table  # type: ignore[attr-defined]
            columns = [f'"{column}"' for column in columns_of(model) if column in columns_of(history)]
            live, last = (", ".join(f"{side}.{column}" for column in columns) for side in ("t", "h"))
            differing = f"""
                SELECT coalesce(t.id, h.id), t.id IS NULL, h.id IS NULL FROM {table} t FULL JOIN (
                    SELECT DISTINCT ON (id) * FROM {history._meta.db_table} ORDER BY id, history_id DESC
                ) h USING (id) WHERE ({live}) IS DISTINCT FROM ({last}) ORDER BY 1 LIMIT 20
            """
            for row, is_gone, is_new in rows(differing):
                what = "removed" if is_gone else "inserted" if is_new else "changed"
                yield f"{table}: row {row} has been {what} with no history"
    spans = """
        SELECT id FROM (
            SELECT id, until_date, lead(date) OVER (PARTITION BY series_id, account_id ORDER BY date) AS next
            FROM products_position
        ) held WHERE until_date IS DISTINCT FROM next ORDER BY 1 LIMIT 20
    """
    for (row,) in rows(spans):
        yield f"products_position: row {row} does not end where the account's next holding begins"
