"""Exact decimal figures: reading, rounding and printing them."""

import re
from decimal import Decimal
from fractions import Fraction

from products.errors import Refusal

PLAIN = re.compile(r"-?[0-9]{1,12}(\.[0-9]{1,12})?")
SPARE_PLACES = 20  # enough for cents on ten digits of contracts, or for 16 places on one
STORED_PLACES = 8  # of a price or a rate


def exact(value: object) -> Decimal:
    """A figure from JSON, with the digits as typed."""
    text = f"{value:f}" if isinstance(value, Decimal) and abs(value.adjusted()) < 30 else value
    if isinstance(text, bool) or not isinstance(text, str | int) or not PLAIN.fullmatch(str(text).strip()):
        raise Refusal(f"{str(value)[:40]!r} is not a decimal number such as 4.50 (12 digits a side at most)")
    return Decimal(str(text).strip())


def positive(value: object) -> Decimal:
    figure = exact(value)
    if figure <= 0:
        raise Refusal(f"must be above zero, not {figure:f}")
    return figure


def not_negative(value: object) -> Decimal:
    figure = exact(value)
    if figure < 0:
        raise Refusal(f"must not be negative, but is {figure:f}")
    return figure


def rounded(value: Fraction | Decimal, places: int) -> Decimal:
    """Half-up, ties away from zero. Works on integers, so no context precision can round first."""
    return scaled(value, 1, places)


def scaled(value: Fraction | Decimal, factor: Fraction | int, places: int) -> Decimal:
    """The rounded product. Several times faster than by way of a Fraction, which reduces itself."""
    numerator, denominator = value.as_integer_ratio()
    numerator, denominator = numerator * factor.numerator, denominator * factor.denominator
    units = (2 * abs(numerator) * 10**places + denominator) // (2 * denominator)
    return Decimal(f"{-units if numerator < 0 else units}e-{places}")


def as_decimal(value: Fraction) -> Decimal:
    """A decimal that rounds as the fraction does, also after it is multiplied by a number of contracts.

    A fraction is either a tie or at least 1 / (2 × 10^places × denominator) from one. The decimal errs by far
    less, and away from zero, so a tie that has no end as a decimal still rounds up.
    """
    places = len(str(value.denominator)) + SPARE_PLACES
    units = -(-abs(value.numerator) * 10**places // value.denominator)
    return Decimal(f"{-units if value.numerator < 0 else units}e-{places}")


def plain(value: Decimal, places: int = 0) -> str:
    """Every significant digit and at least `places` decimals, never with an exponent."""
    whole, _, decimals = f"{value:f}".partition(".")
    decimals = decimals.rstrip("0").ljust(places, "0")
    return f"{whole}.{decimals}" if decimals else whole


def within_places(figure: Decimal) -> Decimal:
    """Refuses a price or rate that the database would round."""
    if figure != rounded(figure, STORED_PLACES):
        raise Refusal(f"has more than {STORED_PLACES} decimal places")
    return figure
