"""Feeds the one calculation: with confirmed values when an action is due, with given ones for a preview."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

from corpactions.calc.announcement import Announcement
from corpactions.calc.plan import Plan, price_left
from corpactions.calc.rulebooks import Rulebook
from corpactions.calc.series import Terms
from corpactions.calc.units import unit_doubts
from corpactions.models import CLOSE, Adjustment, CorporateAction, Determination, SeriesAdjustment
from corpactions.models.actions import AWAITED, RUN
from corpactions.queries.book import live_products
from corpactions.queries.coverage import basket_codes
from corpactions.queries.fair_values import FairValues
from corpactions.queries.prices import closing_price, conversion_rates, held_option_currencies, needed_prices
from corpactions.queries.remembering import remembering
from corpactions.queries.rulebooks import announced_rulebook
from corpactions.queries.runs import codes_of, standing_runs
from products.errors import Refusal
from products.queries.prices import Reference, reference_price


def due_plan(action: CorporateAction) -> Plan:
    """The plan on confirmed values and the book day's prices, or a refusal that says what is lacking."""
    if lacks := [price.lack for price in needed_prices(action) if price.lack]:
        raise Refusal(*lacks)
    fair_values = FairValues(action).due() if action.is_settlement else None
    announcement = _confirmed(action)
    close = closing_price(action, announcement).value
    rulebook = announced_rulebook(action, action.announcement)
    plan = _plan(action, announcement, close, rulebook, action.book_date, _confirmed, fair_values)
    doubts = unit_doubts(announcement.event, announcement.currency, plan.close) if plan.close else []
    if doubts and not announcement.review_note:
        raise Refusal(*doubts, "amend the terms or, if they are right, add a review note that says why")
    if missing := [*plan.missing_prices(), *plan.missing_values()]:
        raise Refusal(*(replace(f, cause=f"{f.cause} on {action.book_date}") for f in missing))
    return plan


@remembering()
def indicative_plan(
    action: CorporateAction,
    close: Decimal | None,
    *,
    announcement: Announcement | None = None,
    values: Mapping[str, Decimal] | None = None,
    today: date | None = None,
) -> Plan:
    """The plan at a given closing price and the latest settlement prices, for an action yet to run.

    Open dates need `today`, which stands in for the last cum day. A settlement is shown at rough values
    until its result has been published.
    """
    terms = announcement or action.announcement
    rulebook = announced_rulebook(action, terms)
    result = action.determination if terms == action.announcement and not values else None
    published = result.fair_value_table.values if result and result.fair_value_table else None
    terms = terms.assuming(today) if today else terms
    if terms.dates_to_follow:
        raise Refusal("the ex date has not been announced")
    terms = replace(terms, event=terms.event.with_values(values or {}))
    return _plan(action, terms, close, rulebook, date.min, lambda earlier: earlier.announcement, published)


def indicative_close(action: CorporateAction, announcement: Announcement) -> Reference | None:
    """The confirmed close or else the best guess at it. Never an entry that waits for confirmation."""
    if confirmed := closing_price(action, announcement).value:
        return Reference(confirmed, announcement.currency, "the confirmed close")
    return reference_price(
        action.underlying_id, announcement.last_cum_date or date.max, announcement.currency
    )


def reversal_plan(adjustment: Adjustment, effective_date: date) -> Plan:
    """Takes the series that are still alive back to the terms in the ledger, by the recorded rulebook.

    Products that were caught up since go back with the rest.
    """
    runs = standing_runs(adjustment.action) or [adjustment]
    result, changes = runs[-1].determination, SeriesAdjustment.objects.filter(adjustment__in=runs)
    recorded = changes.values_list("series", "old_strike", "old_version", "old_size", "old_price")
    products = live_products(codes_of(runs), effective_date - timedelta(1), prices_since=result.book_day)
    return recorded_plan(result).reversed(products, {row[0]: Terms(*row[1:]) for row in recorded})


def recorded_plan(result: Determination) -> Plan:
    """The terms, close, R, rates, rulebook and fair values of a result, for no product yet."""
    signed = result.revision.announcement
    terms = replace(signed, event=signed.event.from_stored(result.terms))
    values = result.fair_value_table.values if result.fair_value_table else None
    return Plan(
        terms, result.close, result.r_factor, (), result.recorded_rulebook, result.recorded_rates, values
    )


def _confirmed(action: CorporateAction) -> Announcement:
    of_terms = (price for price in needed_prices(action) if price.term != CLOSE and not price.converts_to)
    values = {price.term: price.value for price in of_terms if price.value}
    return replace(action.announcement, event=action.announcement.event.with_values(values))


def _rates(action: CorporateAction, announcement: Announcement) -> dict[str, Decimal]:
    """The confirmed ones. A preview makes do with what the book implies; `due_plan` waits instead."""
    rates = {}
    for price in conversion_rates(action, announcement, held_option_currencies(action, announcement)):
        if rate := price.value or (price.reference.price if price.reference else None):
            rates[price.converts_to] = rate
    return rates


def _plan(
    action: CorporateAction,
    announcement: Announcement,
    close: Decimal | None,
    rulebook: Rulebook,
    prices_since: date,
    terms_of: Callable[[CorporateAction], Announcement],
    fair_values: Mapping[int, Decimal] | None = None,
) -> Plan:
    """Earlier actions that the close does not reflect move the price and, if yet to run, the book."""
    day = announcement.last_cum_date
    on_baskets = basket_codes(action.underlying, announcement)
    place = CorporateAction(
        pk=action.pk,
        underlying_id=action.underlying_id,
        ex_date=announcement.ex_date,
        sequence=announcement.sequence or 1,
    )
    products = [
        replace(product, is_on_basket=product.code in on_baskets)
        for product in live_products(announcement.products, announcement.book_date, prices_since=prices_since)
    ]
    for earlier in CorporateAction.objects.live().before(place).filter(ex_date__gt=day):
        if earlier.status in RUN and earlier.determination:
            r_factor = earlier.determination.r_factor
        elif earlier.status in AWAITED:
            terms = terms_of(earlier)
            shared = [product for product in products if product.code in terms.products]
            plan = Plan.of(terms, close, shared, rates=_rates(earlier, terms))
            products, r_factor = plan.leaves(products), plan.r_factor
        else:
            continue
        close = close and price_left(close, [r_factor], rulebook)
    return Plan.of(announcement, close, products, rulebook, _rates(action, announcement), fair_values)
