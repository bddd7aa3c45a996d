"""How figures are rounded. The ex date picks the rulebook."""

from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True)
class Rulebook:
    name: str
    since: date
    option_size_places: int
    equalises: bool  # what rounding takes from an option's size is paid in cash
    future_size_places: int = 4
    price_places: int = 4
    dividend_price_places: int = 3
    flexible_strike_places: int = 4


FRACTIONAL = Rulebook("fractional-sizes", date.min, option_size_places=4, equalises=False)
WHOLE_SHARES = Rulebook("whole-shares", date(2025, 11, 14), option_size_places=0, equalises=True)
RULEBOOKS = {rulebook.name: rulebook for rulebook in (FRACTIONAL, WHOLE_SHARES)}


def rulebook_for(ex_date: date) -> Rulebook:
    return max((r for r in RULEBOOKS.values() if r.since <= ex_date), key=lambda r: r.since)
