"""What a person sees before entering or confirming fair values: each series, and the cash by member."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from django.db.models import Count, F

from corpactions.calc.plan import LiveProduct, LiveSeries
from corpactions.calc.rulebooks import rulebook_for
from corpactions.calc.settlement import doubt_about, intrinsic_value, owed_per_contract
from corpactions.calc.valuation.proposal import Proposed
from corpactions.queries.fair_values import FairValues
from corpactions.queries.valuations import products_to_settle, proposals
from products.currencies import convert, convertible, paying_currency
from products.figures import plain
from products.models import Position


class Line(NamedTuple):
    product: LiveProduct
    series: LiveSeries
    share_price: Decimal | None  # in the product's currency, where it converts
    proposed: Proposed | None
    value: Decimal | None  # in the latest table
    confirmed: Decimal | None

    @property
    def is_held(self) -> bool:
        return bool(self.series.long or self.series.short)

    @property
    def intrinsic(self) -> Decimal | None:
        strike = self.series.terms.strike
        return (
            intrinsic_value(self.series.call_put, strike, self.share_price)
            if strike and self.share_price
            else None
        )

    @property
    def best_value(self) -> Decimal | None:
        """The table's or, where that has none, the model's."""
        return self.proposed.value if self.value is None and self.proposed else self.value

    @property
    def doubt(self) -> str:
        if self.value is None or not self.share_price:
            return ""
        series = self.series
        return doubt_about(
            self.value, self.product.type, series.call_put, series.terms.strike, self.share_price
        )

    @property
    def needs_attention(self) -> bool:
        return self.is_held and (self.best_value is None or bool(self.doubt))


class MemberCash(NamedTuple):
    member: str
    currency: str
    receives: Decimal
    pays: Decimal
    unvalued: int  # positions that these amounts leave out

    @property
    def net(self) -> Decimal:
        return self.receives - self.pays


@dataclass(frozen=True)
class Worksheet:
    state: FairValues
    today: date

    @cached_property
    def lines(self) -> list[Line]:
        return list(self._lines())

    def doubts(self) -> dict[tuple[int, Decimal], str]:
        """By series id and value, what speaks against each value in a series that is held."""
        return {
            (
                line.series.id,
                line.value,
            ): f"{line.product.code} {line.series} at {plain(line.value, 2)}, which is {line.doubt}"
            for line in self.lines
            if line.value is not None and line.is_held and line.doubt
        }

    def cash_by_member(self) -> list[MemberCash]:
        """At each series' best value, rounded by position as the ledger will be."""
        terms = self.state.action.announcement.assuming(self.today)
        rulebook = rulebook_for(terms.ex_date)
        owed = {
            line.series.id: (
                paying_currency(line.product.currency),
                owed_per_contract(
                    line.best_value,
                    line.series.terms.price,
                    line.series.terms.size,
                    line.product.currency,
                    is_option=line.product.is_option,
                ),
            )
            for line in self.lines
        }
        held = Position.objects.on(terms.book_date).filter(series__in=owed).exclude(long=F("short"))
        alike = held.values_list("account__member__code", "series", F("long") - F("short")).annotate(
            Count("id")
        )
        amounts: dict[tuple[str, str], list[Decimal | None]] = defaultdict(list)
        for member, series, net, count in alike:
            currency, each = owed[series]
            amounts[member, currency] += [None if each is None else rulebook.cash(each, net)] * count
        return [
            MemberCash(
                *key,
                receives=sum((amount for amount in flows if amount and amount > 0), Decimal(0)),
                pays=sum((-amount for amount in flows if amount and amount < 0), Decimal(0)),
                unvalued=flows.count(None),
            )
            for key, flows in sorted(amounts.items())
        ]

    def _lines(self) -> Iterator[Line]:
        state, currency = self.state, self.state.action.announcement.currency
        products = products_to_settle(state.action, self.today)
        proposed = proposals(state.valuation, products)
        latest, confirmed = (table.values if table else {} for table in (state.latest, state.confirmed))
        for product in products:
            converts = convertible(currency, product.currency)
            price = convert(state.basis.share_price, currency, product.currency) if converts else None
            for s in product.series:
                yield Line(product, s, price, proposed.get(s.id), latest.get(s.id), confirmed.get(s.id))
