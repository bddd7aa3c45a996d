"""The terms of a corporate action as officers sign them: read from JSON, checked, and written back."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from decimal import Decimal
from typing import Any, Self, TypeAlias

from corpactions.calc.events import KINDS, Effect, Event, event_kind, read_event
from corpactions.calc.fields import Fields, day, each, flag, jsonable, long_text, text, whole_number
from corpactions.calc.methods import Method
from corpactions.calc.rulebooks import WHOLE_SHARES, rulebook_for
from products.calendars import book_day, next_trading_day
from products.currencies import currency_code
from products.errors import Faults, Refusal
from products.figures import positive, rounded
from products.identifiers import product_code, valid_isin

# Keys that the notice reader adds about its own work. They are no part of the terms.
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

# Left out of the JSON while empty, so that terms which were signed without them compare equal.
LATER_FIELDS = ("excluded_products", "dates_to_follow", "conditional", "public_date", "new_codes")

# A date, or None while it is to be announced. It is not typed `date | None`, because an action that is due
# always has its dates, and nearly every use would have to assert that.
OpenDate: TypeAlias = dt.date | Any


def circular_number(value: object) -> str:
    """Reads a number such as 7/26, and returns it as it is printed: 007/26."""
    if not (match := re.fullmatch(r"([0-9]{1,4})/([0-9]{2})", str(value).strip())):
        raise Refusal(f"{str(value)[:40]!r} is not a circular number such as 110/08")
    return f"{int(match[1]):03}/{match[2]}"


def contract_size(value: object) -> Decimal:
    """Reads a number of shares per contract."""
    size = positive(value)
    if size != rounded(size, 4):
        raise Refusal(f"{size:f} has more than 4 decimal places")
    return size


def _sizes(value: object) -> dict[str, Decimal]:
    return {product_code(code): contract_size(size) for code, size in Fields(value).data.items()}


def _codes(value: object) -> dict[str, str]:
    return {product_code(old): product_code(new) for old, new in Fields(value).data.items()}


@dataclass(frozen=True)
class Successor:
    """A new product on standard terms, which takes over from one whose size the action has made odd."""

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
    """Everything that a circular states about an action: the share, the event, the dates and the products.

    It is what a `Revision` stores as its content. The code often calls one `terms`.
    """

    company: str
    isin: str
    event: Event
    currency: str
    last_cum_date: OpenDate
    ex_date: OpenDate
    dates_to_follow: bool = False  # both are open, until an amendment fixes them
    conditional: bool = False  # of a settlement whose conditions are yet to be met; its dates are open
    public_date: dt.date | None = None  # when an offer or a delisting became known
    sequence: int | None  # the order among the actions of one share and ex date
    products: tuple[str, ...]
    excluded_products: tuple[str, ...] = ()  # depend on the share, and are left alone on purpose
    successors: tuple[Successor, ...]
    wind_down: tuple[str, ...]  # products that are phased out with no successor
    standard_sizes: Mapping[str, Decimal]  # products whose standard size changes on the ex date
    new_isin: str | None  # of the share, of its acquirer, or of the basket
    new_name: str | None
    new_codes: Mapping[str, str] = field(default_factory=dict)  # by present product code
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
    def book_date(self) -> OpenDate:
        """The exchange's last trading day before the ex date, whose positions and prices are adjusted.

        It differs from the last cum day where the share's home market has other holidays than the exchange.
        """
        return self.ex_date and book_day(self.ex_date)

    @property
    def codes(self) -> tuple[str, ...]:
        """The codes of its products and of their successors."""
        return (*self.products, *(successor.code for successor in self.successors))

    @classmethod
    def from_json(cls, data: object) -> Self:
        """Reads terms that a person or a notice supplies. Refuses them with every fault that it finds."""
        given = Fields(data)
        kind = given.required("kind", event_kind)
        currency = given.required("currency", currency_code)
        event = None
        if kind is not None and currency is not None:
            with given.faults.caught("terms"):
                event = read_event(kind.kind, given.data.get("terms"), currency)
        conditional = given.optional("conditional", flag, False)
        is_open = given.optional("dates_to_follow", flag, False) or conditional
        a_date = given.optional if is_open else given.required
        values: dict[str, Any] = {
            "company": given.required("company", text),
            "isin": given.required("isin", valid_isin),
            "last_cum_date": a_date("last_cum_date", day),
            "ex_date": a_date("ex_date", day),
            "dates_to_follow": is_open,
            "conditional": conditional,
            "public_date": given.optional("public_date", day),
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
            "new_codes": given.optional("new_codes", _codes, {}),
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
        dates = ("last_cum_date", "ex_date", "public_date", "subscription_from", "date")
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
        content = {f.name: jsonable(getattr(self, f.name)) for f in fields(self) if f.name != "event"}
        content = {name: value for name, value in content.items() if value or name not in LATER_FIELDS}
        return content | {"kind": self.event.kind, "terms": self.event.to_json()}

    def in_currency(self, currency: str) -> Self:
        """The same terms with their amounts in pence instead of pounds, or the other way round."""
        return replace(self, currency=currency, event=self.event.converted(self.currency, currency))

    def assuming(self, today: dt.date) -> Self:
        """For a preview of terms whose dates are open: the same terms with today as the last cum day."""
        if not self.dates_to_follow:
            return self
        return replace(self, last_cum_date=today, ex_date=next_trading_day(today), dates_to_follow=False)

    def _check(self) -> None:
        faults = Faults()
        self._check_dates(faults)
        self._check_method(faults)
        if self.circular and not self.date:
            faults.add(f"is missing: circular {self.circular} keeps its date", "date")
        for name in self.event.requires:
            if not getattr(self, name):
                faults.add(f"is missing: a {self.event.noun} needs it", name)
        if self.new_isin == self.isin:
            faults.add(f"{self.isin} is the share's present ISIN", "new_isin")
        if self.event.effect is Effect.REPLACED and self.new_name and not self.new_isin:
            faults.add(f"is missing: give the ISIN of {self.new_name}", "new_isin")
        if self.successors and not self.event.allows_successors:
            faults.add(f"a {self.event.noun} needs no successor", "successors")
        self._check_products(faults)
        self._check_new_codes(faults)
        faults.refuse()

    def _check_dates(self, faults: Faults) -> None:
        ex, last_cum = self.ex_date, self.last_cum_date
        if self.dates_to_follow:
            why = "the action is conditional" if self.conditional else "the dates are to follow"
            for name in ("ex_date", "last_cum_date", "sequence"):
                if getattr(self, name):
                    faults.add(f"must stay empty while {why}", name)
        elif ex <= last_cum:
            faults.add(f"the ex date {ex} is not after the last cum day {last_cum}", "ex_date")
        elif self.public_date and self.public_date > last_cum:
            faults.add(f"is after the last trading day {last_cum}", "public_date")

    def _check_method(self, faults: Faults) -> None:
        misplaced: tuple[str, ...] = ("conditional", "public_date")
        if self.event.settles:
            misplaced = ("wind_down", "standard_sizes", "new_isin", "new_name", "new_codes")
        for name in misplaced:
            if getattr(self, name):
                faults.add(f"does not belong to a {self.event.noun}", name)
        if self.event.method is Method.CONVERSION and not rulebook_for(self.ex_date).equalises:
            faults.add(f"options have whole shares only from {WHOLE_SHARES.since}", "ex_date")

    def _check_new_codes(self, faults: Faults) -> None:
        for old, new in self.new_codes.items():
            if new in self.codes or list(self.new_codes.values()).count(new) > 1:
                faults.add(f"{new} is named twice", "new_codes")
            elif old in (*(successor.replaces for successor in self.successors), *self.wind_down):
                faults.add(f"{old} is on its way out, and keeps its code", "new_codes")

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
        named = {
            "successors": replaced,
            "wind_down": self.wind_down,
            "standard_sizes": self.standard_sizes,
            "new_codes": self.new_codes,
        }
        for name, listed in named.items():
            for code in listed:
                if code not in self.products:
                    faults.add(f"{code} is not among the action's products", name)


def _restored(content: Mapping[str, Any], **types: Callable[[Any], Any]) -> dict[str, Any]:
    """The stored content, with each named value that is not null converted by its function."""
    return {
        name: types[name](value) if name in types and value is not None else value
        for name, value in content.items()
    }
