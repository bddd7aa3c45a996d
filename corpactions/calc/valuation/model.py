"""Fair values and implied volatilities in exact figures. Each result is rounded once, here."""

import math
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from statistics import fmean
from typing import NamedTuple

import numpy as np

from corpactions.calc.rulebooks import Rulebook
from corpactions.calc.settlement import intrinsic_value
from corpactions.calc.valuation import tree
from corpactions.calc.valuation.inputs import Assumptions, years_between
from products.errors import Refusal
from products.figures import rounded
from products.vocabulary import CallPut

VOLATILITY_PLACES = 6


class Option(NamedTuple):
    expiry: date
    call_put: str
    strike: Decimal
    is_american: bool


class Quote(NamedTuple):
    """An option's settlement price on an earlier day, with that day's strike and the share's close."""

    option: Option
    date: date
    close: Decimal
    price: Decimal


class Implied(NamedTuple):
    """The volatility that a series' past prices imply, and the number of days that gave one."""

    volatility: Decimal | None  # the mean over the days that imply one
    days: int


def future_value(expiry: date, price: Decimal, given: Assumptions, rulebook: Rulebook) -> Decimal:
    """The share price less its dividends, carried forward to the expiry at the interest rate."""
    growth = math.exp(float(given.rate) * years_between(given.date, expiry))
    return _rounded(_spot(given, price, given.date, expiry) * growth, rulebook.fair_value_places)


def option_values(
    options: Sequence[tuple[Option, Decimal]], price: Decimal, given: Assumptions, rulebook: Rulebook
) -> list[Decimal]:
    """The value of each option at its volatility. An American one is worth at least its exercise today."""
    arrays = _arrays([(option, given.date, price) for option, _ in options], given)
    values = tree.prices(arrays, np.array([float(vol) for _, vol in options]), float(given.rate))
    return [
        _rounded(
            max(Decimal(value), intrinsic_value(o.call_put, o.strike, price) * o.is_american),
            rulebook.fair_value_places,
        )
        for (o, _), value in zip(options, values.tolist(), strict=True)
    ]


def mean_volatilities(histories: Sequence[Sequence[Quote]], given: Assumptions) -> list[Implied]:
    """Each series' implied volatility, averaged over its quotes. `histories` has one list per series."""
    quotes = [quote for history in histories for quote in history]
    arrays = _arrays([(quote.option, quote.date, quote.close) for quote in quotes], given)
    quoted = np.array([float(quote.price) for quote in quotes])
    daily = iter(tree.implied_volatilities(arrays, quoted, float(given.rate)).tolist())
    results = []
    for history in histories:
        found = [volatility for _ in history if not math.isnan(volatility := next(daily))]
        results.append(Implied(_rounded(fmean(found), VOLATILITY_PLACES) if found else None, len(found)))
    return results


def _arrays(cases: Sequence[tuple[Option, date, Decimal]], given: Assumptions) -> tree.Options:
    """The tree's input. Each case is an option, the day on which it is valued, and that day's share price."""
    return tree.Options(
        spot=np.array([_spot(given, price, day, option.expiry) for option, day, price in cases]),
        strike=np.array([float(option.strike) for option, _, _ in cases]),
        years=np.array([years_between(day, option.expiry) for option, day, _ in cases]),
        sign=np.array([1.0 if option.call_put == CallPut.CALL else -1.0 for option, _, _ in cases]),
        is_american=np.array([option.is_american for option, _, _ in cases], dtype=bool),
    )


def _spot(given: Assumptions, price: Decimal, day: date, expiry: date) -> float:
    if (spot := given.less_dividends(price, day, expiry)) <= 0:
        raise Refusal(f"those up to {expiry} are worth more than the share on {day}", field="dividends")
    return spot


def _rounded(value: float | Decimal, places: int) -> Decimal:
    # By way of its shortest digits: with no interest, 40.005 must stay a tie.
    return rounded(Decimal(str(value)), places)
