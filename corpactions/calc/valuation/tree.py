"""Cox-Ross-Rubinstein prices and implied volatilities, for many options at once."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

STEPS = 1000
SEARCH_STEPS = 100
LOWEST_VOLATILITY, HIGHEST_VOLATILITY = 0.01, 3.0
HALVINGS = 10  # leave a bracket of 0.6% of the volatility, within which the price is as good as linear
NODES_A_BATCH = 25_000  # a batch stays in the processor's cache


class Options(NamedTuple):
    """A batch of options, as parallel arrays."""

    spot: Floats  # less the present value of the dividends up to expiry
    strike: Floats
    years: Floats
    sign: Floats  # 1 for a call, -1 for a put
    is_american: NDArray[np.bool_]

    def pick(self, places: NDArray[np.intp]) -> "Options":
        return Options(*(column[places] for column in self))  # type: ignore[arg-type]


def prices(options: Options, volatility: Floats, rate: float, steps: int = STEPS) -> Floats:
    """The price of each option at its own volatility."""
    result = np.empty(len(volatility))
    # Exercising early brings the strike forward: that pays for a put at a positive rate, else for a call.
    may_exercise = options.is_american & (options.sign * rate < 0)
    size = max(1, NODES_A_BATCH // steps)
    for early in (False, True):
        places = np.flatnonzero(may_exercise == early)
        for start in range(0, len(places), size):
            batch = places[start : start + size]
            result[batch] = _tree(options.pick(batch), volatility[batch], rate, steps, early=early)
    return result


def implied_volatilities(options: Options, quoted: Floats, rate: float) -> Floats:
    """The volatility at which each option is worth its quoted price, found by bisection.

    NaN where no volatility in the range gives that price, or where every low one does.
    """
    count = len(quoted)
    result = np.full(count, np.nan)
    low, high = np.full(count, LOWEST_VOLATILITY), np.full(count, HIGHEST_VOLATILITY)
    at_low, at_high = (prices(options, bound, rate, SEARCH_STEPS) for bound in (low, high))
    noise = 1e-9 * options.strike
    found = np.flatnonzero((at_low + noise < quoted) & (quoted < at_high))
    options = options.pick(found)
    quoted, low, high, at_low, at_high = (column[found] for column in (quoted, low, high, at_low, at_high))
    for _ in range(HALVINGS):
        middle = np.sqrt(low * high)
        price = prices(options, middle, rate, SEARCH_STEPS)
        too_low = price < quoted
        low, at_low = np.where(too_low, middle, low), np.where(too_low, price, at_low)
        high, at_high = np.where(too_low, high, middle), np.where(too_low, at_high, price)
    result[found] = low + (high - low) * (quoted - at_low) / (at_high - at_low)
    return result


def _tree(options: Options, volatility: Floats, rate: float, steps: int, *, early: bool) -> Floats:
    """Arrays have a row for each node and a column for each option."""
    dt = options.years / steps
    # A smaller move than the interest of one step would make a probability negative.
    move = np.maximum(volatility * np.sqrt(dt), 1.001 * abs(rate) * dt)
    up = (np.exp(rate * dt) - np.exp(-move)) / (2 * np.sinh(move))
    levels = np.arange(-steps, steps + 1)[:, None]
    payoff = np.maximum(options.sign * (options.spot * np.exp(levels * move) - options.strike), 0)
    if not early:
        return np.exp(-rate * options.years) * (_binomial(steps, up) * payoff[::2]).sum(axis=0)
    weight_up, weight_down = np.exp(-rate * dt) * up, np.exp(-rate * dt) * (1 - up)
    value, spare = payoff[::2].copy(), np.empty((steps, len(dt)))
    for nodes in range(steps, 0, -1):
        from_above = np.multiply(value[1 : nodes + 1], weight_up, out=spare[:nodes])
        held = value[:nodes]
        held *= weight_down
        held += from_above
        np.maximum(held, payoff[steps - nodes + 1 : steps + nodes : 2], out=held)
    return value[0]


def _binomial(steps: int, up: Floats) -> Floats:
    """The probability of each last node, by way of logarithms: the coefficients overflow."""
    ups = np.arange(steps + 1)[:, None]
    log_factorial = np.concatenate(([0], np.cumsum(np.log(np.arange(1, steps + 1)))))[:, None]
    ways = log_factorial[-1] - log_factorial - log_factorial[::-1]
    return np.exp(ways + ups * np.log(up) + (steps - ups) * np.log1p(-up))
