"""Volatility by strike: a line each for calls and puts."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from corpactions.queries.worksheet import Line
from corpactions.screens.charts.axes import BOTTOM, LEFT, RIGHT, TOP, Axis

MARGIN = Decimal("0.01")  # of volatility above and below, so that a flat line has a place


def smile_chart(lines: Sequence[Line]) -> dict[str, Any] | None:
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
    x, y = Axis(low, high, LEFT, RIGHT), Axis(least, most, BOTTOM, TOP)
    return {
        "curves": {
            name: [(x(strike), y(volatility)) for strike, volatility, side in points if side == letter]
            for name, letter in (("calls", "C"), ("puts", "P"))
        },
        "strikes": x.ticks(5),
        "volatilities": y.ticks(3, ".1%"),
    }
