"""Files are read a few thousand rows at a time, and by column: most cells of a column repeat another."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, Self

from products.files.cells import Cell

Record = tuple[int, Sequence[Cell]]  # a line number and its cells


class Records(NamedTuple):
    """Rows as a file has them, of any length."""

    lines: Sequence[int]
    rows: Sequence[Sequence[Cell]]


class Block(NamedTuple):
    """Rows of one length, held as columns. It has at least one row."""

    lines: Sequence[int]
    columns: Sequence[Sequence[Any]]

    @classmethod
    def of(cls, rows: Iterable[Sequence[Any]]) -> Self | None:
        """From rows that each begin with their line, if there are any."""
        columns = list(zip(*rows, strict=True))
        return cls(columns[0], columns[1:]) if columns else None

    def rows(self) -> Iterator[tuple[Any, ...]]:
        return zip(self.lines, *self.columns, strict=True)
