"""What an action would do to the products on its share, worked out without writing anything.

Preview, what-if, result message and the adjustment itself all use the same `Plan`, so they agree.
"""

import hashlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, Self

from corpactions.calc.announcement import Announcement
from corpactions.calc.methods import Method
from corpactions.calc.rulebooks import LATEST, Rulebook, rulebook_for
from corpactions.calc.series import Adjuster, Change, Terms, ex_price
from corpactions.calc.settlement import owed_per_contract, rough_value
from products.currencies import convert, convertible, paying_currency, units_per_payment
from products.errors import Fault, Refusal
from products.figures import plain, scaled
from products.vocabulary import Choice, ProductType, Style

MAX_NAMED = 3  # series in one fault


class Outcome(Choice):
    """What an action does to one product, or why it does nothing."""

    ADJUSTED = "adjusted"
    NO_OPEN_INTEREST = "no_open_interest"
    WORTHLESS = "worthless"
    BASKET_ADJUSTED = "basket_adjusted"
    NOTHING_TO_CONVERT = "nothing_to_convert"
    SETTLED = "settled"


class LiveSeries(NamedTuple):
    """A series that has not expired, with its price and the contracts that all accounts hold in it."""

    id: int
    expiry: date
    call_put: str
    style: Style
    terms: Terms
    price_date: date | None = None
    long: int = 0
    short: int = 0

    def __str__(self) -> str:
        strike = self.terms.strike
        return f"{self.expiry}" if strike is None else f"{self.expiry} {self.call_put} {plain(strike)}"


@dataclass(frozen=True)
class LiveProduct:
    """A product as the calculation needs it, with the series that expire after the book day."""

    code: str
    type: ProductType
    currency: str
    strike_decimals: int
    series: Sequence[LiveSeries]
    is_on_basket: bool = False  # its underlying is a basket with the share, which is adjusted in its place
    was_held: bool | None = None  # on the book day; a correction sets it, as it plans on later positions

    @property
    def is_option(self) -> bool:
        return self.type == ProductType.OPTION

    @property
    def is_held(self) -> bool:
        return bool(self.open_interest) if self.was_held is None else self.was_held

    @property
    def open_interest(self) -> int:
        return sum(max(series.long, series.short) for series in self.series)


@dataclass(frozen=True)
class ProductPlan:
    """One product's part of a plan: its outcome, and the change of each series."""

    product: LiveProduct
    outcome: Outcome
    changes: Sequence[tuple[LiveSeries, Change]] = ()

    @property
    def is_adjusted(self) -> bool:
        return self.outcome in (Outcome.ADJUSTED, Outcome.SETTLED)

    def summary(self) -> dict[str, str | int]:
        """As a `Determination` stores it."""
        return {
            "code": self.product.code,
            "outcome": self.outcome.value,
            "open_interest": self.product.open_interest,
            "series": len(self.changes),
        }

    def collisions(self) -> list[Decimal]:
        """New strikes that two series of one expiry and version will share."""
        keys = Counter((s.expiry, s.call_put, c.new.strike, c.new.version) for s, c in self.changes)
        return sorted({strike for (_, _, strike, _), count in keys.items() if count > 1 and strike})


@dataclass(frozen=True)
class Plan:
    """An action's R-factor, and the old and new terms of every series. Build one with `Plan.of`."""

    announcement: Announcement  # with confirmed values in place of indicative ones
    close: Decimal | None  # S, as earlier actions of the same day leave it
    r_factor: Decimal | None  # None where the event is worth nothing
    products: Sequence[ProductPlan]
    given_rulebook: Rulebook | None = None  # as a circular announced it, or a result recorded it
    # Exchange rates: how much of each currency one unit of the action's paying currency buys.
    rates: Mapping[str, Decimal] = field(default_factory=dict)
    fair_values: Mapping[int, Decimal] | None = None  # by series id; without them, a rough value stands in

    @property
    def method(self) -> Method:
        return self.announcement.event.method

    @property
    def rulebook(self) -> Rulebook:
        return self.given_rulebook or rulebook_for(self.announcement.ex_date)

    @property
    def adjusted_codes(self) -> list[str]:
        return [plan.product.code for plan in self.products if plan.is_adjusted]

    @property
    def basket_codes(self) -> list[str]:
        return [plan.product.code for plan in self.products if plan.outcome is Outcome.BASKET_ADJUSTED]

    def changes(self) -> Iterator[tuple[LiveSeries, Change]]:
        for plan in self.products:
            yield from plan.changes

    def owed(self, product: LiveProduct, change: Change) -> Fraction | None:
        """The cash per contract that a change gives the long side: its equalisation or its settlement.

        It is in the paying currency, and is rounded only after it is multiplied by a position. None if there
        is no such payment, or a price is missing.
        """
        if self.method is Method.SETTLEMENT:
            old, new, *_ = change
            return owed_per_contract(
                new.price, old.price, old.size, product.currency, is_option=product.is_option
            )
        exact = change.unrounded_equalisation(product.currency)
        return None if exact is None else self.rulebook.equalisation_owed(exact)

    def under_new_codes(self) -> Self:
        """The same plan, with each product under the code that the action gives it."""
        codes = self.announcement.new_codes

        def renamed(product: LiveProduct) -> LiveProduct:
            return replace(product, code=codes.get(product.code, product.code))

        return replace(self, products=[replace(one, product=renamed(one.product)) for one in self.products])

    def leaves(self, products: Iterable[LiveProduct]) -> list[LiveProduct]:
        """These products with this plan's new terms, as the next action of the same day will find them."""
        new = {series.id: change.new for series, change in self.changes()}
        return [
            replace(product, series=[s._replace(terms=new.get(s.id, s.terms)) for s in product.series])
            for product in products
        ]

    def digest(self) -> str:
        """A fingerprint of the plan's inputs, which shows whether a published result is still up to date."""
        parts: list[object] = [self.announcement.event.to_json(), _digits(self.close), self.r_factor]
        parts += [(currency, _digits(rate)) for currency, rate in sorted(self.rates.items())]
        for plan in self.products:
            parts += [plan.product.code, plan.outcome.value, plan.product.open_interest]
            parts += [
                (s.id, s.long, s.short, _digits(c.old.strike), _digits(c.old.size), _digits(c.old.price))
                for s, c in plan.changes
            ]
        parts += [(id_, _digits(value)) for id_, value in sorted((self.fair_values or {}).items())]
        return hashlib.sha256(repr(parts).encode()).hexdigest()

    def missing_prices(self) -> list[Fault]:
        """A fault for each product with held series that lack a settlement price which cash depends on."""
        options_need_one = self.rulebook.equalises and self.method is not Method.SETTLEMENT
        return [
            Fault(f"no settlement price for {_name_a_few(unpriced)}", plan.product.code)
            for plan in self.products
            if options_need_one or not plan.product.is_option
            if (unpriced := [s for s, c in plan.changes if c.old.price is None and (s.long or s.short)])
        ]

    def missing_values(self) -> list[Fault]:
        """A fault for each settled product with held series that lack a fair value."""
        return [
            Fault(f"no fair value for {_name_a_few(unvalued)}", plan.product.code)
            for plan in self.products
            if plan.outcome is Outcome.SETTLED
            if (unvalued := [s for s, c in plan.changes if c.new.price is None and (s.long or s.short)])
        ]

    @classmethod
    def of(
        cls,
        announcement: Announcement,
        close: Decimal | None,
        products: Iterable[LiveProduct],
        rulebook: Rulebook | None = None,
        rates: Mapping[str, Decimal] | None = None,
        fair_values: Mapping[int, Decimal] | None = None,
    ) -> Self:
        """Plans the action for these products. Refuses a series that cannot be adjusted, and names it."""
        rulebook = rulebook or rulebook_for(announcement.ex_date)
        plan = cls(
            announcement, close, announcement.event.r_factor(close, rulebook), (), rulebook, rates or {}
        )

        plan = replace(plan, fair_values=fair_values)
        return replace(plan, products=[PLANNERS[plan.method](plan, product) for product in products])

    def reversed(self, products: Iterable[LiveProduct], recorded: Mapping[int, Terms]) -> Self:
        """The plan that undoes this one. `recorded` has each series' terms from before it, by id."""

        def plan_of(product: LiveProduct) -> ProductPlan:
            reverse = self.adjuster(product).reverse
            on_record = replace(product, series=[s for s in product.series if s.id in recorded])
            return self._change(on_record, lambda s: reverse(s.terms, recorded[s.id], s.style))

        return replace(self, products=[plan_of(product) for product in products])

    def close_in(self, currency: str) -> Decimal | None:
        """S in a product's currency, or None if S or the exchange rate is not known."""
        own = self.announcement.currency
        return self.close and price_in(currency, self.close, own, self.rates, self.rulebook)

    def adjuster(self, product: LiveProduct) -> Adjuster:
        """What applies this plan's R to the series of one product."""
        r_factor, close = self.r_factor or Decimal(1), self.close_in(product.currency)
        converts = self.method is Method.CONVERSION
        return Adjuster(
            self.rulebook, product.type, product.currency, product.strike_decimals, r_factor, close, converts
        )

    def _change(self, product: LiveProduct, change: Callable[[LiveSeries], Change]) -> ProductPlan:
        changes = []
        for series in product.series:
            try:
                changes.append((series, change(series)))
            except Refusal as refusal:
                fault = refusal.faults[0]
                raise Refusal(replace(fault, source=f"{product.code} {series}")) from None
        return ProductPlan(product, Outcome.ADJUSTED, changes)


def _by_ratio(plan: Plan, product: LiveProduct) -> ProductPlan:
    if plan.r_factor is None:
        return ProductPlan(product, Outcome.WORTHLESS)
    if (same := _on_same_terms(plan, product)).outcome is not Outcome.ADJUSTED:
        return same
    adjust = plan.adjuster(product).adjust
    return plan._change(product, lambda series: adjust(series.terms, series.style))


def _on_same_terms(plan: Plan, product: LiveProduct) -> ProductPlan:
    if product.is_on_basket:
        return ProductPlan(product, Outcome.BASKET_ADJUSTED)
    return ProductPlan(product, Outcome.ADJUSTED if product.is_held else Outcome.NO_OPEN_INTEREST)


def _to_whole_shares(plan: Plan, product: LiveProduct) -> ProductPlan:
    fractional = [series for series in product.series if product.is_option and series.terms.size % 1]
    if not fractional:
        return ProductPlan(product, Outcome.NOTHING_TO_CONVERT)
    if not product.is_held:
        return ProductPlan(product, Outcome.NO_OPEN_INTEREST)
    adjust = plan.adjuster(product).adjust
    return replace(
        plan._change(replace(product, series=fractional), lambda s: adjust(s.terms)), product=product
    )


def _at_fair_value(plan: Plan, product: LiveProduct) -> ProductPlan:
    """Ends the product, whether or not it is held. Each change's new price is the series' fair value."""
    terms = plan.announcement
    share_price = price_in(
        product.currency, terms.event.settlement_basis(), terms.currency, plan.rates, plan.rulebook
    )

    def change(series: LiveSeries) -> Change:
        old = series.terms
        if plan.fair_values is None:
            value = share_price and rough_value(product.type, series.call_put, old.strike, share_price)
        else:
            value = plan.fair_values.get(series.id)
        return Change.settled_at(old, value)

    return replace(plan._change(product, change), outcome=Outcome.SETTLED)


PLANNERS: dict[Method, Callable[[Plan, LiveProduct], ProductPlan]] = {
    Method.RATIO: _by_ratio,
    Method.CONVERSION: _to_whole_shares,
    Method.BASKET: _on_same_terms,
    Method.IDENTITY: _on_same_terms,
    Method.SETTLEMENT: _at_fair_value,
}


def needs_close(announcement: Announcement, *, options_are_held: bool) -> bool:
    """Whether the action needs S: for R itself, or for the LEPOs and new strikes of adjusted options."""
    return announcement.event.uses_close or (announcement.event.rescales and options_are_held)


def price_in(
    currency: str, price: Decimal, unit: str, rates: Mapping[str, Decimal], rulebook: Rulebook = LATEST
) -> Decimal | None:
    """Converts a share price from `unit` to `currency`. None if that needs a rate which `rates` lacks."""
    if convertible(unit, currency):
        return convert(price, unit, currency)
    if not (rate := rates.get(paying_currency(currency))):
        return None
    per_unit = Fraction(rate) * units_per_payment(currency) / units_per_payment(unit)
    return scaled(price, per_unit, rulebook.share_price_places)


def price_left(close: Decimal, r_factors: Iterable[Decimal | None], rulebook: Rulebook = LATEST) -> Decimal:
    """The share price that remains after actions with these R-factors, applied in this order."""
    for r_factor in r_factors:
        close = close if r_factor is None else ex_price(close, r_factor, rulebook)
    return close


def _digits(figure: Decimal | None) -> str:
    return "" if figure is None else str(figure.normalize())


def _name_a_few(series: Sequence[LiveSeries]) -> str:
    named = ", ".join(map(str, series[:MAX_NAMED]))
    return named + (f" and {len(series) - MAX_NAMED} more series" if len(series) > MAX_NAMED else "")
