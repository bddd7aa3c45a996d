"""Reads and checks the fields of a JSON object, and reports all its faults at once.

A reader, such as `day` or `text`, takes a raw value and returns the clean one or raises `Refusal`.
"""

import json
import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import is_dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import Any, TypeVar

from products.errors import Fault, Faults, Refusal

T = TypeVar("T")
E = TypeVar("E", bound=StrEnum)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for name, value in pairs:
        if values.setdefault(name, value) != value:
            raise Refusal("is given twice, with different values", field=name[:40])
    return values


# A bare number keeps its digits, and never passes through a float.
JSON = json.JSONDecoder(
    parse_float=Decimal, parse_int=Decimal, parse_constant=str, object_pairs_hook=_without_repeats
)


def _is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


class Fields:
    """One JSON object being read. Ask for each field with its reader, and then call `done`."""

    def __init__(self, data: object) -> None:
        if not isinstance(data, Mapping):
            raise Refusal("must be a JSON object")
        self.data = data
        self.faults = Faults()
        self.asked: set[str] = set()

    def optional(self, name: str, read: Callable[[Any], T], default: Any = None) -> T:
        """The field's clean value, or the default if it is blank or faulty. A fault is kept for `done`."""
        self.asked.add(name)
        if not _is_blank(self.data.get(name)):
            with self.faults.caught(name):
                return read(self.data[name])
        return default

    def required(self, name: str, read: Callable[[Any], T]) -> T:
        """Like `optional`, but a blank is a fault too. Do not use the value before `done` has passed."""
        if _is_blank(value := self.data.get(name)) or value in ([], ()):
            self.faults.add("is missing", name)
        return self.optional(name, read)

    def done(self, *, ignore: tuple[str, ...] = (), unknown: str = "is not a known field") -> None:
        """Raises one `Refusal` with every fault so far, and one for each field that nobody asked for."""
        # A misspelt optional field would otherwise be dropped without a word.
        for name, value in self.data.items():
            if name not in self.asked and name not in ignore and not _is_blank(value):
                self.faults.add(unknown, str(name)[:40])
        self.faults.refuse()


def day(value: object) -> date:
    try:
        if re.fullmatch(r"(19|20|21)\d\d-\d\d-\d\d", str(value)):
            return date.fromisoformat(str(value))
    except ValueError:
        pass
    raise Refusal(f"{str(value)[:40]!r} is not a date such as 2008-05-15")


def text(value: object, limit: int = 200) -> str:
    """Reads one line of text, with its white space collapsed."""
    if not isinstance(value, str):
        raise Refusal("must be text")
    words = " ".join(value.split())
    if len(words) > limit:
        raise Refusal(f"is longer than {limit} characters")
    if any(unicodedata.category(character) in {"Cc", "Cs"} for character in words):
        raise Refusal("holds a control character")
    return words


def long_text(value: object) -> str:
    return text(value, 1000)


def flag(value: object) -> bool:
    if not isinstance(value, bool):
        raise Refusal("must be true or false")
    return value


def whole_number(low: int, high: int) -> Callable[[object], int]:
    def read(value: object) -> int:
        digits = re.fullmatch(r"([0-9]{1,9})(\.0+)?", str(value).strip())
        if not digits or not low <= int(digits[1]) <= high:
            raise Refusal(f"must be a whole number from {low} to {high}, not {str(value)[:40]}")
        return int(digits[1])

    return read


def one_of(choices: type[E]) -> Callable[[object], E]:
    def read(value: object) -> E:
        try:
            return choices(str(value).strip().lower())
        except ValueError:
            raise Refusal(f"{str(value)[:40]!r} is not one of {', '.join(choices)}") from None

    return read


def each(read: Callable[[Any], T], name: str) -> Callable[[object], tuple[T, ...]]:
    """Makes a reader for a list from that of an item. A fault names its item, as in series[2].strike."""

    def read_list(values: object) -> tuple[T, ...]:
        if not isinstance(values, list | tuple):
            raise Refusal("must be a list")
        items, faults = [], Faults()
        for index, value in enumerate(values):
            try:
                items.append(read(value))
            except Refusal as refusal:
                faults += [Fault(f.cause, f"{name}[{index}].{f.field}".rstrip(".")) for f in refusal.faults]
        faults.refuse()
        return tuple(items)

    return read_list


def jsonable(value: Any) -> Any:
    """The value in the form that is stored and sent: decimals and dates as text, dataclasses as objects."""
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, tuple):
        return [jsonable(item) for item in value]
    if isinstance(value, Mapping):
        return {key: jsonable(item) for key, item in value.items()}
    return jsonable(vars(value)) if is_dataclass(value) else value


def stored_decimal(digits: str | None) -> Any:
    """Undoes `jsonable` for a decimal that may be None."""
    return None if digits is None else Decimal(digits)
