"""Tells how a text file is encoded."""

import codecs
import re
from collections.abc import Iterator
from typing import BinaryIO

from products.errors import Fault, Refusal
from products.files.limits import LONGEST_ROW, MB

WESTERN = "cp1252"
ENDLESS_ROW = f"a row is longer than {LONGEST_ROW:,} characters"
NOT_A_TABLE = "is not a CSV or xlsx file"

_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",  # begins like the mark of UTF-16, so it comes first
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel file",
    b"%PDF": "a PDF",
    b"\x1f\x8b": "compressed",
}
_NOT_FOR_FILES = {"idna", "punycode", "unicode-escape", "raw-unicode-escape", "utf-7"}
# Western names have accents here and there. Other alphabets come out as runs of them, or as signs in words.
NOT_WESTERN = re.compile(r"[^\x00-\x7f\xa0–—•…·]{4}|[A-Za-z][£¥³¹¼½¾¿ƒˆ‰†‡Ÿ][a-z]|[ÂÃ][€-™\xa0-¿]")


def encoding_of(stream: BinaryIO, stated: str) -> str:
    """By the byte-order mark, else as stated, else UTF-8 if all of it is, else Windows-1252."""
    stream.seek(0)
    start = stream.read(4096)
    for signature, what in _OTHER_FORMATS.items():
        if start.startswith(signature):
            raise Refusal(f"is {what}: save it as CSV or xlsx")
    encoding = marked_encoding(start) or (stated and _known(stated)) or unmarked_utf16(start)
    if not encoding and b"\0" in start:  # a picture, say
        raise Refusal(NOT_A_TABLE)
    if not (line := _first_undecodable(stream, encoding or "utf-8")):
        return encoding or "utf-8"
    if encoding:
        raise Refusal(Fault(f"is not valid {encoding}", line=line))
    if _first_undecodable(stream, WESTERN) or any(map(NOT_WESTERN.search, _decoded(stream, WESTERN))):
        cause = "is neither UTF-8 nor Windows-1252 throughout: save it as UTF-8, or name its --encoding"
        raise Refusal(Fault(cause, line=line))
    return WESTERN


def _known(name: str) -> str:
    try:
        is_for_files = (
            "a,.\n".encode(name).decode(name) == "a,.\n" and codecs.lookup(name).name not in _NOT_FOR_FILES
        )
    except (LookupError, ValueError):
        is_for_files = False
    if not is_for_files:
        raise Refusal(f"{name[:40]!r} is not an encoding such as utf-8 or cp1250", field="--encoding")
    return name


def marked_encoding(start: bytes) -> str:
    return next((name for mark, name in _MARKS.items() if start.startswith(mark)), "")


def unmarked_utf16(start: bytes) -> str:
    """It shows by the zero byte that goes with every Latin letter."""
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) * 4 <= len(start):
        return ""
    return "utf-16-be" if even > odd else "utf-16-le"


def _decoded(stream: BinaryIO, encoding: str) -> Iterator[str]:
    stream.seek(0)
    return codecs.iterdecode(iter(lambda: stream.read(MB), b""), encoding)


def _first_undecodable(stream: BinaryIO, encoding: str) -> int | None:
    line = 1
    try:
        for text in _decoded(stream, encoding):
            if "\0" in text:
                raise Refusal(NOT_A_TABLE)
            if len(text) > LONGEST_ROW and "\n" not in text and "\r" not in text:
                raise Refusal(Fault(ENDLESS_ROW, line=line))
            line += text.count("\n")
    except UnicodeDecodeError as error:
        return line + error.object.count(b"\n", 0, error.start)
    except UnicodeError:
        return line
    return None
