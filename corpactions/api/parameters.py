"""Query parameters. One that is unknown, repeated or malformed is refused by name, never ignored."""

import re
from collections.abc import Callable, Iterable, Mapping
from datetime import datetime
from typing import Any

from django.http import QueryDict
from django.utils import timezone

from corpactions.calc import fields
from products.errors import Faults, Refusal

# Turns a parameter's text into its value, or raises a Refusal.
Parser = Callable[[str], Any]


def parse_parameters(query: QueryDict, parsers: Mapping[str, Parser]) -> dict[str, Any]:
    values, faults = {}, Faults()
    for name, given in query.lists():
        with faults.caught(name[:40] or "?"):
            if name not in parsers:
                raise Refusal(f"is not a parameter here, where there are: {', '.join(parsers) or 'none'}")
            if len(given) > 1:
                raise Refusal("is given more than once")
            values[name] = parsers[name](given[0])
    faults.refuse()
    return values


def identifier(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,18}", text):
        raise Refusal(f"{text[:40]!r} is not a whole number")
    return int(text)


def instant(text: str) -> datetime:
    try:
        # A plus sign that was not escaped arrives as a space.
        moment = datetime.fromisoformat(re.sub(r"(T.*) (\d\d:\d\d)$", r"\1+\2", text))
        fields.day(moment.date())
    except (ValueError, Refusal):
        raise Refusal(f"{text[:40]!r} is not a date or a time such as 2008-05-15T06:00:00Z") from None
    return moment if moment.tzinfo else timezone.make_aware(moment)


def code(text: str) -> str:
    if not (upper := fields.text(text).upper()):
        raise Refusal("is empty")
    return upper


def one_of(values: Iterable[object]) -> Parser:
    known = [str(value) for value in values]

    def parse(text: str) -> str:
        if text not in known:
            raise Refusal(f"{text[:40]!r} is not one of {', '.join(known)}")
        return text

    return parse


def switch(text: str) -> bool:
    return one_of(("true", "false", "1", "0"))(text.lower()) in ("true", "1")
