"""What an R-factor does to one series, and the cash that follows from it.

Equalisation is the cash that makes up for rounding an option's size to whole shares. The paying currency is
the product's, except that a product quoted in pence pays in pounds. A LEPO is a low exercise price option: it
keeps its strike, and so needs a factor of its own.
"""

from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple, Self

from corpactions.calc.rulebooks import LATEST, Rulebook
from products.currencies import units_per_payment
from products.errors import Refusal
from products.figures import plain, rounded, scaled
from products.vocabulary import ProductType, Style

EXACT_PLACES = 16  # to show an amount that is not rounded; a LEPO's or a reversal's may never end


class Terms(NamedTuple):
    """The figures of a series that an adjustment changes."""

    strike: Decimal | None
    version: int
    size: Decimal
    price: Decimal | None


@lru_cache(maxsize=256)  # most series of a product have the same size
def _shares_lost(old_size: Decimal, new_size: Decimal, factor: Fraction, currency: str) -> Fraction:
    """The shares that rounding takes from a contract. Times a price in `currency`, it gives the cash owed."""
    return (Fraction(old_size) - Fraction(new_size) * factor) / units_per_payment(currency)


class Change(NamedTuple):
    """One series' terms before and after an adjustment."""

    old: Terms
    new: Terms
    factor: Fraction  # R, or a LEPO's own factor
    equalisation: Decimal | None  # what the long receives per contract, in the paying currency

    @classmethod
    def settled_at(cls, old: Terms, fair_value: Decimal | None) -> Self:
        """A series that ends: its terms stay, and its new price is the fair value."""
        return cls(old, old._replace(price=fair_value), Fraction(1), None)

    def unrounded_equalisation(self, currency: str) -> Fraction | None:
        """Per contract, in the paying currency. `currency` is the one that the product is quoted in."""
        if self.equalisation is None or self.old.price is None:
            return None
        return Fraction(self.old.price) * _shares_lost(self.old.size, self.new.size, self.factor, currency)

    def exact_equalisation(self, currency: str, rulebook: Rulebook) -> Decimal | None:
        """The unrounded amount as a decimal, to show and store. None if the rulebook rounds per contract."""
        exact = None if rulebook.rounds_per_contract else self.unrounded_equalisation(currency)
        return None if exact is None else Decimal(plain(rounded(exact, EXACT_PLACES), rulebook.cash_places))

    def equalisation_of(self, net: int, currency: str, rulebook: Rulebook) -> Decimal | None:
        """The rounded equalisation that a net position (long less short) receives."""
        exact = self.unrounded_equalisation(currency)
        return None if exact is None else rulebook.cash(rulebook.equalisation_owed(exact), net)


class Resizing(NamedTuple):
    """A new contract size, with the factor that gave it."""

    size: Decimal
    factor: Fraction
    lost: Fraction  # what rounding the size takes from the long, in the paying currency per unit of price


def ex_price(close: Decimal, r_factor: Decimal, rulebook: Rulebook = LATEST) -> Decimal:
    """The share's theoretical price on the ex date: S × R, rounded."""
    return rounded(Fraction(close) * Fraction(r_factor), rulebook.share_price_places)


def adjusted_dividends(paid: Decimal, r_factor: Decimal, rulebook: Rulebook) -> Decimal:
    """The dividends that a dividend future has accrued in its period, multiplied by R."""
    return Decimal(plain(scaled(paid, Fraction(r_factor), rulebook.dividends_paid_places), 2))


@dataclass(frozen=True)
class Adjuster:
    """Adjusts the series of one product."""

    rulebook: Rulebook
    type: ProductType
    currency: str
    strike_decimals: int
    r_factor: Decimal
    close: Decimal | None  # in the product's currency
    converts: bool = False  # only rounds the size: strike and version stay
    _known: dict[tuple[Decimal, Decimal | None], Resizing] = field(
        default_factory=dict, init=False, compare=False
    )

    def adjust(self, old: Terms, style: Style = Style.STANDARD) -> Change:
        """Applies R to one series. Refuses a strike or size that rounds to zero."""
        resizing = self._resizing(old.size, old.strike if style == Style.LEPO else None)
        return self._change(old, self._strike(old.strike, style), resizing)

    def reverse(self, current: Terms, original: Terms, style: Style = Style.STANDARD) -> Change:
        """Restores the recorded strike and size, and takes the factor back out of the latest price."""
        factor = 1 / self._factor(original.strike if style == Style.LEPO else None)
        return self._change(current, original.strike, self._resized(current.size, original.size, factor))

    def _resizing(self, size: Decimal, lepo_strike: Decimal | None) -> Resizing:
        """Thousands of series share a few sizes, so each is worked out once."""
        if (size, lepo_strike) not in self._known:
            factor, rules = self._factor(lepo_strike), self.rulebook
            places = rules.option_size_places if self.type == ProductType.OPTION else rules.future_size_places
            if not (new := scaled(size, 1 / factor, places)):
                raise Refusal(f"the contract size {plain(size)} rounds to zero", field="contract_size")
            self._known[size, lepo_strike] = self._resized(size, new, factor)
        return self._known[size, lepo_strike]

    def _resized(self, old: Decimal, new: Decimal, factor: Fraction) -> Resizing:
        return Resizing(new, factor, _shares_lost(old, new, factor, self.currency))

    def _change(self, old: Terms, strike: Decimal | None, resizing: Resizing) -> Change:
        is_option, (size, factor, lost) = self.type == ProductType.OPTION, resizing
        price = equalisation = None
        if old.price is not None:
            is_dividend = self.type == ProductType.DIVIDEND_FUTURE
            places = self.rulebook.dividend_price_places if is_dividend else self.rulebook.price_places
            price = scaled(old.price, factor, places)
            if is_option and self.rulebook.equalises:
                equalisation = scaled(old.price, lost, self.rulebook.cash_places)
        return Change(
            old,
            Terms(strike, old.version + (is_option and not self.converts), size, price),
            factor,
            equalisation,
        )

    @cached_property
    def _r(self) -> Fraction:
        return Fraction(self.r_factor)

    def _factor(self, strike: Decimal | None) -> Fraction:
        """R or, given a LEPO's strike, that LEPO's own factor."""
        if strike is None or self.converts:
            return self._r
        if self.close is None:
            raise Refusal("is missing: the size of a LEPO depends on it", field="cum_price")
        after = ex_price(self.close, self.r_factor, self.rulebook)
        if (lowest := min(self.close, after)) <= strike:
            raise Refusal(
                f"the LEPO's strike {plain(strike)} is not below the share price {plain(lowest)}",
                field="strike",
            )
        return Fraction(after - strike) / Fraction(self.close - strike)

    def _strike(self, strike: Decimal | None, style: Style) -> Decimal | None:
        if strike is None or style == Style.LEPO or self.converts:
            return strike
        places = self.rulebook.flexible_strike_places if style == Style.FLEXIBLE else self.strike_decimals
        if not (new := scaled(strike, self._r, places)):
            raise Refusal(f"the strike {plain(strike)} rounds to zero", field="strike")
        return new


def variation_margin(
    *,
    settlement: Decimal,
    adjusted: Decimal,
    size: Decimal,
    net: int,
    currency: str,
    rulebook: Rulebook = LATEST,
) -> Decimal:
    """The ex day's gain or loss on a futures position that was held overnight, in the paying currency.

    It runs from the `adjusted` price of the day before to the ex day's `settlement` price, at the new size.
    """
    gain = Fraction(settlement - adjusted) * Fraction(size)
    return rulebook.cash(gain / units_per_payment(currency), net)
