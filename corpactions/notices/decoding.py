"""From the bytes of a text file to its text."""

import re

from products.errors import Refusal
from products.files.encodings import NOT_WESTERN, WESTERN, marked_encoding, unmarked_utf16

NOT_TEXT = "is not a notice: it is neither a PDF nor text in UTF-8, UTF-16 or Windows-1252"

DECLARED = re.compile(rb"""<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.-]{1,40})["']""")
CODE_PAGE = r"(?i)iso[-_]?8859|latin|windows|cp[0-9]|koi8|shift|euc|gb|big5"


def decoded(data: bytes) -> str:
    shown = marked_encoding(data) or unmarked_utf16(data[:2000])
    for encoding in [shown] if shown else ["utf-8", _declared(data) or WESTERN]:
        try:
            text = data.decode(encoding)
        except (UnicodeDecodeError, LookupError):
            continue
        if "\0" not in text.rstrip("\0") and not (encoding == WESTERN and NOT_WESTERN.search(text)):
            return plain_lines(text)
    raise Refusal(NOT_TEXT)


def _declared(data: bytes) -> str | None:
    """The code page that XML names. UTF-8 is tried first, as pasted text keeps a declaration that is void."""
    name = found[1].decode() if (found := DECLARED.search(data[:5000])) else ""
    return name if re.match(CODE_PAGE, name) else None


def plain_lines(text: str) -> str:
    """One kind of line end, and no control characters but that and the tab."""
    text = re.sub("\r*\n|[\r\v\f\x85\u2028\u2029]", "\n", text)
    return re.sub("[\0-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufeff]", "", text)
