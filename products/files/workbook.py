"""Excel workbooks (xlsx), with their real date and number cells."""

import pickle
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time
from decimal import Decimal
from itertools import islice
from typing import IO, Any, BinaryIO

from defusedxml import DefusedXmlException

from products.errors import Fault, Refusal
from products.files import limits
from products.files.archive import awaits_calculation, has_formulas, refuse_bomb
from products.files.blocks import Record, Records
from products.files.cells import Cell
from products.files.header import Header, best_header, no_header, refuse_rows_above
from products.files.options import Options

SIGNATURE = b"PK\x03\x04"
ROWS_A_BATCH = 1_000
UNSAVED = "holds a formula with no saved value: open the workbook in a spreadsheet, and save it again"


class WorkbookTable:
    """Parsing a sheet is slow, so it is done once, into `spool`."""

    separator = ""

    def __init__(self, kind: str, stream: BinaryIO, options: Options, spool: IO[bytes]) -> None:
        import openpyxl  # slow to import, and most files are CSV

        self._spool = spool
        with _damage_refused():
            refuse_bomb(stream)
            book = openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
            sheet, self.header = _choose_sheet(kind, book.worksheets, options.sheet)
            self.notes = [f"Only the sheet {sheet.title!r} was read."] if len(book.worksheets) > 1 else []
            refuse_rows_above(self.header, islice(_records(sheet), self.header.line))
            below = islice(_records(sheet), self.header.line, None)
            while batch := list(islice(below, ROWS_A_BATCH)):
                pickle.dump(Records(*zip(*batch, strict=True)), spool)
            if has_formulas(stream):
                as_typed = openpyxl.load_workbook(stream, read_only=True, keep_links=False)[sheet.title]
                _refuse_unsaved(_formula_cells(sheet, as_typed, self.header), awaits_calculation(stream))
        self._end = spool.tell()

    @property
    def share_read(self) -> float:
        return self._spool.tell() / self._end

    def records(self) -> Iterator[Records]:
        self._spool.seek(0)
        while self._spool.tell() < self._end:
            yield pickle.load(self._spool)


@contextmanager
def _damage_refused() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which we do not read
            yield
    except Refusal:
        raise
    except Exception as error:  # openpyxl has no error of its own: damage surfaces as any type
        if any(isinstance(cause, DefusedXmlException) for cause in (error, error.__cause__)):
            raise Refusal("its XML declares entities, which no workbook needs") from None
        raise Refusal("is not an xlsx workbook, or is damaged: save it again, as xlsx or CSV") from error


def _choose_sheet(kind: str, sheets: list[Any], wanted: str) -> tuple[Any, Header]:
    if wanted:
        titles = ", ".join(sheet.title for sheet in sheets)
        if not (sheets := [sheet for sheet in sheets if sheet.title.casefold() == wanted.casefold()]):
            raise Refusal(f"there is no sheet {wanted!r}, only {titles}", field="--sheet")
    else:
        sheets = [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    headers = ((sheet, best_header(kind, islice(_records(sheet), limits.HEADER_WITHIN))) for sheet in sheets)
    if not (found := [(sheet, header) for sheet, header in headers if header]):
        raise no_header(kind)
    fitting = [(sheet, header) for sheet, header in found if not header.missing and not header.other_kind]
    if len(fitting) > 1:
        titles = ", ".join(sheet.title for sheet, _ in fitting)
        raise Refusal(f"the sheets {titles} all hold {kind}: choose one with --sheet")
    return max(fitting or found, key=lambda pair: pair[1].fit)


def _records(sheet: Any) -> Iterator[Record]:
    sheet.reset_dimensions()  # some writers state too few rows, and the rest would be dropped
    for line, row in enumerate(sheet.iter_rows(), 1):
        if line > limits.MAX_SHEET_ROWS:
            raise Refusal(f"has more than the {limits.MAX_SHEET_ROWS:,} rows of a sheet")
        if len(row) > limits.MAX_COLUMNS:
            raise Refusal(Fault(f"has more than {limits.MAX_COLUMNS:,} columns", line=line))
        yield line, [_cell(cell) for cell in row]


def _formula_cells(sheet: Any, as_typed: Any, header: Header) -> Iterator[tuple[int, str, Any]]:
    """Line, column and saved cell of each formula that we read. openpyxl gives either, never both."""
    as_typed.reset_dimensions()
    rows = enumerate(zip(sheet.iter_rows(), as_typed.iter_rows(), strict=True), 1)
    for line, (saved_row, typed_row) in islice(rows, header.line, None):
        for name, saved, typed in zip(header.names, saved_row, typed_row, strict=False):
            if name and typed.data_type == "f":
                yield line, name, saved


def _refuse_unsaved(formulas: Iterator[tuple[int, str, Any]], is_uncalculated: bool) -> None:
    """Some programs save nothing for a formula, and others save 0 for every one."""
    empty: list[Fault] = []
    zeros: list[Fault] = []
    for line, name, saved in formulas:
        if saved.value is None and saved.data_type != "str":  # an empty text is a value
            found = empty
        elif saved.value == 0:
            found = zeros
        else:
            is_uncalculated = False
            continue
        if len(found) < limits.MAX_FAULTS:
            found.append(Fault(UNSAVED, name, line))
    if faults := empty or (zeros if is_uncalculated else []):
        raise Refusal(*faults)


def _cell(cell: Any) -> Cell:
    value = cell.value
    if type(value) in (int, float):
        # Excel keeps 15 digits. What follows them is the noise of binary fractions.
        number = Decimal(f"{value:.15g}")
        if not number.is_finite():
            return "#NUM!"
        is_padded_code = type(value) is int and re.fullmatch("00+", cell.number_format or "")
        return f"{value:0{len(cell.number_format)}}" if is_padded_code else number
    if isinstance(value, datetime) and value.time() == time.min:
        return value.date().isoformat()
    return "" if value is None else str(value)[: limits.LONGEST_ROW]
