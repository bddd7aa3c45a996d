"""Digests of the rows that an operation wrote. Stored seals depend on this SQL giving the same text."""

from collections.abc import Iterable
from functools import cache

from django.apps import apps
from django.db import connection, models

from products.models.base import Sealed

# How a row prints must not depend on the connection.
CANONICAL_OUTPUT = "SET LOCAL DateStyle = ISO; SET LOCAL TimeZone = UTC; SET LOCAL bytea_output = hex"
LOCKED_FOR_WRITING = """
    SELECT relation::regclass::text FROM pg_locks
    WHERE pid = pg_backend_pid() AND locktype = 'relation' AND mode = 'RowExclusiveLock'
"""


@cache
def sealed_tables() -> dict[str, type[models.Model]]:
    return {model._meta.db_table: model for model in apps.get_models() if issubclass(model, Sealed)}


def columns_of(model: type[models.Model]) -> list[str]:
    return [str(field.column) for field in model._meta.concrete_fields]


def digests_sql(table: str, columns: Iterable[str], where: str) -> str:
    """Selects operation, row count and digest. Rows are hashed in blocks, so no value grows without bound."""
    quote = connection.ops.quote_name
    key = quote(str(sealed_tables()[table]._meta.pk.column))
    row = ", ".join(map(quote, columns))
    return f"""
        SELECT operation, sum(rows)::bigint, encode(sha256(string_agg(digest, '' ORDER BY block)), 'hex')
        FROM (
            SELECT operation, {key} / 4096 AS block, count(*) AS rows,
                   sha256(convert_to(string_agg(ROW({row})::text, E'\\n' ORDER BY {key}), 'UTF8')) AS digest
            FROM {quote(table)} WHERE {where} GROUP BY 1, 2
        ) blocks GROUP BY operation
    """


def seals_of(operation: int) -> dict[str, dict[str, object]]:
    """A seal names its columns, so it still verifies after a migration has added one."""
    columns = {table: columns_of(sealed_tables()[table]) for table in _tables_written(operation)}
    if not columns:
        return {}
    digests = (
        f"SELECT '{table}', * FROM ({digests_sql(table, names, 'operation = %(id)s')}) seal"
        for table, names in columns.items()
    )
    with connection.cursor() as cursor:
        cursor.execute(CANONICAL_OUTPUT)
        cursor.execute(" UNION ALL ".join(digests), {"id": operation})
        return {
            table: {"columns": columns[table], "rows": rows, "digest": digest}
            for table, _, rows, digest in cursor.fetchall()
        }


def _tables_written(operation: int) -> list[str]:
    """A write locks its table until the commit, so only the locked tables need be asked."""
    with connection.cursor() as cursor:
        cursor.execute(LOCKED_FOR_WRITING)
        if not (locked := sorted({name for (name,) in cursor.fetchall()} & set(sealed_tables()))):
            return []
        asked = (f"SELECT '{t}' WHERE EXISTS (SELECT FROM {t} WHERE operation = %(id)s)" for t in locked)
        cursor.execute(" UNION ALL ".join(asked), {"id": operation})
        return [table for (table,) in cursor.fetchall()]
