from dataclasses import dataclass
from decimal import Decimal

LEFT, RIGHT, TOP, BOTTOM = 50, 590, 15, 195  # the plot of a small chart


@dataclass(frozen=True)
class Axis:
    """Maps the values from `low` to `high` onto the coordinates from `start` to `end`."""

    low: Decimal
    high: Decimal
    start: int
    end: int

    def __call__(self, value: Decimal) -> str:
        return f"{self.start + (self.end - self.start) * (value - self.low) / (self.high - self.low):.1f}"

    def ticks(self, count: int, spec: str = "") -> list[tuple[str, str]]:
        """Evenly spaced coordinates with their labels: in the format `spec`, or else of three digits."""
        spec = spec or f".{max(0, 2 - self.high.adjusted())}f"
        values = (self.low + (self.high - self.low) * step / (count - 1) for step in range(count))
        return [(self(value), format(value, spec)) for value in values]
