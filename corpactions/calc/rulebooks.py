"""How every figure is rounded. The ex date picks the rulebook, and a result records the one that it used.

A stored result depends on its rulebook for good. To change a rule, add an edition.
"""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from products.figures import rounded, scaled


@dataclass(frozen=True)
class Rulebook:
    """One edition of the rounding rules. Each `*_places` is a number of decimal places, rounded half up."""

    name: str
    since: date
    option_size_places: int
    equalises: bool  # what rounding takes from an option's size is paid in cash
    future_size_places: int = 4
    price_places: int = 4
    dividend_price_places: int = 3
    flexible_strike_places: int = 4
    r_places: int = 8
    share_price_places: int = 8  # of S × R
    basket_places: int = 6  # of the quantity of a share in a basket
    cash_places: int = 2
    fair_value_places: int = 2
    dividends_paid_places: int = 12
    edition: int = 1
    rounds_per_contract: bool = False  # the equalisation is rounded before it is multiplied, not after

    def __str__(self) -> str:
        return self.name + (", equalisation rounded per contract" if self.rounds_per_contract else "")

    @property
    def in_words(self) -> str:
        if self.equalises:
            return "An option's size is rounded to whole shares, and the difference is paid in cash."
        return f"An option's size keeps {self.option_size_places} decimal places."

    def cash(self, per_contract: Fraction, net: int = 1) -> Decimal:
        """The rounded cash for a net position (long less short) at this amount per contract."""
        return scaled(per_contract, net, self.cash_places)

    def equalisation_owed(self, exact: Fraction) -> Fraction:
        """The equalisation per contract that counts: the exact one, or in edition 1 the rounded one."""
        return Fraction(rounded(exact, self.cash_places)) if self.rounds_per_contract else exact


FRACTIONAL = Rulebook("fractional-sizes", date.min, option_size_places=4, equalises=False)
WHOLE_SHARES = Rulebook("whole-shares", date(2025, 11, 14), option_size_places=0, equalises=True, edition=2)
WHOLE_SHARES_PER_CONTRACT = replace(WHOLE_SHARES, edition=1, rounds_per_contract=True)

RULEBOOKS = {rulebook.name: rulebook for rulebook in (FRACTIONAL, WHOLE_SHARES)}
EDITIONS = {(r.name, r.edition): r for r in (*RULEBOOKS.values(), WHOLE_SHARES_PER_CONTRACT)}
LATEST = WHOLE_SHARES


def rulebook_for(ex_date: date | None) -> Rulebook:
    """The newest edition of the rules for this ex date. An open date gets the latest rules."""
    return max((r for r in RULEBOOKS.values() if r.since <= (ex_date or date.max)), key=lambda r: r.since)
