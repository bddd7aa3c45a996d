"""How values and users' text are printed, each beside the way to read it back."""

import re
import unicodedata
from datetime import date
from decimal import Decimal

from corpactions.calc.events import Text
from corpactions.calc.wording import number
from corpactions.documents.labels import label_pattern
from products.errors import Refusal

MONTHS = Text(
    "January February March April May June July August September October November December",
    "Januar Februar März April Mai Juni Juli August September Oktober November Dezember",
)
AND = Text("and", "und")

# Looks like a colon, and keeps a label within a user's text from starting a row.
INERT_COLON = "\N{RATIO}"
# Ends a line of the PDF where a word is too long for it.
CONTINUED = "\N{LEFTWARDS ARROW WITH HOOK}"
# All that the PDF's fonts are relied on for: Latin, Greek, Cyrillic, and the usual signs.
PRINTABLE = (
    r" -~\xa1-\xac\xae-\u0148\u014a-\u024f\u0386\u0388-\u038a\u038c\u038e-\u03a1\u03a3-\u03ce"
    r"\u0400-\u045f\u0490\u0491\u1e00-\u1e9b\u1e9e\u1ea0-\u1ef9"
    r"\u2013\u2014\u2018-\u2022\u2026\u2030\u2039\u203a\u20ac\u2116\u2122\u2212\u2236"
)
CODE_POINT = r"U\+((?:10|[0-9A-F])?[0-9A-F]{4})\]"


def spelt(value: object, language: str) -> str:
    """A tuple is an enumeration, as in a table. A list ends with "and", as in a sentence."""
    match value:
        case Text():
            return value.in_(language)
        case date():
            month = MONTHS.in_(language).split()[value.month - 1]
            return f"{value.day}{'.' if language == 'de' else ''} {month} {value.year}"
        case Decimal():
            return number(value, language)
        case list([*first, last]) if first:
            return f"{', '.join(first)} {AND.in_(language)} {last}"
        case list() | tuple():
            return ", ".join(value)
    return str(value)


def read_date(text: str, language: str) -> date:
    try:
        day, month, year = text.split()
        return date(int(year), MONTHS.in_(language).split().index(month) + 1, int(day.removesuffix(".")))
    except (ValueError, OverflowError):
        raise Refusal(f"{text[:40]!r} is not a date") from None


def _code_point(match: re.Match[str]) -> str:
    return f"[U+{ord(match[0]):04X}]"


def printable(text: str) -> str:
    """Gives a character that the PDF's fonts may lack by its number, as in [U+4E2D]."""
    return re.sub(f"[^{PRINTABLE}]", _code_point, unicodedata.normalize("NFC", text))


def inert(text: str, language: str) -> str:
    """A user's text, in a form that the reader cannot take for a part of the circular."""
    text = re.sub(rf"\[(?={CODE_POINT})", _code_point, " ".join(text.split()))
    return re.sub(f"({label_pattern(language)}):", rf"\1{INERT_COLON}", text)


def as_typed(text: str, language: str) -> str:
    """Undoes `inert` and `printable`."""
    text = re.sub(f"({label_pattern(language)}){INERT_COLON}", r"\1:", text)
    return re.sub(rf"\[{CODE_POINT}", lambda match: chr(int(match[1], 16)), text)
