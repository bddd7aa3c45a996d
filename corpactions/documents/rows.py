"""An announcement as labelled values, and what differs between two."""

from collections.abc import Iterator

from corpactions.calc import wording
from corpactions.calc.announcement import Announcement, Successor
from corpactions.calc.events import Term, Text, Unit
from corpactions.documents import labels
from corpactions.documents.spelling import spelt
from products.currencies import PENCE

Row = tuple[str, str]
NOT_STATED = Text("none", "keine Angabe")


def row(name: str, value: object, language: str, code: str = "") -> Row:
    return labels.LABELS[name].in_(language).format(code=code), spelt(value, language)


def particulars(announcement: Announcement, language: str, *, final: bool = False) -> list[Row]:
    """All that the circular states of the action. The review note is internal, and is not among it."""
    return [*action_rows(announcement, language, final=final), *header_rows(announcement, language)]


def changes(
    previous: Announcement, announcement: Announcement, language: str, *, final: bool = False
) -> list[tuple[str, str, str]]:
    """Label, old value and new value of each particular that differs."""
    old, new = (dict(particulars(terms, language, final=final)) for terms in (previous, announcement))
    none = NOT_STATED.in_(language)
    return [
        (label, old.get(label, none), new.get(label, none))
        for label in new | old
        if old.get(label) != new.get(label)
    ]


def header_rows(announcement: Announcement, language: str) -> Iterator[Row]:
    yield row("high_priority", labels.PRIORITIES[announcement.high_priority], language)
    yield from _stated(announcement, language, "authorized_by")


def action_rows(announcement: Announcement, language: str, *, final: bool = False) -> Iterator[Row]:
    currency = announcement.currency
    yield from _stated(announcement, language, "company", "isin")
    yield row("kind", announcement.event.title, language)
    for term, _ in announcement.event.stated():
        yield term.label.in_(language), term_value(announcement, term, language, final=final)
    yield row("currency", currency + (labels.IN_PENCE.in_(language) if currency == PENCE else ""), language)
    yield from _stated(announcement, language, "dividend_entitlement", "new_name", "new_isin")
    yield from _stated(announcement, language, "distributed_name", "distributed_isin")
    yield from _stated(announcement, language, "public_date")
    if announcement.conditional:
        yield row("conditional", labels.NOT_YET_MET, language)
    for name in ("last_cum_date", "ex_date"):
        yield row(name, getattr(announcement, name) or labels.TO_FOLLOW, language)
    yield from _stated(announcement, language, "sequence", "subscription_from")
    yield from _stated(announcement, language, "products", "excluded_products")
    for code, size in sorted(announcement.standard_sizes.items()):
        yield row("standard_sizes", size, language, code)
    for code, new in sorted(announcement.new_codes.items()):
        yield row("new_codes", new, language, code)
    for successor in announcement.successors:
        yield row("successors", _successor(successor, language), language, successor.replaces)
    yield from _stated(announcement, language, "wind_down", "event_reference")
    yield row("rule_reference", announcement.rule_reference or labels.DEFAULT_RULE, language)


def term_value(announcement: Announcement, term: Term, language: str, *, final: bool = False) -> str:
    """With its unit. A market price or rate is marked as indicative, unless the values are `final`."""
    event, currency = announcement.event, announcement.currency
    value = wording.term_value(event, term, currency, language)
    if term.unit is Unit.RATE:
        # A rate without its direction invites the reciprocal.
        value += f" {event.currency_of(term.name, currency)} {labels.PER.in_(language)} {currency}"
    return value + (labels.INDICATIVE.in_(language) if term.confirmed and not final else "")


def _stated(announcement: Announcement, language: str, *names: str) -> list[Row]:
    return [row(name, value, language) for name in names if (value := getattr(announcement, name))]


def _successor(successor: Successor, language: str) -> str:
    return "; ".join(
        lead.in_(language) + spelt(value, language)
        for name, lead in labels.SUCCESSOR_PARTS.items()
        if (value := getattr(successor, name))
    )
