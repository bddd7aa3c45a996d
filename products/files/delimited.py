"""CSV, whatever its separator, encoding and line ends."""

import csv
import io
import re
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, suppress
from itertools import islice
from typing import BinaryIO

from products.errors import Fault, Refusal
from products.files.encodings import ENDLESS_ROW, WESTERN, encoding_of
from products.files.header import Record, best_header, no_header, refuse_rows_above
from products.files.limits import HEADER_WITHIN, LONGEST_ROW, MOST_LINES
from products.files.options import Options

SEPARATORS = ",;\t|"
END_OF_FILE_MARK = "\x1a"


class DelimitedTable:
    def __init__(self, kind: str, stream: BinaryIO, options: Options) -> None:
        self._stream = stream
        self._encoding = encoding_of(stream, options.encoding)
        self._row_length = 0
        is_guessed = self._encoding == WESTERN and not options.encoding
        self.notes = ["The file is not UTF-8, and was read as Windows-1252."] if is_guessed else []
        head = []
        with closing(self._lines()) as lines:
            for line in islice(lines, HEADER_WITHIN):
                head.append(line)
                self._row_length = 0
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

    def records(self) -> Iterator[Record]:
        """The rows below the header, each with the line on which it starts."""
        line = above = self.header.line - 1
        with closing(self._lines()) as lines:
            for _ in islice(lines, above):
                self._row_length = 0
            # Strict, or a quote that is never closed would swallow the rows after it.
            reader = csv.reader(
                self._tidy(lines), delimiter=self.separator, skipinitialspace=True, strict=True
            )
            try:
                for cells in reader:
                    if line > above:
                        yield line + 1, cells
                    line, self._row_length = above + reader.line_num, 0
                    if line > MOST_LINES:
                        raise Refusal(f"has more than {MOST_LINES:,} lines: split it")
            except csv.Error:
                raise Refusal(
                    Fault("a quotation mark is not closed at the end of its cell", line=line + 1)
                ) from None
            except Refusal as refusal:
                raise Refusal(Fault(refusal.faults[0].cause, line=line + 1)) from None

    def _lines(self) -> Generator[str, None, None]:
        self._stream.seek(0)
        self._row_length = 0
        text = io.TextIOWrapper(self._stream, self._encoding, newline="")
        try:
            while line := text.readline(LONGEST_ROW + 1):
                self._row_length += len(line)
                if self._row_length > LONGEST_ROW:
                    raise Refusal(f"{ENDLESS_ROW}, or a quotation mark is not closed")
                yield line.removesuffix(END_OF_FILE_MARK)
        finally:
            if not self._stream.closed:
                text.detach()  # the stream is the caller's to close

    def _tidy(self, lines: Iterator[str]) -> Iterator[str]:
        padding = re.compile(rf'(?<!")" +(?={re.escape(self.separator)}|\r?$)')
        return (padding.sub('"', line) if '" ' in line else line for line in lines)


def _each_as_first(lines: Sequence[str], separator: str) -> Iterator[Record]:
    """Reads afresh from each line, so that a stray quote in a title cannot hide the header."""
    for number in range(len(lines)):
        with suppress(csv.Error):
            yield number + 1, next(csv.reader(lines[number:], delimiter=separator, skipinitialspace=True))
