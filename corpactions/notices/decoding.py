"""From the bytes of a text file to its text."""

import codecs
import re

from products.errors import Refusal

MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",  # begins like the mark of UTF-16, so it comes first
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
NOT_TEXT = "is not a notice: it is neither a PDF nor text in UTF-8, UTF-16 or Windows-1252"


def decoded(data: bytes) -> str:
    for encoding in _encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text.rstrip("\0"):
            return plain_lines(text)
    raise Refusal(NOT_TEXT)


def plain_lines(text: str) -> str:
    """One kind of line end, and no control characters but that and the tab."""
    text = re.sub("\r*\n|[\r\v\f\x85\u2028\u2029]", "\n", text)
    return re.sub("[\0-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufeff]", "", text)


def _encodings(data: bytes) -> list[str]:
    if marked := [encoding for mark, encoding in MARKS.items() if data.startswith(mark)]:
        return marked[:1]
    # Without its mark, UTF-16 shows by the zero byte that goes with every Latin letter.
    start = data[:2000]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return [encoding]
    return ["utf-8", "cp1252"]
