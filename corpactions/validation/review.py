"""Checks an action's terms against the book: as they are saved, submitted and signed, and before they run."""

from dataclasses import replace
from datetime import datetime

from django.db.models import Max

from corpactions.calc.announcement import Announcement
from corpactions.calc.purposes import Purpose
from corpactions.models import CorporateAction, Revision
from corpactions.models.actions import AWAITED
from corpactions.queries.coverage import basket_products, held_codes, joiners
from corpactions.queries.remembering import remembered, remembering
from corpactions.queries.shares import (
    find_share,
    products_named,
    twins_of,
)
from corpactions.validation.endings import check_endings, check_new_codes
from corpactions.validation.other_actions import (
    check_circular_number,
    check_close_currency,
    check_not_run_before,
    check_order,
    check_plausibility,
)
from corpactions.validation.products import (
    check_excluded_products,
    check_new_isin,
    check_products,
    check_successors,
)
from corpactions.validation.reversals import review_reversal
from corpactions.validation.reviewed import Review
from products.currencies import PENCE, POUNDS
from products.errors import Faults, Refusal
from products.models import Underlying


def share_of(announcement: Announcement) -> Underlying:
    if share := find_share(announcement.isin):
        return share
    raise Refusal(f"the book has no share with the ISIN {announcement.isin}", field="isin")


@remembering()
def review(announcement: Announcement, action: CorporateAction | None) -> Review:
    """Refuses terms that cannot be carried out, and doubtful ones that have no review note."""
    share = share_of(announcement)
    if action and action.revision and share.pk != action.underlying_id:
        raise Refusal("an amendment cannot move to another share: withdraw the action instead", field="isin")
    added = _unnamed_on_baskets(share, announcement)
    announcement = replace(announcement, products=(*announcement.products, *added))
    products = products_named(share, announcement.products)
    others = CorporateAction.objects.filter(underlying=share).exclude(pk__in=[action.pk] if action else [])
    same_day = others.live().filter(ex_date=announcement.ex_date, ex_date__isnull=False)
    terms = announcement
    if terms.currency == POUNDS and any(product.currency == PENCE for product in products.values()):
        terms = terms.in_currency(PENCE)
    if terms.sequence is None and (last := same_day.aggregate(last=Max("sequence"))["last"]):
        keeps_first_place = action and action.ex_date == terms.ex_date and not same_day.filter(sequence=1)
        terms = terms if keeps_first_place else replace(terms, sequence=last + 1)
    elsewhere = {*_dependants(share, terms), *joiners(share, terms.ex_date)}
    checked = Review(share, terms, products, others, elsewhere, added)
    faults = Faults()
    for check in (
        _check_factor,
        check_products,
        check_excluded_products,
        check_successors,
        check_new_isin,
        *((check_order, check_not_run_before, check_close_currency) if others.exists() else ()),
        check_circular_number,
        check_endings,
        check_new_codes,
    ):
        check(checked, faults)
    if not terms.review_note:
        check_plausibility(checked, faults)
    faults.refuse()
    return checked


def review_revision(revision: Revision, now: datetime) -> None:
    """Refuses a proposal that the book or the share's other actions have overtaken."""
    action = revision.action
    if revision.correction:
        return  # it is tried on the book itself, at each signature
    if revision.purpose == Purpose.REVERSE and revision.effective_date:
        review_reversal(action, revision.effective_date, now)
    elif revision.purpose != Purpose.ANNOUNCE and action.status not in AWAITED:
        raise Refusal(
            f"the action is {action.get_status_display().lower()}: it is too late to {revision.purpose} it"
        )
    elif revision.purpose != Purpose.WITHDRAW:
        checked = review(Announcement.from_json(revision.content), action)  # by today's rules
        if checked.announcement.sequence != revision.announcement.sequence:
            raise Refusal("the share now has another action that day: edit the terms to give the order")


@remembering()
@remembered
def review_book(action: CorporateAction) -> None:
    """Refuses to run signed terms that the book no longer fits."""
    terms, share = action.announcement, action.underlying
    products = products_named(share, terms.products)
    # A product that was never introduced, or never joined, holds nothing up while nobody holds it.
    strangers = {code for code, product in products.items() if product.underlying_id != share.pk}
    elsewhere = _dependants(share, terms) | (strangers - held_codes(strangers, terms.book_date))
    checked = Review(
        share, replace(terms, products=tuple(products)), products, CorporateAction.objects.none(), elsewhere
    )
    faults = Faults()
    for check in (check_products, check_successors, check_new_isin, check_endings, check_new_codes):
        check(checked, faults)
    faults.refuse()


def _check_factor(checked: Review, faults: Faults) -> None:
    """An R that no price can change is refused now. Any other is refused when its prices are known."""
    event = checked.announcement.event
    if event.rescales and not event.uses_close and not event.to_confirm():
        with faults.caught():
            event.r_factor(None)


def _unnamed_on_baskets(share: Underlying, terms: Announcement) -> list[str]:
    named = (*terms.codes, *terms.excluded_products)
    products = basket_products(share.pk) if _reaches_baskets(terms) else ()
    return [product.code for product in products if product.code not in named]


def _reaches_baskets(terms: Announcement) -> bool:
    return terms.event.changes_value and not terms.event.settles


def _dependants(share: Underlying, terms: Announcement) -> set[str]:
    """The products on a basket that holds the share, or on a second entry of it."""
    on_twins = (product for twin in twins_of(share, terms) for product in twin.products.all())
    return {product.code for product in (*basket_products(share.pk), *on_twins)}
