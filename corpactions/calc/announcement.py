"""A complete and consistent action, as officers sign it."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, is_dataclass, replace
from decimal import Decimal
from typing import Any, Self

from corpactions.calc.events import KINDS, Effect, Event, event_kind, read_event
from corpactions.calc.fields import Fields, day, each, flag, long_text, text, whole_number
from products.calendars import book_day
from products.currencies import currency_code
from products.errors import Faults, Refusal
from products.figures import positive, rounded
from products.identifiers import product_code, valid_isin

# What a reader says of a notice, as opposed to what the notice says of the action.
ABOUT_THE_NOTICE = (
    "warnings",
    "warns_of",
    "language",
    "function",
    "amends",
    "sources",
    "unread",
    "unsettled",
)


def circular_number(value: object) -> str:
    if not (match := re.fullmatch(r"([0-9]{1,4})/([0-9]{2})", str(value).strip())):
        raise Refusal(f"{str(value)[:40]!r} is not a circular number such as 110/08")
    return f"{int(match[1]):03}/{match[2]}"


def contract_size(value: object) -> Decimal:
    size = positive(value)
    if size != rounded(size, 4):
        raise Refusal(f"{size:f} has more than 4 decimal places")
    return size


def _sizes(value: object) -> dict[str, Decimal]:
    return {product_code(code): contract_size(size) for code, size in Fields(value).data.items()}


@dataclass(frozen=True)
class Successor:
    replaces: str
    code: str
    contract_size: Decimal
    isin: str | None = None
    trading_from: dt.date | None = None

    @classmethod
    def from_json(cls, data: object) -> Self:
        given = Fields(data)
        successor = cls(
            replaces=given.required("replaces", product_code),
            code=given.required("code", product_code),
            contract_size=given.required("contract_size", contract_size),
            isin=given.optional("isin", valid_isin),
            trading_from=given.optional("trading_from", day),
        )
        given.done()
        return successor

    @classmethod
    def from_stored(cls, content: Mapping[str, Any]) -> Self:
        return cls(**_restored(content, contract_size=Decimal, trading_from=dt.date.fromisoformat))


@dataclass(frozen=True, kw_only=True)
class Announcement:
    company: str
    isin: str
    event: Event
    currency: str
    last_cum_date: dt.date
    ex_date: dt.date
    sequence: int | None  # the order among the actions of one share and ex date
    products: tuple[str, ...]
    excluded_products: tuple[str, ...] = ()  # depend on the share, and are left alone on purpose
    successors: tuple[Successor, ...]
    wind_down: tuple[str, ...]
    standard_sizes: Mapping[str, Decimal]  # products whose standard size changes on the ex date
    new_isin: str | None  # of the share, of its acquirer, or of the basket
    new_name: str | None
    distributed_isin: str | None
    distributed_name: str | None
    high_priority: bool
    subscription_from: dt.date | None
    dividend_entitlement: str | None
    rule_reference: str | None
    authorized_by: str | None
    event_reference: str | None  # the sender's, in a SWIFT or ISO 20022 message
    review_note: str | None  # why terms that were held for review are right
    # Of a circular that was read in. The names under it are information, not signatures.
    circular: str | None
    date: dt.date | None
    signed_by: tuple[str, ...]

    @property
    def book_date(self) -> dt.date:
        """The day whose positions and settlement prices are adjusted. Mostly it is the last cum day."""
        return book_day(self.ex_date)

    @property
    def codes(self) -> tuple[str, ...]:
        """Of its products and their successors."""
        return (*self.products, *(successor.code for successor in self.successors))

    @classmethod
    def from_json(cls, data: object) -> Self:
        """Reads terms on their way in, and refuses what today's rules do not allow."""
        given = Fields(data)
        kind = given.required("kind", event_kind)
        currency = given.required("currency", currency_code)
        event = None
        if kind is not None and currency is not None:
            with given.faults.caught("terms"):
                event = read_event(kind.kind, given.data.get("terms"), currency)
        values: dict[str, Any] = {
            "company": given.required("company", text),
            "isin": given.required("isin", valid_isin),
            "last_cum_date": given.required("last_cum_date", day),
            "ex_date": given.required("ex_date", day),
            "sequence": given.optional("sequence", whole_number(1, 99)),
            "products": given.required("products", each(product_code, "products")),
            "excluded_products": given.optional(
                "excluded_products", each(product_code, "excluded_products"), ()
            ),
            "successors": given.optional("successors", each(Successor.from_json, "successors"), ()),
            "wind_down": given.optional("wind_down", each(product_code, "wind_down"), ()),
            "standard_sizes": given.optional("standard_sizes", _sizes, {}),
            "new_isin": given.optional("new_isin", valid_isin),
            "new_name": given.optional("new_name", text),
            "distributed_isin": given.optional("distributed_isin", valid_isin),
            "distributed_name": given.optional("distributed_name", text),
            "high_priority": given.optional("high_priority", flag, False),
            "subscription_from": given.optional("subscription_from", day),
            "dividend_entitlement": given.optional("dividend_entitlement", long_text),
            "rule_reference": given.optional("rule_reference", long_text),
            "authorized_by": given.optional("authorized_by", text),
            "event_reference": given.optional("event_reference", text),
            "review_note": given.optional("review_note", long_text),
            "circular": given.optional("circular", circular_number),
            "date": given.optional("date", day),
            "signed_by": given.optional("signed_by", each(text, "signed_by"), ()),
        }
        given.done(ignore=("terms", *ABOUT_THE_NOTICE))
        values |= {"event": event, "currency": currency}
        announcement = cls(**values)
        announcement._check()
        return announcement

    @classmethod
    def from_stored(cls, content: Mapping[str, Any]) -> Self:
        """Undoes `to_json`, and checks nothing: what was signed loads, however strict the rules become."""
        dates = ("last_cum_date", "ex_date", "subscription_from", "date")
        values = _restored(
            content,
            **dict.fromkeys(dates, dt.date.fromisoformat),
            **dict.fromkeys(("products", "excluded_products", "wind_down", "signed_by"), tuple),
            successors=lambda successors: tuple(map(Successor.from_stored, successors)),
            standard_sizes=lambda sizes: {code: Decimal(size) for code, size in sizes.items()},
        )
        event = KINDS[values.pop("kind")].from_stored(values.pop("terms"))
        return cls(event=event, **values)

    def to_json(self) -> dict[str, Any]:
        content = {f.name: _json(getattr(self, f.name)) for f in fields(self) if f.name != "event"}
        if not self.excluded_products:  # so that terms signed without the field compare equal
            del content["excluded_products"]
        return content | {"kind": self.event.kind, "terms": self.event.to_json()}

    def in_currency(self, currency: str) -> Self:
        return replace(self, currency=currency, event=self.event.converted(self.currency, currency))

    def _check(self) -> None:
        faults = Faults()
        if self.ex_date <= self.last_cum_date:
            faults.add(
                f"the ex date {self.ex_date} is not after the last cum day {self.last_cum_date}", "ex_date"
            )
        if self.circular and not self.date:
            faults.add(f"is missing: circular {self.circular} keeps its date", "date")
        for name in self.event.requires:
            if getattr(self, name) is None:
                faults.add(f"is missing: a {self.event.noun} needs it", name)
        if self.new_isin == self.isin:
            faults.add(f"{self.isin} is the share's present ISIN", "new_isin")
        if self.event.effect is Effect.REPLACED and self.new_name and not self.new_isin:
            faults.add(f"is missing: give the ISIN of {self.new_name}", "new_isin")
        if self.successors and not self.event.rescales and self.event.effect is Effect.STAYS:
            faults.add(f"a {self.event.noun} needs no successor", "successors")
        self._check_products(faults)
        faults.refuse()

    def _check_products(self, faults: Faults) -> None:
        replaced = [successor.replaces for successor in self.successors]
        new_codes = [successor.code for successor in self.successors]
        for name, codes in (
            ("products", [*self.products, *new_codes]),
            ("wind_down", [*replaced, *self.wind_down]),
        ):
            for code, count in Counter(codes).items():
                if count > 1:
                    faults.add(f"{code} is named twice", "successors" if code in new_codes else name)
        for code in self.excluded_products:
            if code in self.codes:
                faults.add(f"{code} cannot be both adjusted and left alone", "excluded_products")
        named = {"successors": replaced, "wind_down": self.wind_down, "standard_sizes": self.standard_sizes}
        for name, listed in named.items():
            for code in listed:
                if code not in self.products:
                    faults.add(f"{code} is not among the action's products", name)


def _restored(content: Mapping[str, Any], **types: Callable[[Any], Any]) -> dict[str, Any]:
    return {
        name: types[name](value) if name in types and value is not None else value
        for name, value in content.items()
    }


def _json(value: Any) -> Any:
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, dt.date):
        return value.isoformat()
    if isinstance(value, tuple):
        return [_json(item) for item in value]
    if isinstance(value, Mapping):
        return {key: _json(item) for key, item in value.items()}
    return _json(vars(value)) if is_dataclass(value) else value
