"""A series' size and settlement price over time, with a mark for each adjustment."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from corpactions.queries.contracts import SeriesHistory, Step
from corpactions.screens.charts.axes import Axis
from products.figures import plain

LEFT, RIGHT = 70, 930
SIZE_PLOT, PRICE_PLOT = (150, 80), (320, 200)  # bottom and top
LABEL_ROWS = (14, 30, 46)  # taken in turn, so that the labels of close marks do not overlap
MAX_DOTS = 60
LINE_HEIGHT = 12


def contract_chart(history: SeriesHistory) -> dict[str, Any] | None:
    """None for a series that has neither a price nor an adjustment."""
    steps, prices = history.steps, history.prices
    if not (days := [*(day for day, _ in prices), *(step.date for step in steps)]):
        return None
    x = Axis(_close(min(days)) - 2, _close(max(days)) + 1, LEFT, RIGHT)
    sizes = (
        [steps[0].old_size, *(step.new_size for step in steps)] if steps else [history.series.contract_size]
    )
    size_y = _padded(sizes, *SIZE_PLOT)
    ticks = {round(x.low + (x.high - x.low) * part / 10) for part in (1, 3, 5, 7, 9)}
    return {
        "days": [(x(Decimal(day)), date.fromordinal(day)) for day in sorted(ticks)],
        "size_line": f"M{LEFT} {size_y(sizes[0])}"
        + "".join(f"H{x(_start(step))}V{size_y(step.new_size)}" for step in steps)
        + f"H{RIGHT}",
        "sizes": _size_labels(sizes, size_y),
        "price": _price_plot(prices, steps, x),
        "marks": [
            {"x": x(_start(step)), "y": LABEL_ROWS[number % len(LABEL_ROWS)], "step": step}
            | {"anchor": "end" if _start(step) > (x.low + x.high) / 2 else "start"}
            for number, step in enumerate(steps)
        ],
    }


def _price_plot(
    prices: Sequence[tuple[date, Decimal]], steps: Sequence[Step], x: Axis
) -> dict[str, Any] | None:
    """The line runs through each day's price, and jumps where an adjustment restated it."""
    if not prices:
        return None
    settled = [(_close(day), price) for day, price in prices]
    jumps = [(_start(step), p) for step in steps for p in (step.old_price, step.new_price) if p is not None]
    points = sorted([*settled, *jumps], key=lambda point: point[0])
    y = _padded([price for _, price in points], *PRICE_PLOT)
    return {
        "line": " ".join(f"{x(at)},{y(price)}" for at, price in points),
        "dots": [(x(at), y(price)) for at, price in settled] if len(settled) <= MAX_DOTS else [],
        "ticks": y.ticks(3, f".{max(0, 1 - (y.high - y.low).adjusted())}f"),
    }


def _size_labels(sizes: Sequence[Decimal], y: Axis) -> list[tuple[str, str]]:
    """The present size, and the least and the greatest where they have room beside it."""
    present = sizes[-1]
    others = {s for s in (min(sizes), max(sizes)) if abs(Decimal(y(s)) - Decimal(y(present))) >= LINE_HEIGHT}
    return [(y(size), plain(size)) for size in sorted({present, *others})]


def _padded(values: Sequence[Decimal], start: int, end: int) -> Axis:
    """Leaves room above and below, so that a flat line has a place."""
    low, high = min(values), max(values)
    room = (high - low or high or Decimal(1)) / 10
    return Axis(max(low - room, Decimal(0)), high + room, start, end)


def _close(day: date) -> Decimal:
    return Decimal(day.toordinal())


def _start(step: Step) -> Decimal:
    """An adjustment takes effect overnight, between two closes."""
    return _close(step.date) - Decimal("0.5")
