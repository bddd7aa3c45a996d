"""The one table reader. It passes over a file twice: to learn each column's convention, then for the rows."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from decimal import Decimal
from functools import lru_cache, partial
from itertools import starmap
from tempfile import TemporaryFile
from typing import Any, BinaryIO

from products.errors import Fault, Faults, LateFault, Refusal, TooLate, located
from products.files import workbook
from products.files.blocks import Block, Records
from products.files.cells import Cell, Day, Number, text_of
from products.files.columns import FROM_OPTIONS, Column
from products.files.conventions import REMEMBERED_CELLS, decide_conventions
from products.files.delimited import DelimitedTable
from products.files.layouts import KINDS
from products.files.limits import MAX_BYTES, MAX_FAULTS, MB
from products.files.options import Options, flag
from products.files.rows import ROWS

Parser = Callable[[Cell], Any]
Parsers = Sequence[tuple[int, Parser]]  # for each column of the layout, with its place in a row


def read_rows(kind: str, stream: BinaryIO, options: Options) -> Iterator[Any]:
    """The rows, as the types of `rows.py`. Bad ones are refused together, after the last good one."""
    with reading(kind, stream, options) as file:
        yield from file.rows()
        refuse(file.faults)


def refuse(faults: Sequence[Fault]) -> None:
    if faults:
        first = sorted(faults, key=lambda fault: fault.line or 0)[:MAX_FAULTS]
        more = [f"there are more faults than these {MAX_FAULTS}"] if len(faults) > MAX_FAULTS else []
        is_late = all(isinstance(fault, LateFault) for fault in first)
        raise (TooLate if is_late else Refusal)(*first, *more)


@contextmanager
def reading(kind: str, stream: BinaryIO, options: Options) -> Iterator["Reading"]:
    if kind not in KINDS:
        raise Refusal(f"{kind!r} is not a kind of file: choose from {', '.join(KINDS)}")
    with ExitStack() as stack:
        if not stream.seekable():
            piped, stream = stream, stack.enter_context(TemporaryFile())
            while stream.tell() <= MAX_BYTES and (chunk := piped.read(MB)):
                stream.write(chunk)
        if stream.seek(0, 2) > MAX_BYTES:
            raise Refusal(f"is larger than {MAX_BYTES // MB:,} MB: split it")
        stream.seek(0)
        if stream.read(len(workbook.SIGNATURE)) == workbook.SIGNATURE:
            spool = stack.enter_context(TemporaryFile())
            yield Reading(workbook.WorkbookTable(kind, stream, options, spool), options)
        else:
            yield Reading(DelimitedTable(kind, stream, options), options)


def stated(column: Column, options: Options) -> Any:
    """The value that an option gives for this column, if any."""
    if column.name not in FROM_OPTIONS or not (text := str(getattr(options, column.name) or "").strip()):
        return None
    with located(field=flag(column.name)):
        if not isinstance(column.type, Day) or not (readings := column.type.readings(text)):
            return column.parse(text, "")
        if len(set(readings.values())) > 1 and not options.date_order:
            raise Refusal(f"{text!r} is ambiguous: write it as YYYY-MM-DD")
        return column.parse(text, options.date_order or min(readings))


class Reading:
    def __init__(self, table: DelimitedTable | workbook.WorkbookTable, options: Options) -> None:
        table.header.check()
        self._table, self._options = table, options
        self._header, self._layout = table.header, table.header.layout
        self._places = {name: place for place, name in enumerate(self._header.names) if name}
        self._skipped = Counter[str]()
        self.faults: list[Fault] = []
        for column in self._layout.columns:
            if not (column.name in self._places or column.may_be_absent or stated(column, options)):
                cause = f"the header lacks {column.name}: add the column, or give {flag(column.name)}"
                self.faults.append(Fault(cause, line=self._header.line))
        refuse(self.faults)

    @property
    def notes(self) -> list[str]:
        notes = list(self._table.notes)
        if self._layout.title:
            notes.append(f"The file was read as {self._layout.title}.")
        elif unknown := self._header.unknown:
            notes.append(f"Columns not read: {', '.join(repr(title[:40]) for title in unknown)}.")
        return notes + [f"Skipped {count:,} {why}." for why, count in sorted(self._skipped.items())]

    @property
    def share_read(self) -> float:
        return self._table.share_read

    def rows(self) -> Iterator[Any]:
        """The good rows. The others add to `faults`, and too many of them end the reading."""
        for block in self.blocks():
            yield from starmap(ROWS[self._layout.kind], block.rows())

    def blocks(self, render: Callable[[Any], Any] = lambda value: value) -> Iterator[Block]:
        """The same, with a column for each field of a row, and each value as `render` gives it."""
        parsers = self._parsers()
        rendering = [(place, Memo(parse, render)) for place, parse in parsers]
        row_type = ROWS[self._layout.kind]
        unfilled = [render(None)] * (len(row_type._fields) - 1 - len(parsers))
        for cells in self._cells(self.faults, self._skipped):
            if self._layout.build is row_type and (columns := _by_column(cells, rendering)):
                yield Block(cells.lines, columns + [[value] * len(cells.lines) for value in unfilled])
            elif values := Block.of(self._parse_by_row(cells, parsers)):
                yield Block(values.lines, [list(map(render, column)) for column in values.columns])
            if len(self.faults) > MAX_FAULTS:
                return

    def _parse_by_row(self, block: Block, parsers: Parsers) -> Iterator[Any]:
        for line, *cells in block.rows():
            try:
                yield self._layout.build(line, *[parse(cells[place]) for place, parse in parsers])
            except Refusal as refusal:
                self._explain(line, cells, parsers, refusal)

    def _parsers(self) -> Parsers:
        varying = {
            self._places[column.name]: (column.name, column.type)
            for column in self._layout.columns
            if column.name in self._places and isinstance(column.type, Day | Number)
        }
        conventions, faults = decide_conventions(
            varying,
            self._cells([], Counter()),
            self._options,
            is_comma_separated=self._table.separator == ",",
        )
        refuse(faults)
        parsers: list[tuple[int, Callable[[str | Decimal], Any]]] = []
        for column in self._layout.columns:
            place, given = self._places.get(column.name), stated(column, self._options)
            parse = partial(_parse, column, given, None if place is None else conventions.get(place, ""))
            # An absent column's parser gives the same for any cell.
            parsers.append((-1 if place is None else place, lru_cache(REMEMBERED_CELLS)(parse)))
        return parsers

    def _cells(self, faults: list[Fault], skipped: Counter[str]) -> Iterator[Block]:
        """The table's rows, without those that are empty, too wide or to be skipped."""
        for records in self._table.records():
            if block := self._if_all_plain(records) or Block.of(self._sifted(records, faults, skipped)):
                yield block
            if len(faults) > MAX_FAULTS:
                return

    def _if_all_plain(self, records: Records | Block) -> Block | None:
        if isinstance(records, Records):
            if set(map(len, records.rows)) != {len(self._header.titles)}:
                return None
            records = Block(records.lines, list(zip(*records.rows, strict=True)))
        leads = set(records.columns[min(self._places.values())])
        return records if not self._layout.skip and all(map(self._is_plain_lead, leads)) else None

    def _is_plain_lead(self, cell: Cell) -> bool:
        """Whether its first cell shows that a row is not empty, nor the header again."""
        return isinstance(cell, Decimal) or text_of(cell) not in ("", *self._header.titles)

    def _sifted(
        self, records: Records | Block, faults: list[Fault], skipped: Counter[str]
    ) -> Iterator[Sequence[Any]]:
        titles, skip = self._header.titles, self._layout.skip
        width, first = len(titles), min(self._places.values())
        rows = records.rows if isinstance(records, Records) else zip(*records.columns, strict=True)
        for line, cells in zip(records.lines, rows, strict=True):
            if len(cells) > width and self._is_too_wide(cells):
                faults.append(Fault(_too_wide(len(cells), width, self._table.separator), line=line))
                continue
            cells = [*cells[:width], *[""] * (width - len(cells))]
            # Empty rows, and the header again where files were joined.
            if not self._is_plain_lead(cells[first]) and [*map(text_of, cells)] in (titles, [""] * width):
                continue
            if skip and (why := skip({name: text_of(cells[place]) for name, place in self._places.items()})):
                skipped[why] += 1
                continue
            yield line, *cells

    def _is_too_wide(self, cells: Sequence[Cell]) -> bool:
        width = len(self._header.titles)
        # An unquoted decimal comma pushes the decimals into the next column, which we may not read.
        may_hide_a_shift = self._table.separator == "," and not self._header.names[-1]
        return not self._layout.has_unnamed_cells and any(map(text_of, cells[width - may_hide_a_shift :]))

    def _explain(self, line: int, cells: Sequence[Cell], parsers: Parsers, refusal: Refusal) -> None:
        faults = Faults()
        for column, (place, parse) in zip(self._layout.columns, parsers, strict=True):
            with faults.caught(column.name):
                parse(cells[place])
        self.faults += [Fault(fault.cause, fault.field, line) for fault in faults or refusal.faults]


class Memo(dict[Cell, Any]):
    """What each cell of a column comes to. A lookup costs a fraction of a call, even a cached one."""

    def __init__(self, parse: Parser, render: Callable[[Any], Any]) -> None:
        self._parse, self._render = parse, render

    def __missing__(self, cell: Cell) -> Any:
        if len(self) >= REMEMBERED_CELLS:
            self.clear()
        value = self[cell] = self._render(self._parse(cell))
        return value


def _by_column(cells: Block, memos: Sequence[tuple[int, Memo]]) -> list[list[Any]] | None:
    """Gives up on a block that has a fault."""
    with suppress(Refusal):
        return [
            list(map(memo.__getitem__, cells.columns[place])) if place >= 0 else [memo[""]] * len(cells.lines)
            for place, memo in memos
        ]
    return None


def _parse(column: Column, given: Any, convention: str | None, cell: Cell) -> Any:
    if convention is None or (given and not text_of(cell)):
        return given
    value = column.parse(cell, convention)
    if given and value != given:
        raise Refusal(f"is {value}, but {flag(column.name)} says {given}")
    return value


def _too_wide(cells: int, width: int, separator: str) -> str:
    hint = ": a number or name with a comma needs quotation marks" if separator == "," else ""
    return f"has {cells} cells, but the header has {width}{hint}"
