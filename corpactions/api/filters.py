"""Query parameters. One that is unknown, repeated or malformed is refused by name, never ignored."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from django.db.models import Q
from django.http import QueryDict
from django.utils import timezone

from corpactions.calc import fields
from products.errors import Faults, Refusal
from products.identifiers import product_code, valid_isin


@dataclass(frozen=True)
class Parameter:
    description: str
    read: Callable[[str], Any]
    schema: Mapping[str, Any]
    # An ORM lookup, or a function from the value to a condition. With neither, the view uses the value.
    narrows: str | Callable[[Any], Q] | None = None

    def condition(self, value: Any) -> Q:
        if isinstance(self.narrows, str):
            return Q(**{self.narrows: value})
        return self.narrows(value) if self.narrows else Q()


Narrows = str | Callable[[Any], Q] | None


def read_parameters(query: QueryDict, known: Mapping[str, Parameter]) -> dict[str, Any]:
    values, faults = {}, Faults()
    for name, given in query.lists():
        with faults.caught(name[:40] or "?"):
            if name not in known:
                raise Refusal(f"is not a parameter here, where there are: {', '.join(known) or 'none'}")
            if len(given) > 1:
                raise Refusal("is given more than once")
            values[name] = known[name].read(given[0])
    faults.refuse()
    return values


def _identifier(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,18}", text):
        raise Refusal(f"{text[:40]!r} is not a whole number")
    return int(text)


def _instant(text: str) -> datetime:
    try:
        # A plus sign that was not escaped arrives as a space.
        moment = datetime.fromisoformat(re.sub(r"(T.*) (\d\d:\d\d)$", r"\1+\2", text))
        fields.day(moment.date())
    except (ValueError, Refusal):
        raise Refusal(f"{text[:40]!r} is not a date or a time such as 2008-05-15T06:00:00Z") from None
    return moment if moment.tzinfo else timezone.make_aware(moment)


def _code(text: str) -> str:
    if not (code := fields.text(text).upper()):
        raise Refusal("is empty")
    return code


def number(description: str, narrows: Narrows = None) -> Parameter:
    return Parameter(description, _identifier, {"type": "integer", "minimum": 0}, narrows)


def code(description: str, narrows: Narrows = None) -> Parameter:
    return Parameter(description, _code, {"type": "string"}, narrows)


def day(description: str, narrows: str | Callable[[date], Q] | None = None) -> Parameter:
    return Parameter(description, fields.day, {"type": "string", "format": "date"}, narrows)


def choice(description: str, values: Any, narrows: Narrows = None) -> Parameter:
    known = [str(value) for value in values]

    def read(text: str) -> str:
        if text not in known:
            raise Refusal(f"{text[:40]!r} is not one of {', '.join(known)}")
        return text

    return Parameter(description, read, {"type": "string", "enum": known}, narrows)


def isin(narrows: Narrows) -> Parameter:
    return Parameter("The share's ISIN.", valid_isin, {"type": "string"}, narrows)


def product(narrows: Narrows) -> Parameter:
    return Parameter("A product's code.", product_code, {"type": "string"}, narrows)


def changed_since(*lookups: str) -> Parameter:
    return Parameter(
        "Rows that changed at this time or later. To miss nothing, follow `events/`.",
        _instant,
        {"type": "string", "format": "date-time"},
        lambda moment: Q.create([(f"{lookup}__gte", moment) for lookup in lookups], Q.OR),
    )


def ex_dates(lookup: str) -> dict[str, Parameter]:
    return {
        "ex_date": day("On this ex date.", lookup),
        "ex_date_from": day("On this ex date or later.", f"{lookup}__gte"),
        "ex_date_to": day("On this ex date or earlier.", f"{lookup}__lte"),
    }


def either(*lookups: str) -> Callable[[Any], Q]:
    return lambda value: Q.create([(lookup, value) for lookup in lookups], Q.OR)


def among(lookup: str) -> Callable[[str], Q]:
    """The value is an item of a JSON list."""
    return lambda value: Q(**{f"{lookup}__contains": [value]})
