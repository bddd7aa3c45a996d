"""The cash that ends a contract: a settlement at fair value, or an exercise."""

from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from corpactions.calc.rulebooks import LATEST, Rulebook
from products.currencies import units_per_payment
from products.figures import plain, rounded
from products.vocabulary import CallPut, ProductType

FARTHEST_FUTURE = Decimal("0.5")  # from the share price, as a part of it


class Delivery(NamedTuple):
    """What the holder of one exercised contract receives, or gives where negative."""

    shares: int
    strike_amount: Decimal  # for the whole shares, in the paying currency
    fraction: Decimal  # of a share, which is paid and not delivered
    fraction_amount: Decimal


def intrinsic_value(call_put: str, strike: Decimal, share_price: Decimal) -> Decimal:
    return max(Decimal(0), share_price - strike if call_put == CallPut.CALL else strike - share_price)


def rough_value(
    type_: ProductType, call_put: str, strike: Decimal | None, share_price: Decimal
) -> Decimal | None:
    """A stand-in for a fair value in a preview: it ignores time value, interest and dividends."""
    if strike is not None:
        return intrinsic_value(call_put, strike, share_price)
    return share_price if type_ == ProductType.FUTURE else None


def doubt_about(
    value: Decimal, type_: ProductType, call_put: str, strike: Decimal | None, share_price: Decimal
) -> str:
    """Why a fair value looks impossible, such as "below its intrinsic value 5.00", or an empty string."""
    if strike is None:
        is_far = type_ == ProductType.FUTURE and abs(value - share_price) > share_price * FARTHEST_FUTURE
        return f"far from the share price {plain(share_price, 2)}" if is_far else ""
    intrinsic = intrinsic_value(call_put, strike, share_price)
    if value < min(intrinsic, rounded(intrinsic, LATEST.fair_value_places)):
        return f"below its intrinsic value {plain(intrinsic, 2)}"
    name, most = ("the share price", share_price) if call_put == CallPut.CALL else ("its strike", strike)
    return f"above {name} {plain(most, 2)}" if value > most else ""


def owed_per_contract(
    value: Decimal | None, last_price: Decimal | None, size: Decimal, currency: str, *, is_option: bool
) -> Fraction | None:
    """What the long receives in the paying currency, unrounded. None while a price is lacking.

    An option's premium has been paid in full, whereas a future has been margined up to its last price.
    """
    paid_so_far = Decimal(0) if is_option else last_price
    if value is None or paid_so_far is None:
        return None
    return Fraction(value - paid_so_far) * Fraction(size) / units_per_payment(currency)


def delivery(
    *,
    call_put: str,
    strike: Decimal,
    size: Decimal,
    share_price: Decimal,
    currency: str,
    rulebook: Rulebook = LATEST,
) -> Delivery:
    """What exercising one contract delivers: whole shares at the strike, and cash for any fraction."""
    whole, fraction = divmod(size, 1)
    sign, units = 1 if call_put == CallPut.CALL else -1, units_per_payment(currency)
    return Delivery(
        shares=sign * int(whole),
        strike_amount=rulebook.cash(Fraction(strike) / units, -sign * int(whole)),
        fraction=fraction,
        fraction_amount=rulebook.cash(Fraction(fraction) * Fraction(share_price - strike) / units, sign),
    )
