"""Volatility by strike, as the coordinates of an SVG: a line each for calls and puts."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from corpactions.queries.worksheet import Line
from corpactions.screens.chart import BOTTOM, LEFT, RIGHT, TOP

MARGIN = Decimal("0.01")  # of volatility above and below, so that a flat line has a place


def smile_of(lines: Sequence[Line]) -> dict[str, Any] | None:
    """From the lines of one product and expiry. None if the model has no volatility for any of them."""
    points = sorted(
        (line.series.terms.strike, line.proposed.volatility, line.series.call_put)
        for line in lines
        if line.series.terms.strike and line.proposed and line.proposed.volatility
    )
    if not points:
        return None
    low, high = points[0][0] * Decimal("0.97"), points[-1][0] * Decimal("1.03")
    least, most = min(point[1] for point in points) - MARGIN, max(point[1] for point in points) + MARGIN

    def x(strike: Decimal) -> str:
        return f"{LEFT + (RIGHT - LEFT) * (strike - low) / (high - low):.1f}"

    def y(volatility: Decimal) -> str:
        return f"{BOTTOM - (BOTTOM - TOP) * (volatility - least) / (most - least):.1f}"

    strikes = [low + (high - low) * step / 4 for step in range(5)]
    return {
        "curves": {
            name: [(x(strike), y(volatility)) for strike, volatility, side in points if side == letter]
            for name, letter in (("calls", "C"), ("puts", "P"))
        },
        "strikes": [(x(strike), f"{strike:.{max(0, 2 - high.adjusted())}f}") for strike in strikes],
        "volatilities": [(y(value), f"{value:.1%}") for value in (least, (least + most) / 2, most)],
    }
