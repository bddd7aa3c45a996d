"""The prices and rates that an action needs, and how far each has got."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property

from django.db.models import QuerySet

from corpactions.calc.announcement import Announcement
from corpactions.calc.events import Unit
from corpactions.calc.plan import needs_close
from corpactions.models import CLOSE, CorporateAction, PriceConfirmation, PriceEntry
from products.currencies import convert, convertible
from products.errors import Refusal
from products.models import Position
from products.queries.prices import Reference, reference_price
from products.vocabulary import ProductType


@dataclass(frozen=True)
class NeededPrice:
    action: CorporateAction
    term: str
    label: str
    date: date
    currency: str  # empty for a rate
    indicative: Decimal | None = None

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
        name = f"the {self.label.lower()} of {self.date}"
        if self.pending:
            return (
                f"{'a replacement of ' if self.value else ''}{name} waits for a second person to confirm it"
            )
        if not self.value:
            return f"{name} has not been entered"
        return self.doubt and f"{name} must be confirmed again with a reason: {self.doubt}"

    def in_own_unit(self, entry: PriceEntry) -> Decimal | None:
        if not convertible(entry.currency, self.currency):
            return None
        return Decimal(f"{convert(entry.value, entry.currency, self.currency).normalize():f}")


def closing_price(action: CorporateAction, announcement: Announcement) -> NeededPrice:
    return NeededPrice(action, CLOSE, "Closing price", announcement.last_cum_date, announcement.currency)


def needed_prices(action: CorporateAction) -> list[NeededPrice]:
    announcement = action.announcement
    event, day = announcement.event, announcement.last_cum_date
    options = (
        Position.objects.on(day)
        .open()
        .filter(
            series__product__code__in=announcement.products,
            series__product__type=ProductType.OPTION,
            series__expiry__gt=day,
        )
    )
    close = event.uses_close or needs_close(announcement, options_are_held=options.exists())
    return [closing_price(action, announcement)] * close + [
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


def needed_price(action: CorporateAction, term: str) -> NeededPrice:
    if term == CLOSE:
        return closing_price(action, action.announcement)
    for price in needed_prices(action):
        if price.term == term:
            return price
    raise Refusal(f"{term[:40]!r} is not a price or rate of this action", field="term")
