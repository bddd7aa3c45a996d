"""From what a notice says to the terms that a person is offered."""

from datetime import date
from typing import Any

from corpactions.calc.announcement import ABOUT_THE_NOTICE
from corpactions.calc.purposes import Purpose
from corpactions.models import CorporateAction, Source
from corpactions.queries.shares import find_share, traded_products
from products.calendars import previous_trading_day
from products.errors import Refusal

PURPOSES = {"replace": Purpose.AMEND, "cancel": Purpose.WITHDRAW, "reverse": Purpose.REVERSE}
NO_CIRCULAR: dict[str, Any] = {"circular": None, "date": None, "signed_by": []}


def purpose_of(source: Source) -> Purpose:
    return PURPOSES.get(source.reading.get("function"), Purpose.ANNOUNCE)


def action_of(source: Source) -> CorporateAction | None:
    """The action that a replacement or cancellation is about. A new notice has none."""
    if purpose_of(source) is Purpose.ANNOUNCE:
        return None
    reading, actions = source.reading, CorporateAction.objects.live()
    if isin := reading.get("isin"):
        actions = actions.filter(underlying=find_share(isin))
    if number := reading.get("amends"):
        actions, named = actions.filter(circulars__number=number), f"the circular {number}"
    elif reference := reading.get("event_reference"):
        actions, named = actions.filter(event_reference=reference), f"the event reference {reference}"
    else:
        raise Refusal(
            "it replaces or cancels an earlier notice, but does not say which", field="event_reference"
        )
    if len(found := list(actions[:2])) != 1:
        raise Refusal(
            f"{'several actions have' if found else 'no open action has'} {named}", field="event_reference"
        )
    return found[0]


def without_circular(content: dict[str, Any]) -> dict[str, Any]:
    """Whatever follows a circular is one of its own, with a number of its own."""
    return content | NO_CIRCULAR


def editable_content(action: CorporateAction) -> dict[str, Any]:
    """The terms to start an edit from."""
    if action.revision and not action.proposal:
        return without_circular(action.revision.content)
    return dict(action.revisions.latest("number").content)


def proposed_content(source: Source) -> dict[str, Any]:
    """What the notice states, over the terms that it replaces, with the book's and calendar's proposals."""
    stated = {
        k: v for k, v in source.reading.items() if k not in ABOUT_THE_NOTICE and v not in (None, [], {})
    }
    action = action_of(source)
    content = editable_content(action) if action else {}
    if stated.get("ex_date", content.get("ex_date")) != content.get("ex_date"):
        content |= {"last_cum_date": None, "sequence": None}
    content |= stated
    if share := find_share(str(content.get("isin"))):
        products = traded_products(share)
        content = {"company": share.name, "products": [product.code for product in products]} | content
        if "currency" not in content and products and not _states_money(content):
            content["currency"] = products[0].currency
        if content.get("ex_date") and not content.get("last_cum_date"):
            ex_date = date.fromisoformat(content["ex_date"])
            content["last_cum_date"] = previous_trading_day(ex_date, share.market).isoformat()
    return content


def _states_money(content: dict[str, Any]) -> bool:
    """An amount whose unit the notice does not give is left for a person."""
    return any(not name.startswith("shares_") for name in content.get("terms") or {})
