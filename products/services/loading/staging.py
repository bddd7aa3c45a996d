"""The temporary table `staged`, which holds a file's rows as they were understood."""

from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal
from itertools import chain
from typing import TextIO, get_args, get_type_hints

from django.db import connection

from products.files.blocks import Block
from products.files.layouts import COLUMNS
from products.files.reading import Reading
from products.files.rows import ROWS
from products.files.writing import csv_chunks
from products.services import bulk

ROWS_A_COPY = 50_000
SQL_TYPES = {str: "text", int: "bigint", Decimal: "numeric", date: "date"}
COPY_ESCAPES = str.maketrans({"\\": r"\\", "\t": r"\t", "\n": r"\n", "\r": r"\r"})


def stage_file(kind: str, file: Reading, only_date: date | None, progress: Callable[[int], None]) -> int:
    """Returns the number of rows, and tells `progress` of it along the way."""
    fields = get_type_hints(ROWS[kind])
    bulk.stage("staged", {name: SQL_TYPES[(*get_args(hint), hint)[0]] for name, hint in fields.items()}, ())
    blocks, count = file.blocks(_copy_text), 0
    if only_date and "date" in fields:
        blocks = _only(blocks, list(fields).index("date"), _copy_text(only_date))
    # In several goes, as the connection is free for `progress` only between them.
    with connection.cursor() as cursor, connection.wrap_database_errors:
        for first in blocks:
            enough = count + ROWS_A_COPY
            with cursor.copy("COPY staged FROM STDIN") as copy:
                for block in chain([first], blocks):
                    rows = zip(map(str, block.lines), *block.columns, strict=True)
                    copy.write("\n".join(map("\t".join, rows)) + "\n")
                    if (count := count + len(block.lines)) >= enough:
                        break
            progress(count)
    bulk.analyze("staged")
    return count


def _copy_text(value: object) -> str:
    if isinstance(value, str):
        return value if value.isalnum() else value.translate(COPY_ESCAPES)
    return r"\N" if value is None else str(value)


def _only(blocks: Iterator[Block], place: int, text: str) -> Iterator[Block]:
    return filter(None, (Block.of(row for row in block.rows() if row[place] == text) for block in blocks))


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
