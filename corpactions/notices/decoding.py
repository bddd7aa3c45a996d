"""From the bytes of a text file to its text."""

import re

from products.errors import Refusal
from products.files.encodings import NOT_WESTERN, WESTERN, marked_encoding, unmarked_utf16

NOT_TEXT = "is not a notice: it is neither a PDF nor text in UTF-8, UTF-16 or Windows-1252"


def decoded(data: bytes) -> str:
    shown = marked_encoding(data) or unmarked_utf16(data[:2000])
    for encoding in [shown] if shown else ["utf-8", WESTERN]:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text.rstrip("\0") and not (encoding == WESTERN and NOT_WESTERN.search(text)):
            return plain_lines(text)
    raise Refusal(NOT_TEXT)


def plain_lines(text: str) -> str:
    """One kind of line end, and no control characters but that and the tab."""
    text = re.sub("\r*\n|[\r\v\f\x85\u2028\u2029]", "\n", text)
    return re.sub("[\0-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufeff]", "", text)
