"""What a column can hold. Each type turns a cell into a value, or refuses it."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any, ClassVar

from products.errors import Refusal
from products.figures import plain, rounded
from products.files.dates import date_readings, not_a_date
from products.files.numbers import not_a_number, number_readings
from products.files.writing import unescaped

Cell = str | Decimal  # only a workbook has cells that are numbers already
Convention = str  # a decimal mark or a date order

_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NV|[A-ZÜ/0]+[!?]|#+)")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))


def text_of(cell: Cell) -> str:
    if isinstance(cell, Decimal):
        return plain(cell)
    text = cell.translate(_INVISIBLE).strip()
    return kept[1].strip() if (kept := _KEPT_AS_TEXT.fullmatch(text)) else text


def folded(text: str) -> str:
    """Without case, spacing or punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text).casefold()))


@dataclass(frozen=True)
class Text:
    check: Callable[[str], Any]

    def parse(self, cell: Cell, convention: Convention) -> Any:
        text = text_of(cell)
        if _SPREADSHEET_ERROR.fullmatch(text):
            raise Refusal(f"holds the spreadsheet error {text[:20]}")
        if isinstance(cell, Decimal) and cell.adjusted() >= 15:
            raise Refusal("is a number of more digits than a spreadsheet keeps: format the column as text")
        return self.check(unescaped(text))


@dataclass(frozen=True)
class Day:
    option: ClassVar[str] = "date_order"

    def readings(self, cell: Cell) -> Mapping[Convention, date]:
        return date_readings(text_of(cell))

    def parse(self, cell: Cell, convention: Convention) -> date:
        readings = self.readings(cell)
        if not readings:
            raise Refusal(not_a_date(text_of(cell)))
        if convention not in readings:
            raise Refusal(f"{text_of(cell)!r} is not a date in the order {convention}")
        return readings[convention]


@dataclass(frozen=True)
class Number:
    option: ClassVar[str] = "decimal_mark"

    places: int = 0
    least: int | None = 0
    most: int = 10**12 - 1
    allows_zero: bool = True
    is_often_thousands: bool = False

    def readings(self, cell: Cell) -> Mapping[Convention, Decimal]:
        return {} if isinstance(cell, Decimal) else number_readings(text_of(cell))

    def parse(self, cell: Cell, convention: Convention) -> Decimal | int:
        value = cell if isinstance(cell, Decimal) else self._read(text_of(cell), convention)
        shown = plain(value)[:40]
        if self.least is not None and value < self.least:
            raise Refusal(f"must not be negative, but is {shown}")
        if not value and not self.allows_zero:
            raise Refusal("must be above zero")
        if abs(value) > self.most:
            raise Refusal(f"{shown} is too large: the most is {self.most}")
        if value != rounded(value, self.places):
            fault = f"has more than {self.places} decimal places" if self.places else "is not a whole number"
            raise Refusal(f"{shown} {fault}")
        return Decimal(plain(value)) if self.places else int(value)

    def _read(self, text: str, mark: Convention) -> Decimal:
        readings = number_readings(text)
        if not readings:
            raise Refusal(not_a_number(text))
        if mark not in readings:
            raise Refusal(f"{text!r} is not a number with a decimal {mark}")
        return readings[mark]


def choice(values: type[Any], **synonyms: str) -> Text:
    """One of an enumeration, by value or name. `synonyms` maps a name to further words for it."""
    words = {
        folded(word): member.value
        for member in values
        for word in (member.value, member.name, *synonyms.get(member.name, "").split())
    }

    def check(text: str) -> str:
        if folded(text) not in words:
            raise Refusal(f"{text[:40]!r} is none of {', '.join(dict.fromkeys(words.values()))}")
        return str(words[folded(text)])

    return Text(check)


def code(pattern: str, what: str) -> Text:
    def check(text: str) -> str:
        if not re.fullmatch(pattern, upper := unicodedata.normalize("NFKC", text).upper()):
            raise Refusal(f"{text[:40]!r} is not {what}")
        return upper

    return Text(check)


def words(longest: int) -> Text:
    def check(text: str) -> str:
        text = unicodedata.normalize("NFC", " ".join(text.split()))
        if len(text) > longest:
            raise Refusal(f"is longer than {longest} characters")
        if any(unicodedata.category(letter) in ("Cc", "Cs") or letter == "\ufffd" for letter in text):
            raise Refusal(f"{text[:40]!r} has a control character or a broken one: check the encoding")
        if re.fullmatch(r"\d([.,]\d+)?E\+\d+|\d+[.,]0+", text):
            raise Refusal(f"{text[:40]!r} has been rewritten as a number: format the column as text")
        return text

    return Text(check)
