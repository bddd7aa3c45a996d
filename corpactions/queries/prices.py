"""The prices and rates that an action needs, and how far each has got."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property

from django.db.models import QuerySet

from corpactions.calc.announcement import Announcement
from corpactions.calc.events import Unit
from corpactions.calc.plan import needs_close
from corpactions.models import CLOSE, CorporateAction, PriceConfirmation, PriceEntry
from corpactions.queries.coverage import basket_codes, held_codes
from corpactions.queries.remembering import remembered
from corpactions.queries.shares import products_by_code
from products.currencies import convert, convertible, paying_currency
from products.errors import Refusal
from products.models import Underlying
from products.queries.clock import market_close
from products.queries.prices import Reference, reference_price
from products.queries.rates import implied_rate


@dataclass(frozen=True)
class NeededPrice:
    action: CorporateAction
    term: str
    label: str
    date: date
    currency: str  # empty for a rate
    indicative: Decimal | None = None
    converts_to: str = ""  # for the rate that gives S in the currency of some of the products

    @property
    def name(self) -> str:
        """The label within a sentence."""
        return self.label[0].lower() + self.label[1:]

    @property
    def noun(self) -> str:
        return "price" if self.currency else "rate"

    @cached_property
    def known_from(self) -> datetime:
        """The close of the market that sets it: the other company's for its price, else the share's."""
        terms = self.action.announcement
        isin = {"acquirer_price": terms.new_isin, "distributed_price": terms.distributed_isin}.get(self.term)
        share = (isin and Underlying.objects.filter(isin=isin).first()) or self.action.underlying
        return market_close(self.date, share.market)

    @property
    def entries(self) -> QuerySet[PriceEntry]:
        entries = PriceEntry.objects.filter(
            underlying=self.action.underlying_id, date=self.date, term=self.term
        )
        return entries.filter(action=None if self.term == CLOSE else self.action).order_by("id")

    @cached_property
    def confirmation(self) -> PriceConfirmation | None:
        confirmations = PriceConfirmation.objects.filter(entry__in=self.entries)
        return confirmations.select_related("entry", "confirmed_by").order_by("id").last()

    @cached_property
    def value(self) -> Decimal | None:
        """The confirmed value, in the action's unit."""
        return self.in_own_unit(self.confirmation.entry) if self.confirmation else None

    @cached_property
    def pending(self) -> PriceEntry | None:
        """The entry that waits for a second person. Its value is for the eyes of its author alone."""
        entry = self.entries.select_related("entered_by").last()
        return None if entry is None or (self.value and self.in_own_unit(entry) == self.value) else entry

    @cached_property
    def reference(self) -> Reference | None:
        if self.indicative:
            return Reference(self.indicative, self.currency, "the indicative value of the terms")
        if self.converts_to:
            base = paying_currency(self.action.announcement.currency)
            return implied_rate(self.action.underlying_id, self.date, base, self.converts_to)
        return reference_price(self.action.underlying_id, self.date, self.currency)

    @property
    def doubt(self) -> str:
        """Why a value that was confirmed with no reason needs one, now that more prices are known."""
        if self.confirmation and self.value and self.reference and not self.confirmation.reason:
            return self.reference.doubt(self.value)
        return ""

    @property
    def lack(self) -> str:
        """What stands between this price and its use, or nothing."""
        name = f"the {self.name} of {self.date}"
        if self.pending:
            return (
                f"{'a replacement of ' if self.value else ''}{name} waits for a second person to confirm it"
            )
        if not self.value:
            return f"{name} has not been entered"
        return self.doubt and f"{name} must be confirmed again with a reason: {self.doubt}"

    def is_subject_of(self, cause: str) -> bool:
        """Whether `lack` may have given this cause earlier."""
        return cause.removeprefix("a replacement of ").startswith(f"the {self.name} of {self.date} ")

    def in_own_unit(self, entry: PriceEntry) -> Decimal | None:
        if not convertible(entry.currency, self.currency):
            return None
        return Decimal(f"{convert(entry.value, entry.currency, self.currency).normalize():f}")


def closing_price(action: CorporateAction, announcement: Announcement) -> NeededPrice:
    """The share's close on the last cum day of these terms."""
    return _closing_price(action, announcement.last_cum_date, announcement.currency)


@remembered
def _closing_price(action: CorporateAction, day: date, currency: str) -> NeededPrice:
    return NeededPrice(action, CLOSE, "Closing price", day, currency)


@remembered
def needed_prices(action: CorporateAction) -> list[NeededPrice]:
    announcement = action.announcement
    event, day = announcement.event, announcement.last_cum_date
    if announcement.dates_to_follow:
        return []
    quoted_in = held_option_currencies(action, announcement)
    close = needs_close(announcement, options_are_held=bool(quoted_in))
    of_terms = [
        NeededPrice(
            action,
            term.name,
            term.label.en,
            day,
            "" if term.unit is Unit.RATE else announcement.currency,
            getattr(event, term.name),
        )
        for term in event.to_confirm()
    ]
    rates = conversion_rates(action, announcement, quoted_in)
    return [closing_price(action, announcement)] * close + of_terms + rates


def held_option_currencies(action: CorporateAction, announcement: Announcement) -> set[str]:
    """The paying currencies of the options whose strikes the action will change."""
    if not announcement.event.rescales:
        return set()
    on_baskets = basket_codes(action.underlying, announcement)
    named = products_by_code(*announcement.products).values()
    options = {p.code: p.currency for p in named if p.is_option and p.code not in on_baskets}
    return {paying_currency(options[code]) for code in held_codes(options, announcement.book_date)}


def conversion_rates(
    action: CorporateAction, announcement: Announcement, currencies: set[str]
) -> list[NeededPrice]:
    """Options in another currency than the share need S in their own, for LEPOs and new strikes."""
    base = paying_currency(announcement.currency)
    return [
        NeededPrice(
            action,
            f"rate_{base}_{quote}".lower(),
            f"Exchange rate in {quote} per {base}",
            announcement.last_cum_date,
            "",
            converts_to=quote,
        )
        for quote in sorted(currencies - {base})
    ]


def close_currencies() -> dict[tuple[int, date], str]:
    """By share and last cum day, the currency in which a signed action needs the close."""
    actions = CorporateAction.objects.awaited().select_related("revision").exclude(last_cum_date=None)
    return {(a.underlying_id, a.last_cum_date): a.announcement.currency for a in actions}


def needed_price(action: CorporateAction, term: str) -> NeededPrice:
    if term == CLOSE and action.ex_date:
        return closing_price(action, action.announcement)
    for price in needed_prices(action):
        if price.term == term:
            return price
    raise Refusal(f"{term[:40]!r} is not a price or rate of this action", field="term")
