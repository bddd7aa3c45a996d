"""An action's terms beside what the book holds for them, and the warnings that officers are shown."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from corpactions.calc.announcement import Announcement
from corpactions.calc.events import Effect
from corpactions.models import CorporateAction
from corpactions.models.actions import ActionQuerySet
from corpactions.queries.coverage import joiners
from corpactions.queries.remembering import remembering
from corpactions.queries.shares import (
    traded_products,
)
from products import calendars
from products.models import Product, Underlying
from products.vocabulary import ProductStatus


@dataclass(frozen=True)
class Review:
    """What every check in this package is given."""

    share: Underlying
    announcement: Announcement  # in the products' unit, and with its place among the day's actions
    products: Mapping[str, Product]
    others: ActionQuerySet  # the share's other actions
    elsewhere: Collection[str] = ()  # products that may be named though they are on another underlying
    added: Collection[str] = ()  # products on baskets, which the terms did not name

    @cached_property
    def awaited(self) -> list[CorporateAction]:
        """The other actions that are announced and yet to run."""
        return list(self.others.awaited().select_related("revision"))

    @remembering()
    def warnings(self, today: date) -> list[str]:
        """What is unusual about terms that passed every check. It is stored with the revision."""
        terms = self.announcement
        of_dates = () if terms.dates_to_follow else self._of_dates(today)
        return [*of_dates, *self._of_products(), *filter(None, [terms.event.advice(terms.currency)])]

    def _of_dates(self, today: date) -> Iterator[str]:
        last_cum, ex, market = self.announcement.last_cum_date, self.announcement.ex_date, self.share.market
        if last_cum != (usual := calendars.previous_trading_day(ex, market)):
            yield f"The last cum day is {last_cum}, but the trading day before the ex date is {usual}."
        elif (book_date := self.announcement.book_date) != last_cum:
            yield f"Positions and settlement prices are those of {book_date}, the exchange's day before."
        if not calendars.has_calendar(market, ex.year):
            yield f"No calendar is known for the home market {market}: check both dates for its holidays."
        for calendar, place in ((market, market), (calendars.EXCHANGE, "the exchange")):
            if not calendars.is_trading_day(ex, calendar):
                yield f"The ex date {ex} is not a trading day of {place}."
        if ex <= today:
            yield f"The ex date {ex} has begun: the action runs as soon as it is signed and priced."

    def _of_products(self) -> Iterator[str]:
        terms = self.announcement
        unnamed = [p.code for p in traded_products(self.share) if p.code not in terms.products]
        if left_out := sorted({*unnamed, *terms.excluded_products}):
            yield f"{', '.join(left_out)} on the same share will not be adjusted."
        if self.added:
            yield f"{', '.join(self.added)} are added: they are on a basket that holds the share."
        joining = joiners(self.share, terms.ex_date)
        if unnamed := sorted(joining.keys() - {*terms.products, *terms.excluded_products}):
            yield f"{', '.join(unnamed)} may depend on the share by the ex date: name or exclude them."
        for code, product in self.products.items():
            if code in joining:
                yield f"{code} is still to join by action {joining[code].action.pk}. It is shown as it is."
            if product.status != ProductStatus.ACTIVE:
                yield f"{code} is {product.status}."
        for successor in terms.successors:
            if successor.trading_from and successor.trading_from < terms.ex_date:
                yield f"{successor.code} cannot start before the ex date, and will start on it."
        if terms.event.effect is Effect.REPLACED and not terms.new_isin:
            yield "The acquirer's ISIN is not given, so the products will stay on the present share."
