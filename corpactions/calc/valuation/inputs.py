"""What supervision gives the model: the day of the valuation, a rate, and the dividends that it expects."""

import datetime as dt
import math
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple, Self

from corpactions.calc.fields import Fields, day, each
from products.currencies import convert
from products.errors import Refusal
from products.figures import exact, positive

DAYS_A_YEAR = 365
DAYS_OF_HISTORY = 10
LOWEST_RATE, HIGHEST_RATE = Decimal("-0.05"), Decimal("0.5")


class Dividend(NamedTuple):
    date: dt.date  # its ex date
    amount: Decimal

    @classmethod
    def from_json(cls, data: object) -> Self:
        given = Fields(data)
        dividend = cls(given.required("date", day), given.required("amount", positive))
        given.done()
        return dividend

    def to_json(self) -> dict[str, str]:
        return {"date": str(self.date), "amount": f"{self.amount:f}"}


def _rate(value: object) -> Decimal:
    if not LOWEST_RATE <= (rate := exact(value)) <= HIGHEST_RATE:
        raise Refusal(f"must be from {LOWEST_RATE:.0%} to {HIGHEST_RATE:.0%} a year, not {rate:%}")
    return rate


def years_between(start: dt.date, end: dt.date) -> float:
    return (end - start).days / DAYS_A_YEAR


@dataclass(frozen=True)
class Assumptions:
    """The market data of a valuation that the book does not hold."""

    date: dt.date
    rate: Decimal  # continuous, as a fraction: 0.03 is 3%
    dividends: tuple[Dividend, ...] = ()

    @classmethod
    def from_json(cls, data: object) -> Self:
        given = Fields(data)
        assumptions = cls(
            date=given.required("date", day),
            rate=given.required("rate", _rate),
            dividends=given.optional("dividends", each(Dividend.from_json, "dividends"), ()),
        )
        given.done()
        return assumptions

    @classmethod
    def from_stored(cls, date: dt.date, rate: Decimal, dividends: list[dict[str, str]]) -> Self:
        paid = (Dividend(dt.date.fromisoformat(one["date"]), Decimal(one["amount"])) for one in dividends)
        return cls(date, rate, tuple(paid))

    def converted(self, currency: str, to: str) -> Self:
        dividends = (Dividend(one.date, convert(one.amount, currency, to)) for one in self.dividends)
        return type(self)(self.date, self.rate, tuple(dividends))

    def less_dividends(self, price: Decimal, on: dt.date, expiry: dt.date) -> float:
        """The share price less the present value of the dividends after that day and up to the expiry."""
        return float(price) - sum(
            float(one.amount) * math.exp(-float(self.rate) * years_between(on, one.date))
            for one in self.dividends
            if on < one.date <= expiry
        )
