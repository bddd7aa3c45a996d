"""Set-based writes with their history rows. simple-history's own bulk helpers are some forty times slower."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

from django.db import connection, models, transaction

from products.models.base import Tracked
from products.queries.seals import columns_of
from products.services.audit import Operation

Params = Mapping[str, Any] | None


def stage(table: str, columns: Mapping[str, str], rows: Iterable[Sequence[Any]]) -> None:
    """Streams rows into a temporary table, which lasts until the commit."""
    definition = ", ".join(f'"{name}" {sql_type}' for name, sql_type in columns.items())
    with connection.cursor() as cursor, connection.wrap_database_errors:
        cursor.execute(f"DROP TABLE IF EXISTS pg_temp.{table}")
        cursor.execute(f"CREATE TEMPORARY TABLE {table} ({definition}) ON COMMIT DROP")
        with cursor.copy(f"COPY {table} FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)
    analyze(table)


def create_temp_table(table: str, select: str, params: Params = None) -> int:
    """Keeps a query's rows until the commit, and returns their number."""
    execute(f"DROP TABLE IF EXISTS pg_temp.{table}")
    count = execute(f"CREATE TEMPORARY TABLE {table} ON COMMIT DROP AS {select}", params)
    analyze(table)
    return count


def analyze(table: str) -> None:
    """Nothing else tells the planner what a temporary table holds. A small sample is enough for that."""
    execute(f"SET LOCAL default_statistics_target = 5; ANALYZE {table}")


@contextmanager
def hash_joins_only() -> Iterator[None]:
    """Within it, a statement's time grows in step with the rows that it reads, whatever the statistics say.

    A nested loop, chosen for a table that was thought to be small, can take a thousand times as long. So join
    temporary tables, and reach into a large table by its index, with `LATERAL (… OFFSET 0)`.
    """
    switches = ("enable_nestloop", "enable_mergejoin", "jit")
    with transaction.atomic():  # whose rollback restores the switches too
        execute("; ".join(f"SET LOCAL {switch} = off" for switch in switches))
        yield
        execute("; ".join(f"SET LOCAL {switch} TO DEFAULT" for switch in switches))


def execute(sql: str, params: Params = None) -> int:
    with connection.cursor() as cursor:
        cursor.execute(sql, params)
        return int(cursor.rowcount)


def insert(
    op: Operation, model: type[Tracked], columns: Sequence[str], select: str, params: Params = None
) -> int:
    """Inserts what `select` gives for these columns, and returns the number of rows."""
    names = ", ".join(f'"{column}"' for column in columns)
    statement = (
        f"INSERT INTO {model._meta.db_table} AS t ({names}, changed_at) "
        f"SELECT *, %(history_date)s FROM ({select}) new_rows"
    )
    return _with_history(op, model, "+", statement, params)


def update(
    op: Operation,
    model: type[Tracked],
    assignments: str,
    params: Params = None,
    *,
    source: str = "",
    where: str,
) -> int:
    """Runs `UPDATE table AS t SET <assignments> FROM <source> WHERE <where>`, and counts the rows."""
    statement = f"UPDATE {model._meta.db_table} AS t SET changed_at = %(history_date)s, {assignments}"
    statement += f"{source and ' FROM '}{source} WHERE {where}"
    return _with_history(op, model, "~", statement, params)


def update_all(op: Operation, rows: models.QuerySet[Any], **values: Any) -> int:
    """`rows.update(**values)`, with history."""
    select, arguments = rows.order_by().values("pk").query.sql_with_params()
    ids = connection.ops.compose_sql(select, arguments).replace("%", "%%")  # type: ignore[attr-defined]
    assignments = ", ".join(f'"{column}" = %({column})s' for column in values)
    return update(op, rows.model, assignments, values, where=f"t.id IN ({ids})")


@cache
def history_model(model: type[Tracked]) -> type[models.Model]:
    return model.history.model  # type: ignore[attr-defined]


def tracked_columns(model: type[Tracked]) -> list[str]:
    kept = set(columns_of(history_model(model)))
    return [column for column in columns_of(model) if column in kept]


def _with_history(op: Operation, model: type[Tracked], kind: str, statement: str, params: Params) -> int:
    columns = ", ".join(f'"{column}"' for column in tracked_columns(model))
    stamp = {
        "history_date": op.now,
        "history_type": kind,
        "history_user_id": op.actor.pk,
        "history_change_reason": op.reason,
    }
    return execute(
        f"""
        WITH written AS ({statement} RETURNING t.*)
        INSERT INTO {history_model(model)._meta.db_table} ({columns}, {", ".join(stamp)})
        SELECT {columns}, {", ".join(f"%({name})s" for name in stamp)} FROM written
        """,
        {**(params or {}), **stamp},
    )
