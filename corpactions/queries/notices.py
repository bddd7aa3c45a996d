"""From what a notice says to the terms that a person is offered."""

from collections.abc import Mapping
from datetime import date, timedelta
from typing import Any

from corpactions.calc.events import KINDS
from corpactions.calc.purposes import Purpose
from corpactions.models import CorporateAction, Source
from corpactions.notices.prose.names import are_alike, name_words
from corpactions.notices.replacing import AMOUNTS, could_be_the_same, replaced, stated_in
from corpactions.queries.shares import find_share, proposed_successors, traded_products
from products.calendars import previous_trading_day
from products.errors import Refusal
from products.models import Product, Underlying

PURPOSES = {
    "replace": Purpose.AMEND,
    "cancel": Purpose.WITHDRAW,
    "reverse": Purpose.REVERSE,
    "correct": Purpose.CORRECT,
}
LONG_PAST = timedelta(days=60)
NO_CIRCULAR: dict[str, Any] = {"circular": None, "date": None, "signed_by": []}


def purpose_of(source: Source) -> Purpose:
    return PURPOSES.get(source.reading.get("function"), Purpose.ANNOUNCE)


def action_of(source: Source) -> CorporateAction | None:
    """The action that a replacement or cancellation is about. A new notice has none.

    It is found by circular number or event reference, and failing both by share, kind and ex date.
    """
    if purpose_of(source) is Purpose.ANNOUNCE:
        return None
    reading, actions = source.reading, CorporateAction.objects.live()
    if isin := reading.get("isin"):
        actions = actions.filter(underlying=find_share(isin))
    if number := reading.get("amends"):
        actions, named = actions.filter(circulars__number=number), f"the circular {number}"
    elif reference := reading.get("event_reference"):
        actions, named = actions.filter(event_reference=reference), f"the event reference {reference}"
    elif (share := share_named(reading)) and len(alike := actions_like(share, reading)) == 1:
        return alike[0]
    else:
        raise Refusal(
            "it replaces or cancels an earlier notice, but does not say which", field="event_reference"
        )
    if len(found := list(actions[:2])) != 1:
        raise Refusal(
            f"{'several actions have' if found else 'no open action has'} {named}", field="event_reference"
        )
    return found[0]


def share_named(reading: Mapping[str, Any]) -> Underlying | None:
    """By its ISIN, or else by its products, or else by its name. None unless just one share answers."""
    if isin := reading.get("isin"):
        return find_share(isin)
    shares = list(Underlying.objects.filter(products__code__in=reading.get("products") or ()).distinct())
    if not shares and (company := reading.get("company")):
        shares = [share for share in Underlying.objects.all() if are_alike(company, share.name)]
        shares = [share for share in shares if name_words(share.name) == name_words(company)] or shares
    return shares[0] if len(shares) == 1 else None


def actions_like(share: Underlying, reading: Mapping[str, Any]) -> list[CorporateAction]:
    """The share's actions of such a kind: of that ex date, or with none those that are not long past."""
    actions = CorporateAction.objects.live().filter(underlying=share)
    if ex_date := reading.get("ex_date"):
        actions = actions.filter(ex_date=ex_date)
    elif written_on := reading.get("date"):
        actions = actions.exclude(ex_date__lt=date.fromisoformat(written_on) - LONG_PAST)
    return [action for action in actions if could_be_the_same(reading.get("kind"), action.kind)]


def without_circular(content: dict[str, Any]) -> dict[str, Any]:
    """The content without the number, date and signers of a circular that was read in.

    A later revision is published as a new circular, and must not inherit them.
    """
    return content | NO_CIRCULAR


def editable_content(action: CorporateAction) -> dict[str, Any]:
    """The terms to start an edit from."""
    if action.revision and not action.proposal:
        return without_circular(action.revision.content)
    return dict(action.revisions.latest("number").content)


def proposed_content(source: Source) -> dict[str, Any]:
    """What the notice states, over the terms that it replaces, with the book's and calendar's proposals."""
    action = action_of(source)
    content = replaced(editable_content(action), source.reading) if action else stated_in(source.reading)
    if excluded := content.get("excluded_products"):  # what the book does not hold needs no leaving alone
        known = set(Product.objects.filter(code__in=excluded).values_list("code", flat=True))
        content["excluded_products"] = [code for code in excluded if code in known]
    return with_proposals(content)


def with_proposals(content: dict[str, Any], *, successors: bool = False) -> dict[str, Any]:
    """Fills the gaps from the book and the calendar. Successors are proposed only when asked for."""
    if not (share := find_share(str(content.get("isin")).replace(" ", "").upper())):
        return content
    products, kind = traded_products(share), KINDS.get(str(content.get("kind")))
    codes = [one.code for one in products if one.code not in (content.get("excluded_products") or ())]
    proposals: dict[str, Any] = {"company": share.name, "products": codes}
    if products and not _states_money(content):
        proposals["currency"] = products[0].currency
    if content.get("ex_date") and not content.get("last_cum_date"):
        ex_date = date.fromisoformat(content["ex_date"])
        proposals["last_cum_date"] = previous_trading_day(ex_date, share.market).isoformat()
    if successors and kind and kind.allows_successors:
        adjusted = set(content.get("products") or proposals["products"]) - set(content.get("wind_down") or ())
        proposals["successors"] = [new for new in proposed_successors(share) if new["replaces"] in adjusted]
    return content | {name: value for name, value in proposals.items() if not content.get(name)}


def _states_money(content: dict[str, Any]) -> bool:
    """An amount whose unit the notice does not give is left for a person."""
    return any(name in AMOUNTS for name in content.get("terms") or {})
