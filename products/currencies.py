"""Currencies, and the one pair of units that converts without a rate: pounds and pence."""

import re
from decimal import Decimal

from products.errors import Refusal

PENCE = "GBX"
POUNDS = "GBP"
STERLING = {PENCE, POUNDS}


def currency_code(text: object) -> str:
    """The unit's code. Case matters in one place: GBp is pence and GBP is pounds."""
    word = str(text).strip()
    if word == "GBp" or word.lower() in {"p", "pence", "gbx"}:
        return PENCE
    if word.upper() == POUNDS and word != POUNDS:
        raise Refusal(f"{word!r} could be pounds or pence: write GBP for pounds, GBX or GBp for pence")
    if not isinstance(text, str) or not re.fullmatch("[A-Za-z]{3}", word):
        raise Refusal(f"{word[:40]!r} is not a currency code such as EUR, CHF or GBX")
    return word.upper()


def convertible(one: str, other: str) -> bool:
    return one == other or {one, other} == STERLING


def convert(amount: Decimal, unit: str, to: str) -> Decimal:
    if not convertible(unit, to):
        raise Refusal(f"an amount in {unit} cannot stand for one in {to}", field="currency")
    if unit == to:
        return amount
    return Decimal(f"{amount.scaleb(2 if to == PENCE else -2):f}")


def paying_currency(unit: str) -> str:
    """Contracts quoted in pence pay in pounds."""
    return POUNDS if unit == PENCE else unit


def units_per_payment(unit: str) -> int:
    return 100 if unit == PENCE else 1


def default_strike_decimals(unit: str) -> int:
    return 0 if unit == PENCE else 2
