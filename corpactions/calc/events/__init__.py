"""The kinds of corporate action. To add one, write a subclass of `Event` and list it in `KINDS`."""

from corpactions.calc.events.base import Effect, Event, Term, Text, Unit
from corpactions.calc.events.conversion import SizeConversion
from corpactions.calc.events.endings import CashOffer, Delisting
from corpactions.calc.events.identity import CodeChange, IsinChange, NameChange, SpinOffBasket
from corpactions.calc.events.payouts import CapitalRepayment, Distribution, MixedOffer, SpecialDividend
from corpactions.calc.events.rights import RightsIssue
from corpactions.calc.events.share_count import BonusIssue, Merger, ReverseSplit, Split
from products.errors import Refusal

__all__ = ["KINDS", "Effect", "Event", "Term", "Text", "Unit", "event_kind", "read_event"]

KINDS: dict[str, type[Event]] = {
    event.kind: event
    for event in (
        RightsIssue,
        BonusIssue,
        Split,
        ReverseSplit,
        SpecialDividend,
        CapitalRepayment,
        Merger,
        MixedOffer,
        Distribution,
        SpinOffBasket,
        IsinChange,
        NameChange,
        CodeChange,
        SizeConversion,
        CashOffer,
        Delisting,
    )
}


def event_kind(name: object) -> type[Event]:
    """The class for a kind's name. Refuses an unknown name."""
    if name in ("dividend", "ordinary_dividend"):
        raise Refusal("an ordinary dividend is never adjusted", field="kind")
    if not isinstance(name, str) or name not in KINDS:
        raise Refusal(f"{str(name)[:40]!r} is not one of {', '.join(KINDS)}", field="kind")
    return KINDS[name]


def read_event(kind: object, terms: object, currency: str) -> Event:
    """Reads and checks an event's terms from JSON, for an action in this currency."""
    return event_kind(kind).from_json({} if terms is None else terms).in_currency(currency)
