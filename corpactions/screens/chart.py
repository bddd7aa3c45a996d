"""R against the closing price, as the coordinates of an SVG."""

from contextlib import suppress
from decimal import Decimal
from typing import Any

from corpactions.calc.events import Event
from products.errors import Refusal

LEFT, RIGHT, TOP, BOTTOM = 50, 590, 15, 195
STEPS = 80


def chart_of(event: Event, close: Decimal) -> dict[str, Any] | None:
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

    def x(price: Decimal) -> str:
        return f"{LEFT + (RIGHT - LEFT) * (price - low) / (high - low):.1f}"

    def y(factor: Decimal) -> str:
        return f"{BOTTOM - (BOTTOM - TOP) * (factor - least) / (most - least):.1f}"

    prices = [low + (high - low) * step / 4 for step in range(5)]
    return {
        "points": " ".join(f"{x(price)},{y(factor)}" for price, factor in factors.items()),
        "prices": [(x(price), f"{price:.{max(0, 2 - high.adjusted())}f}") for price in prices],
        "factors": [(y(factor), f"{factor:.3f}") for factor in (least, (least + most) / 2, most)],
        "close": {"x": x(close), "y": y(factors[close])},
        "worthless": worthless and {"x": x(worthless), "price": worthless},
    }
