"""What an R-factor does to one series, and the cash that follows from it."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from corpactions.calc.rulebooks import Rulebook
from products.currencies import units_per_payment
from products.errors import Refusal
from products.figures import plain, rounded
from products.vocabulary import ProductType, Style

EX_PRICE_PLACES = 8
CASH_PLACES = 2


class Terms(NamedTuple):
    """The figures of a series that an adjustment changes."""

    strike: Decimal | None
    version: int
    size: Decimal
    price: Decimal | None


class Change(NamedTuple):
    old: Terms
    new: Terms
    factor: Fraction  # R, or a LEPO's own factor
    equalisation: Decimal | None  # what the long receives per contract, in the paying currency


def ex_price(close: Decimal, r_factor: Decimal) -> Decimal:
    """The share price that an adjustment leaves."""
    return rounded(Fraction(close) * Fraction(r_factor), EX_PRICE_PLACES)


@dataclass(frozen=True)
class Adjuster:
    """Adjusts the series of one product."""

    rulebook: Rulebook
    type: ProductType
    currency: str
    strike_decimals: int
    r_factor: Decimal
    close: Decimal | None  # in the product's currency

    def adjust(self, old: Terms, style: Style = Style.STANDARD) -> Change:
        factor = self._factor(old.strike, style)
        is_option = self.type == ProductType.OPTION
        places = self.rulebook.option_size_places if is_option else self.rulebook.future_size_places
        size = rounded(Fraction(old.size) / factor, places)
        if not size:
            raise Refusal(f"the contract size {plain(old.size)} rounds to zero", field="contract_size")
        return self._change(old, self._strike(old.strike, style), size, factor)

    def reverse(self, current: Terms, original: Terms, style: Style = Style.STANDARD) -> Change:
        """Restores the recorded strike and size, and takes the factor back out of the latest price."""
        return self._change(current, original.strike, original.size, 1 / self._factor(original.strike, style))

    def _change(self, old: Terms, strike: Decimal | None, size: Decimal, factor: Fraction) -> Change:
        is_option = self.type == ProductType.OPTION
        price = equalisation = None
        if old.price is not None:
            is_dividend = self.type == ProductType.DIVIDEND_FUTURE
            places = self.rulebook.dividend_price_places if is_dividend else self.rulebook.price_places
            price = rounded(Fraction(old.price) * factor, places)
            if is_option and self.rulebook.equalises:
                lost = Fraction(old.price) * (Fraction(old.size) - Fraction(size) * factor)
                equalisation = rounded(lost / units_per_payment(self.currency), CASH_PLACES)
        return Change(old, Terms(strike, old.version + is_option, size, price), factor, equalisation)

    def _factor(self, strike: Decimal | None, style: Style) -> Fraction:
        if style != Style.LEPO or strike is None:
            return Fraction(self.r_factor)
        if self.close is None:
            raise Refusal("is missing: the size of a LEPO depends on it", field="cum_price")
        after = ex_price(self.close, self.r_factor)
        if (lowest := min(self.close, after)) <= strike:
            raise Refusal(
                f"the LEPO's strike {plain(strike)} is not below the share price {plain(lowest)}",
                field="strike",
            )
        return Fraction(after - strike) / Fraction(self.close - strike)

    def _strike(self, strike: Decimal | None, style: Style) -> Decimal | None:
        if strike is None or style == Style.LEPO:
            return strike
        places = self.rulebook.flexible_strike_places if style == Style.FLEXIBLE else self.strike_decimals
        if not (new := rounded(Fraction(strike) * Fraction(self.r_factor), places)):
            raise Refusal(f"the strike {plain(strike)} rounds to zero", field="strike")
        return new


def variation_margin(
    *, settlement: Decimal, adjusted: Decimal, size: Decimal, net: int, currency: str
) -> Decimal:
    """The ex day's margin of a futures position that was carried in, in the paying currency."""
    gain = Fraction(settlement - adjusted) * Fraction(size) * net
    return rounded(gain / units_per_payment(currency), CASH_PLACES)
