"""Gathers what each part of a notice says of a field, and settles on a value only where the parts allow."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable
from decimal import Decimal
from typing import Any, TypeVar

from corpactions.calc.announcement import Announcement
from corpactions.calc.events import KINDS
from products.errors import Refusal

T = TypeVar("T")

BODY = "the body"
REQUIRED = ("company", "isin", "kind", "currency", "last_cum_date", "ex_date", "products")
PLAIN_WORDS = {
    "amends": "number of the earlier circular",
    "circular": "circular number",
    "distributed_isin": "ISIN of the distributed share",
    "distributed_name": "name of the distributed share",
    "isin": "ISIN",
    "kind": "kind of event",
    "last_cum_date": "last cum day",
    "new_isin": "new ISIN",
    "products": "list of products",
    "subscription_from": "start of the subscription period",
} | {term.name: term.label.en.lower() for event in KINDS.values() for term in event.terms()}
RATIO_TERMS = ("held", "offered", "shares_before", "shares_after", "shares_per_share")


def in_words(field: str) -> str:
    return "ratio" if field in RATIO_TERMS else PLAIN_WORDS.get(field, field.replace("_", " "))


class Findings:
    def __init__(self) -> None:
        self.warnings: list[str] = []
        self._doubted: set[str] = set()
        self._claims: dict[str, dict[Any, list[str]]] = defaultdict(dict)

    def warn(self, sentence: str) -> None:
        self.warnings.append(sentence)

    def doubt(self, field: str, predicate: str) -> None:
        """Warns of a field, which then needs no second warning for being empty."""
        self._doubted.add(in_words(field))
        self.warn(f"The {in_words(field)} {predicate}.")

    def doubts(self, field: str) -> bool:
        return in_words(field) in self._doubted

    def parsed(self, field: str, parse: Callable[[Any], T], written: object) -> T | None:
        if written is None or written == "":
            return None
        try:
            return parse(written)
        except Refusal as refusal:
            self.doubt(field, f"cannot be read: {refusal.faults[0].cause}")
            return None

    def claim(self, field: str, value: object, where: str = BODY) -> None:
        if value is not None and where not in (places := self._claims[field].setdefault(value, [])):
            places.append(where)

    def read(self, field: str, parse: Callable[[Any], object], written: object, where: str = BODY) -> None:
        self.claim(field, self.parsed(field, parse, written), where)

    def claimed(self, field: str) -> list[Any]:
        return list(self._claims[field])

    def settled(self, field: str, show: Callable[[Any], str] = str) -> Any:
        """The value that the body gives, unless it is outvoted or the body contradicts itself."""
        claims = self._claims[field]
        if len(claims) < 2:
            return next(iter(claims), None)
        most = max(map(len, claims.values()))
        best = [
            value
            for value, places in claims.items()
            if len(places) == most and any(place.startswith(BODY) for place in places)
        ]
        value = best[0] if len(best) == 1 else None
        quoted = "; ".join(f"{show(v)} in {' and '.join(places)}" for v, places in list(claims.items())[:6])
        outcome = "Nothing settles it" if value is None else f"It is read as {show(value)}"
        self.doubt(field, f"is given in different ways: {quoted}. {outcome}")
        return value

    def conclude(self, stated: dict[str, Any]) -> dict[str, Any]:
        """The action as JSON, with a warning for all that would keep it from being drafted."""
        action = as_json(stated)
        event = KINDS.get(action.get("kind") or "")
        terms = {term.name: None for term in event.terms() if term.required} if event else {}
        action["terms"] = terms | (action.get("terms") or {})
        if action.get("function") != "cancel":
            required = {name: action.get(name) for name in (*REQUIRED, *(event.requires if event else ()))}
            for field, value in (required | {name: action["terms"][name] for name in terms}).items():
                if not value and not self.doubts(field):
                    self.doubt(field, "is not stated")
            self._check(action)
        return action | {"warnings": self.warnings}

    def _check(self, action: dict[str, Any]) -> None:
        try:
            Announcement.from_json(action)
        except Refusal as refusal:
            for fault in refusal.faults:
                field = fault.field.partition("[")[0]
                if not fault.cause.startswith("is missing"):
                    self.warn(f"Check the {in_words(field)}: {fault.cause}.")
                elif not self.doubts(field):
                    self.doubt(fault.field, fault.cause)


def as_json(value: Any) -> Any:
    match value:
        case Decimal():
            return f"{value:f}"
        case dt.date():
            return value.isoformat()
        case dict():
            return {key: as_json(item) for key, item in value.items()}
        case list() | tuple():
            return [as_json(item) for item in value]
    return value
