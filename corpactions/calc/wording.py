"""An event's terms, sentence and formula as people read them, in English or German."""

from decimal import Decimal
from typing import Any

from corpactions.calc.events import Event, Term, Text, Unit

SHARE, SHARES = Text("share", "Aktie"), Text("shares", "Aktien")


def number(value: Decimal, language: str = "en") -> str:
    """The digits as typed, with no thousands mark that could be taken for a decimal one."""
    return f"{value:f}".replace(".", ",") if language == "de" else f"{value:f}"


def term_value(event: Event, term: Term, currency: str, language: str = "en") -> str:
    """A term's value as it is printed, with the currency of an amount."""
    value: Any = getattr(event, term.name)
    match term.unit:
        case Unit.MONEY:
            return f"{event.currency_of(term.name, currency)} {number(value, language)}"
        case Unit.CHOICE:
            return term.choices[value].in_(language)
        case Unit.CURRENCY:
            return str(value)
    return number(value, language)


def sentence(event: Event, currency: str, language: str = "en") -> str:
    """The event's `in_words`, with the values filled in."""
    values = {term.name: term_value(event, term, currency, language) for term, _ in event.stated()}
    for term, value in event.stated():
        if term.unit is Unit.SHARES:
            values[term.name] += " " + (SHARE if value == 1 else SHARES).in_(language)
    return event.in_words().in_(language).format_map(values)


def formula(event: Event, close: Decimal | None = None, language: str = "en") -> str:
    """The formula with its numbers. S stays a letter until the close is given."""
    figures = {t.name: number(value, language) for t, value in event.stated() if isinstance(value, Decimal)}
    text = event.formula().format_map(figures)
    return "R = " + (text if close is None else text.replace("S", number(close, language)))
