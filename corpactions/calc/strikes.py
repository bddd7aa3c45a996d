"""The strikes of the standard series that are listed on the ex date."""

from decimal import Decimal
from fractions import Fraction

from products.figures import rounded

EITHER_SIDE = 3
STEP_OF_PRICE = Decimal("0.025")
ROUND_STEPS = (Decimal(1), Decimal(2), Decimal("2.5"), Decimal(5), Decimal(10))


def default_interval(price: Decimal, decimals: int) -> Decimal:
    """The round step nearest to 2.5% of the price that the product's strikes can show."""
    target, tick = price * STEP_OF_PRICE, Decimal(1).scaleb(-decimals)
    steps = [step for base in ROUND_STEPS if (step := base.scaleb(target.adjusted())) % tick == 0]
    return min(steps, key=lambda step: abs(step - target), default=tick)


def standard_strikes(price: Decimal, decimals: int, interval: Decimal | None = None) -> list[Decimal]:
    """The strike nearest to the price and three either side. Near zero the ladder moves up."""
    step = interval or default_interval(price, decimals)
    nearest = int(rounded(Fraction(price) / Fraction(step), 0))
    first = max(nearest - EITHER_SIDE, 1)
    return [step * n for n in range(first, first + 2 * EITHER_SIDE + 1)]
