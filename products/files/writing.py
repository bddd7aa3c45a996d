"""Clean CSV that a spreadsheet cannot take for formulas."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import islice

ROWS_A_CHUNK = 1_000

# A spreadsheet set to semicolons or tabs starts a new cell at each of them, whatever our quotes say.
_CELL_START, _FORMULA = r"(^|[;\t\r\n])", r"""(?=[ '"]*[-=+@])"""
_UNSAFE = re.compile(rf"{_CELL_START}{_FORMULA}|^(?=[\t\r])")
_ESCAPED = re.compile(rf"{_CELL_START}'{_FORMULA}")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")


def csv_chunks(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    chunk: list[Sequence[object]] = [header]
    rows = iter(rows)
    while chunk:
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in chunk)
        yield text.getvalue()
        chunk = list(islice(rows, ROWS_A_CHUNK))


def _cell(value: object) -> object:
    if isinstance(value, str) and not value.isalnum() and not _NEGATIVE_NUMBER.fullmatch(value):
        # The writer quotes a line feed, but not a lone carriage return.
        return _UNSAFE.sub(r"\1'", value).replace("\r\n", "\n").replace("\r", "\n")
    return f"{value:f}" if isinstance(value, Decimal) else value


def unescaped(text: str) -> str:
    """The text as it was before `csv_chunks` made it safe."""
    return _ESCAPED.sub(r"\1", text)
