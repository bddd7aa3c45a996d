"""Compares a notice with the book: what the book can add to it, and where the two disagree."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from corpactions.models import CorporateAction, Source
from corpactions.notices.findings import flattened
from corpactions.notices.prose.names import are_alike
from corpactions.notices.replacing import Difference, differences, stated_in
from corpactions.queries import notices
from corpactions.queries.shares import coming_successors, find_share, traded_products
from products.currencies import STERLING, convertible
from products.models import Product, Underlying


@dataclass(frozen=True)
class Prefill:
    """What the capture form starts from. Fields go by the names that a reading's `sources` has for them."""

    content: dict[str, Any]
    proposed: set[str]  # by the book or the calendar
    kept: set[str]  # of the terms that the notice replaces
    changes: list[Difference] | None  # None unless it replaces any
    doubts: list[str]


def prefill(source: Source, chosen: Underlying | None = None) -> Prefill:
    """`chosen` is the share that a person says it is about. Refuses a replacement that finds no action."""
    stated, action = stated_in(source.reading), notices.action_of(source)
    earlier = notices.editable_content(action) if action else {}
    content = notices.proposed_content(source)
    content |= {"isin": chosen.isin} if chosen else {}
    if share := notices.share_named(content):
        content = notices.with_proposals(content | {"isin": content.get("isin") or share.isin})
        currencies = {product.currency for product in traded_products(share)}
        # An amount with no unit could be in pounds or in pence, which only a person can say.
        if not content.get("currency") and len(currencies) == 1 and currencies.isdisjoint(STERLING):
            content["currency"] = currencies.pop()
    read, before = flattened(stated), flattened(earlier)
    added = {name: value for name, value in flattened(content).items() if value and not read.get(name)}
    kept = {name for name, value in added.items() if before.get(name) == value}
    doubts = book_doubts(source.reading, action.underlying if action else share)
    if share and not action:
        doubts += _captured_already(share, content)
    return Prefill(
        content, added.keys() - kept, kept, differences(earlier, content) if action else None, doubts
    )


def book_doubts(reading: Mapping[str, Any], share: Underlying | None) -> list[str]:
    """Where a notice and the master data of the share that it is taken to be about disagree."""
    if share is None:
        named = reading.get("isin") or reading.get("company")
        return [f"The book has no one share that answers to {named}."] if named else []
    return [*_of_the_share(reading, share), *_of_the_products(reading, share)]


def _of_the_share(reading: Mapping[str, Any], share: Underlying) -> Iterator[str]:
    if (isin := reading.get("isin")) and find_share(isin) != share:
        yield f"The ISIN is {isin} in the notice, but the book has {share.name} as {share.isin}."
    if (company := reading.get("company")) and not are_alike(company, share.name):
        yield f"The company is {company} in the notice, but {share.name} in the book."
    currencies = sorted({product.currency for product in traded_products(share)})
    currency = reading.get("currency")
    if currency and currencies and not any(convertible(currency, one) for one in currencies):
        yield (
            f"The currency is {currency} in the notice, but the book's products are in "
            f"{', '.join(currencies)}."
        )


def _of_the_products(reading: Mapping[str, Any], share: Underlying) -> Iterator[str]:
    if not (named := reading.get("products")):
        return
    known = Product.objects.select_related("underlying").in_bulk(named, field_name="code")
    coming = coming_successors(share)
    for code in named:
        if code not in known and code not in coming:
            yield f"The notice names the product {code}, which the book does not have."
        elif code in known and known[code].underlying != share:
            yield f"The notice names the product {code}, which the book has on {known[code].underlying.name}."
    spoken_of = {*named, *(reading.get("excluded_products") or ())}
    if others := [product.code for product in traded_products(share) if product.code not in spoken_of]:
        yield (
            f"The book also has {', '.join(others)} on {share.name}, which the notice does not name as "
            "adjusted."
        )


def _captured_already(share: Underlying, content: Mapping[str, Any]) -> list[str]:
    alike: list[CorporateAction] = notices.actions_like(share, content)
    return [
        f"Action {action.pk} ({action}) looks like the same event. If it is, change that action instead."
        for action in alike
        if content.get("ex_date") or not action.adjustments.exists()
    ]
