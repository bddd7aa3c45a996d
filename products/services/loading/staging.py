"""The temporary table `staged`, which holds a file's rows as they were understood."""

from collections.abc import Callable, Iterator
from itertools import chain, islice
from typing import Any, TextIO

from django.db import connection

from products.files.cells import Day, Number
from products.files.columns import Column
from products.files.layouts import COLUMNS
from products.files.writing import csv_chunks
from products.services import bulk

ROWS_A_COPY = 50_000


def _sql_type(column: Column) -> str:
    if isinstance(column.type, Number):
        return "numeric" if column.type.places else "bigint"
    return "date" if isinstance(column.type, Day) else "text"


def stage_rows(kind: str, rows: Iterator[Any], progress: Callable[[int], None] | None) -> int:
    bulk.stage(
        "staged", {"line": "integer", **{column.name: _sql_type(column) for column in COLUMNS[kind]}}, ()
    )
    count = 0
    # In several goes, as the connection is free for `progress` only between them.
    with connection.cursor() as cursor, connection.wrap_database_errors:
        for first in rows:
            with cursor.copy("COPY staged FROM STDIN") as copy:
                for row in chain([first], islice(rows, ROWS_A_COPY - 1)):
                    copy.write_row(row)
                    count += 1
            if progress:
                progress(count)
        cursor.execute("ANALYZE staged")
    return count


def print_staged(kind: str, out: TextIO) -> None:
    """Leaves out the optional columns that no row fills."""
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {', '.join(f'count({column.name})' for column in COLUMNS[kind])} FROM staged")
        filled = zip(COLUMNS[kind], cursor.fetchone(), strict=True)
    header = [column.name for column, count in filled if count or not column.may_be_absent]
    with connection.chunked_cursor() as cursor:
        cursor.execute(f"SELECT {', '.join(header)} FROM staged ORDER BY line")
        for chunk in csv_chunks(header, cursor):
            out.write(chunk)
