"""Catches pounds labelled as pence, and pence labelled as pounds, by comparing with the share price."""

from decimal import Decimal
from fractions import Fraction

from corpactions.calc.events import Event
from products.currencies import PENCE, STERLING
from products.errors import Fault
from products.figures import plain

MAX_PRICE_MULTIPLE = 25


def unit_doubts(event: Event, currency: str, share_price: Decimal) -> list[Fault]:
    """A fault for each amount that is implausibly small or large beside a share price in sterling."""
    if currency not in STERLING:
        return []
    doubts = []
    for term, value in event.stated():
        if term.least is None:
            continue
        part = event.worth(term.name) / Fraction(share_price)
        if currency == PENCE and part < term.least:
            guess = "a figure in pounds labelled as pence"
        elif part > MAX_PRICE_MULTIPLE:
            guess = "a figure in pence taken for pounds"
        else:
            continue
        if (unit := event.currency_of(term.name, currency)) != currency:
            guess += f": the exchange rate must be in {unit} per {currency}"
        beside = f"{unit} {value:f} beside a share price of {currency} {plain(share_price)}"
        doubts.append(Fault(f"{beside} looks like {guess}", term.name))
    return doubts
