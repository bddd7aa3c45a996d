"""Numbers with a decimal point or a decimal comma, and with any of the usual thousands marks."""

import re
from decimal import Decimal

from products.errors import Refusal

POINT, COMMA = "point", "comma"
DECIMAL_MARKS = (POINT, COMMA)
LONGEST = 40

_SAME_MARKS = str.maketrans("’‘´`\u00a0\u202f\u2009−–", "''''   --")  # noqa: RUF001
_SIGNED = re.compile(r"\+?([^-()]+)|- ?([^-()]+)|([^-()]+)-|\(([^-()]+)\)")


def _digits(mark: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<group>[{other}' ])\d{{3}}(?:(?P=group)\d{{3}})*"
    return re.compile(rf"(?=.*\d)(?P<whole>\d*|{grouped})(?:[{mark}](?P<decimals>\d+))?", re.ASCII)


_DIGITS = {POINT: _digits(".", ","), COMMA: _digits(",", ".")}


def number_readings(text: str) -> dict[str, Decimal]:
    """What the text means under each decimal mark with which it is a number."""
    if len(text) > LONGEST or not (signed := _SIGNED.fullmatch(text.translate(_SAME_MARKS))):
        return {}
    unsigned, sign = signed[signed.lastindex or 0], "" if signed[1] else "-"
    readings = {}
    for mark, pattern in _DIGITS.items():
        if found := pattern.fullmatch(unsigned):
            whole = found["whole"].replace(found["group"] or " ", "")
            value = Decimal(f"{sign}{whole}.{found['decimals'] or ''}")
            readings[mark] = value if value else abs(value)
    return readings


def not_a_number(text: str) -> str:
    if re.fullmatch(r"[-+]?[\d.,]+[eE][-+]?\d+", text):
        return f"{text[:LONGEST]!r} has an exponent, so digits may be lost: write the number out"
    return f"{text[:LONGEST]!r} is not a number"


def typed_decimal(text: str) -> Decimal:
    """A number from a form field, with its digits as typed.

    The screens print a decimal point, so 5.854 is taken as shown. 1,250 is refused, and so is 1.250,
    whose last zero only a thousand would need.
    """
    text = text.strip()
    if not (readings := number_readings(text)):
        raise Refusal(not_a_number(text))
    values = sorted(set(readings.values()), key=abs)
    if len(values) > 1 and ("," in text or text.endswith("0")):
        small, large = values
        raise Refusal(
            f"{text!r} could be {small.normalize():f} or {large:f}: type {text}0 for the first, "
            f"or {large:f} for the second"
        )
    return readings.get(POINT, values[0])
