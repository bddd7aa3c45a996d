"""CSV, whatever its separator, encoding and line ends."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import chain, islice, repeat
from typing import Any, BinaryIO, TextIO

from products.errors import Fault, Refusal
from products.files.blocks import Block, Record, Records
from products.files.encodings import ENDLESS_ROW, WESTERN, encoding_of
from products.files.header import best_header, no_header, refuse_rows_above
from products.files.limits import HEADER_WITHIN, LONGEST_ROW, MAX_LINES
from products.files.options import Options

SEPARATORS = ",;\t|"
END_OF_FILE_MARK = "\x1a"
CHARACTERS_A_BLOCK = 2**17
TOO_LONG = f"{ENDLESS_ROW}, or a quotation mark is not closed"


class DelimitedTable:
    def __init__(self, kind: str, stream: BinaryIO, options: Options) -> None:
        self._stream = stream
        self._encoding = encoding_of(stream, options.encoding)
        self._size = stream.seek(0, io.SEEK_END)
        is_guessed = self._encoding == WESTERN and not options.encoding
        self.notes = ["The file is not UTF-8, and was read as Windows-1252."] if is_guessed else []
        with self._text() as text:
            head = [line.removesuffix(END_OF_FILE_MARK) for line in islice(text, HEADER_WITHIN)]
        if any(len(line) > LONGEST_ROW for line in head):
            raise Refusal(TOO_LONG)
        if not "".join(head).strip():
            raise Refusal("is empty")
        stated = re.match(r'"?sep=([^\w"\r\n])', head[0], re.IGNORECASE)
        headers = {
            s: best_header(kind, _each_as_first(head, s)) for s in (stated[1] if stated else SEPARATORS)
        }
        if not (found := {separator: header for separator, header in headers.items() if header}):
            raise no_header(kind)
        self.separator = max(found, key=lambda separator: found[separator].fit)
        self.header = found[self.separator]
        refuse_rows_above(self.header, _each_as_first(head, self.separator))

    @property
    def share_read(self) -> float:
        return self._stream.tell() / self._size

    def records(self) -> Iterator[Records | Block]:
        """The rows below the header, each with the line on which it starts."""
        with self._text() as text:
            done = sum(1 for _ in islice(text, self.header.line - 1))
            done += self._row_by_row([text.readline()], text, done)[1]
            # No line is endless: `encoding_of` has seen to that.
            while lines := text.readlines(CHARACTERS_A_BLOCK):
                records, taken = self._one_row_a_line(lines, done), len(lines)
                if not records:
                    records, taken = self._row_by_row(lines, text, done)
                if (done := done + taken) > MAX_LINES:
                    raise Refusal(f"has more than {MAX_LINES:,} lines: split it")
                yield records

    def _one_row_a_line(self, lines: list[str], done: int) -> Records | Block | None:
        """The quick ways, where no cell has a line break and nothing is wrong."""
        whole, numbers = "".join(lines), range(done + 1, done + 1 + len(lines))
        if max(map(len, lines)) > LONGEST_ROW or END_OF_FILE_MARK in whole:
            return None
        width = len(self.header.titles)
        if '"' not in whole and set(map(str.count, lines, repeat(self.separator))) == {width - 1}:
            cells = self.separator.join(map(str.rstrip, lines, repeat("\r\n"))).split(self.separator)
            return Block(numbers, [cells[place::width] for place in range(width)])
        with suppress(csv.Error):
            if len(rows := list(self._reader(self._tidy(lines) if '" ' in whole else lines))) == len(lines):
                return Records(numbers, rows)
        return None

    def _row_by_row(self, lines: list[str], rest: TextIO, done: int) -> tuple[Records, int]:
        """The rows that begin in these lines, and how many lines they took. The last may run on."""
        starts: list[int] = []
        rows, length = [], 0

        def limited() -> Iterator[str]:
            nonlocal length
            for line in chain(lines, rest):
                if (length := length + len(line)) > LONGEST_ROW:
                    raise Refusal(Fault(TOO_LONG, line=starts[-1]))
                yield line

        reader = self._reader(self._tidy(limited()))
        while reader.line_num < len(lines):
            starts.append(done + reader.line_num + 1)
            length = 0
            try:
                rows.append(next(reader))
            except csv.Error:
                cause = "a quotation mark is not closed at the end of its cell"
                raise Refusal(Fault(cause, line=starts[-1])) from None
        return Records(starts, rows), reader.line_num

    def _reader(self, lines: Iterable[str]) -> Any:
        # Strict, or a quote that is never closed would swallow the rows after it.
        return csv.reader(lines, delimiter=self.separator, skipinitialspace=True, strict=True)

    def _tidy(self, lines: Iterable[str]) -> Iterator[str]:
        padding = re.compile(rf'(?<!")" +(?={re.escape(self.separator)}|\r?$)')
        return (padding.sub('"', line.removesuffix(END_OF_FILE_MARK)) for line in lines)

    @contextmanager
    def _text(self) -> Iterator[TextIO]:
        self._stream.seek(0)
        text = io.TextIOWrapper(self._stream, self._encoding, newline="")
        try:
            yield text
        finally:
            if not self._stream.closed:
                text.detach()  # the stream is the caller's to close


def _each_as_first(lines: Sequence[str], separator: str) -> Iterator[Record]:
    """Reads afresh from each line, so that a stray quote in a title cannot hide the header."""
    for number in range(len(lines)):
        with suppress(csv.Error):
            yield number + 1, next(csv.reader(lines[number:], delimiter=separator, skipinitialspace=True))
