"""Judges a workbook's zip archive before any of it is parsed."""

import re
from collections.abc import Sequence
from typing import BinaryIO
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from products.errors import Refusal
from products.files import limits

SHEET = r"worksheets/[^/]+\.xml$"
STRINGS = r"(?i)sharedstrings\.xml$"
NEVER_READ = "media/|calcChain|pivotCache"
SMALL = 8 * limits.MB


def refuse_bomb(stream: BinaryIO) -> None:
    """The stated sizes are binding: zipfile unpacks no more than them."""
    with ZipFile(stream) as archive:
        parts = archive.infolist()
        if len(parts) > limits.MAX_PARTS:
            raise Refusal(f"has more than {limits.MAX_PARTS:,} parts")
        if any(part.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for part in parts):
            raise Refusal("is packed in a way that no workbook is")
        _refuse_oversize(parts)
        for part in parts:
            if re.search(SHEET, part.filename):
                _refuse_endless_row(archive, part)


def has_formulas(stream: BinaryIO) -> bool:
    with ZipFile(stream) as archive:
        sheets = (name for name in archive.namelist() if re.search(SHEET, name))
        return any(_holds(archive, name, rb"[<:]f[\s>/]") for name in sheets)


def awaits_calculation(stream: BinaryIO) -> bool:
    """A program that writes formulas and cannot work them out asks the spreadsheet to, on opening."""
    with ZipFile(stream) as archive:
        books = (name for name in archive.namelist() if name.endswith("workbook.xml"))
        return any(_holds(archive, name, rb'fullCalcOnLoad="(1|true)"') for name in books)


def _holds(archive: ZipFile, name: str, pattern: bytes) -> bool:
    with archive.open(name) as xml:
        overlap = b""
        while chunk := xml.read(limits.MB):
            if re.search(pattern, overlap + chunk):
                return True
            overlap = chunk[-64:]
    return False


def _refuse_oversize(parts: Sequence[ZipInfo]) -> None:
    def unpacked(pattern: str = "") -> int:
        return sum(part.file_size for part in parts if re.search(pattern, part.filename))

    if unpacked() > max(SMALL, limits.MAX_INFLATION * sum(part.compress_size for part in parts)):
        raise Refusal(f"unpacks to more than {limits.MAX_INFLATION} times its size, like a zip bomb")
    for what, size, most in (
        ("sheets", unpacked(SHEET), limits.LARGEST_SHEETS),
        ("texts", unpacked(STRINGS), limits.LARGEST_STRINGS),
        (
            "other parts",
            unpacked() - unpacked(SHEET) - unpacked(STRINGS) - unpacked(NEVER_READ),
            limits.LARGEST_OTHER_PARTS,
        ),
    ):
        if size > most:
            raise Refusal(f"its {what} unpack to more than {most // limits.MB} MB: save the table as CSV")


def _refuse_endless_row(archive: ZipFile, sheet: ZipInfo) -> None:
    """The parser holds a whole row in memory."""
    with archive.open(sheet) as xml:
        while len(chunk := xml.read(limits.LONGEST_SHEET_ROW)) == limits.LONGEST_SHEET_ROW:
            if not re.search(rb"[<:]row[ >]", chunk):
                raise Refusal(f"a sheet has a row of more than {limits.LONGEST_SHEET_ROW // limits.MB} MB")
