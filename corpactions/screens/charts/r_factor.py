"""R against the closing price."""

from contextlib import suppress
from decimal import Decimal
from typing import Any

from corpactions.calc.events import Event
from corpactions.screens.charts.axes import BOTTOM, LEFT, RIGHT, TOP, Axis
from products.errors import Refusal

STEPS = 80


def r_factor_chart(event: Event, close: Decimal) -> dict[str, Any] | None:
    """None where R is the same at every price."""
    worthless = event.worthless_up_to()
    marked = [close, worthless] if worthless else [close]
    low, high = min(marked) * Decimal("0.6"), max(marked) * Decimal("1.5")
    factors = {}
    for price in sorted({*marked, *(low + (high - low) * step / STEPS for step in range(STEPS + 1))}):
        with suppress(Refusal):  # a payout above the price has no R
            factors[price] = event.r_factor(price) or Decimal(1)
    least, most = min(factors.values()), max(factors.values())
    if least == most:
        return None
    x, y = Axis(low, high, LEFT, RIGHT), Axis(least, most, BOTTOM, TOP)
    return {
        "points": " ".join(f"{x(price)},{y(factor)}" for price, factor in factors.items()),
        "prices": x.ticks(5),
        "factors": y.ticks(3, ".3f"),
        "close": {"x": x(close), "y": y(factors[close])},
        "worthless": worthless and {"x": x(worthless), "price": worthless},
    }
