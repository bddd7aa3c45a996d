"""Holds terms against the book and the share's other actions, when they are saved, submitted and signed."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta

from django.db.models import Max, Q

from corpactions.calc.announcement import Announcement
from corpactions.calc.events import KINDS, Effect
from corpactions.calc.methods import Method
from corpactions.calc.purposes import Purpose
from corpactions.calc.units import unit_doubts
from corpactions.models import Circular, CorporateAction, Revision, Status
from corpactions.models.actions import AWAITED, RUN, UNSIGNED, ActionQuerySet
from corpactions.queries.coverage import basket_products, held_codes, joiners
from corpactions.queries.endings import check_endings, check_new_codes
from corpactions.queries.reversals import review_reversal
from corpactions.queries.shares import (
    coming_successors,
    find_share,
    products_named,
    traded_products,
    twins_of,
)
from products import calendars
from products.currencies import PENCE, POUNDS, convertible
from products.errors import Faults, Refusal
from products.figures import plain
from products.models import Product, Underlying
from products.queries.prices import reference_price
from products.vocabulary import ProductStatus

SAME_EVENT_WITHIN = timedelta(days=7)
IF_RIGHT = "If this is right, say why in the review note"


@dataclass(frozen=True)
class Review:
    share: Underlying
    announcement: Announcement  # in the products' unit, and with its place among the day's actions
    products: Mapping[str, Product]
    others: ActionQuerySet
    elsewhere: Collection[str] = ()  # products that may be named though they are on another underlying
    added: Collection[str] = ()  # products on baskets, which the terms did not name

    def warnings(self, today: date) -> list[str]:
        terms = self.announcement
        of_dates = () if terms.dates_to_follow else self._of_dates(today)
        return [*of_dates, *self._of_products(), *filter(None, [terms.event.advice(terms.currency)])]

    def _of_dates(self, today: date) -> Iterator[str]:
        last_cum, ex, market = self.announcement.last_cum_date, self.announcement.ex_date, self.share.market
        if last_cum != (usual := calendars.previous_trading_day(ex, market)):
            yield f"The last cum day is {last_cum}, but the trading day before the ex date is {usual}."
        elif (book_date := self.announcement.book_date) != last_cum:
            yield f"Positions and settlement prices are those of {book_date}, the exchange's day before."
        if not calendars.has_calendar(market, ex.year):
            yield f"No calendar is known for the home market {market}: check both dates for its holidays."
        for calendar, place in ((market, market), (calendars.EXCHANGE, "the exchange")):
            if not calendars.is_trading_day(ex, calendar):
                yield f"The ex date {ex} is not a trading day of {place}."
        if ex <= today:
            yield f"The ex date {ex} has begun: the action runs as soon as it is signed and priced."

    def _of_products(self) -> Iterator[str]:
        terms = self.announcement
        unnamed = [p.code for p in traded_products(self.share) if p.code not in terms.products]
        if left_out := sorted({*unnamed, *terms.excluded_products}):
            yield f"{', '.join(left_out)} on the same share will not be adjusted."
        if self.added:
            yield f"{', '.join(self.added)} are added: they are on a basket that holds the share."
        joining = joiners(self.share, terms.ex_date)
        if unnamed := sorted(joining.keys() - {*terms.products, *terms.excluded_products}):
            yield f"{', '.join(unnamed)} may depend on the share by the ex date: name or exclude them."
        for code, product in self.products.items():
            if code in joining:
                yield f"{code} is still to join by action {joining[code].action.pk}. It is shown as it is."
            if product.status != ProductStatus.ACTIVE:
                yield f"{code} is {product.status}."
        for successor in terms.successors:
            if successor.trading_from and successor.trading_from < terms.ex_date:
                yield f"{successor.code} cannot start before the ex date, and will start on it."
        if terms.event.effect is Effect.REPLACED and not terms.new_isin:
            yield "The acquirer's ISIN is not given, so the products will stay on the present share."


def share_of(announcement: Announcement) -> Underlying:
    if share := find_share(announcement.isin):
        return share
    raise Refusal(f"the book has no share with the ISIN {announcement.isin}", field="isin")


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
        _products,
        _excluded,
        _successors,
        _identity,
        _order,
        _not_a_repeat,
        _one_close,
        _circular,
        _ends,
    ):
        check(checked, faults)
    if not terms.review_note:
        _doubts(checked, faults)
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
    for check in (_products, _successors, _identity, _ends):
        check(checked, faults)
    faults.refuse()


def _unnamed_on_baskets(share: Underlying, terms: Announcement) -> list[str]:
    named = (*terms.codes, *terms.excluded_products)
    products = basket_products(share.pk).exclude(code__in=named) if _reaches_baskets(terms) else ()
    return [product.code for product in products]


def _reaches_baskets(terms: Announcement) -> bool:
    return terms.event.changes_value and terms.event.method is not Method.SETTLEMENT


def _ends(checked: Review, faults: Faults) -> None:
    for check in (check_endings, check_new_codes):
        check(checked.share, checked.announcement, checked.products, checked.others, faults)


def _dependants(share: Underlying, terms: Announcement) -> set[str]:
    """The products on a basket that holds the share, or on a second entry of it."""
    on_twins = Product.objects.filter(underlying__in=twins_of(share, terms))
    return {product.code for product in (*basket_products(share.pk), *on_twins)}


def _products(checked: Review, faults: Faults) -> None:
    terms = checked.announcement
    for code in terms.products:
        if not (product := checked.products.get(code)):
            faults.add(f"the book has no product {code}", "products")
        elif product.underlying_id != checked.share.pk and code not in checked.elsewhere:
            cause = f"{code} is a product on {product.underlying}, not on {checked.share}"
            faults.add(f"{cause}: take it out of the terms", "products")


def _excluded(checked: Review, faults: Faults) -> None:
    terms = checked.announcement
    excluded = products_named(checked.share, terms.excluded_products)
    baskets = {p.underlying_id: p.code for p in basket_products(checked.share.pk) if p.code in terms.products}
    for code in terms.excluded_products:
        if not (product := excluded.get(code)):
            faults.add(f"the book has no product {code}", "excluded_products")
        elif named := baskets.get(product.underlying_id):
            cause = f"{code} is on the same basket as {named}: exclude all of its products, or none"
            faults.add(cause, "excluded_products")


def _successors(checked: Review, faults: Faults) -> None:
    terms = checked.announcement
    promised = coming_successors(checked.share)
    for successor in terms.successors:
        code, old = successor.code, checked.products.get(successor.replaces)
        if old and old.is_option:
            faults.add(f"{old} is an option, which gets new series and no successor", "successors")
        elif (
            code in promised
            and promised[code][0] != successor.replaces
            and promised[code][1] in checked.others
        ):
            faults.add(f"{code} is already named as the successor of {promised[code][0]}", "successors")
        elif old and (new := Product.objects.select_related("underlying").filter(code=code).first()):
            is_ours = new.underlying_id == checked.share.pk or code in checked.elsewhere
            if not is_ours and new.underlying.isin != terms.new_isin:
                faults.add(f"the code {code} is taken by a product on {new.underlying}", "successors")
            elif (new.type, new.currency) != (old.type, old.currency):
                faults.add(f"{code} is not of the type and currency of {old}", "successors")
            elif new.winds_down or new.status in (ProductStatus.HALTED, ProductStatus.DISCONTINUED):
                faults.add(f"{code} is on its way out, and cannot be a successor", "successors")
            elif new.contract_size != successor.contract_size:
                faults.add(f"{code} is set up with the size {plain(new.contract_size)}", "successors")
            elif new.isin and successor.isin and new.isin != successor.isin:
                faults.add(f"{code} is set up with the ISIN {new.isin}", "successors")


def _identity(checked: Review, faults: Faults) -> None:
    terms = checked.announcement
    holders = Underlying.objects.filter(isin=terms.new_isin or "").exclude(pk=checked.share.pk)
    holders = holders.exclude(pk__in=[twin.pk for twin in twins_of(checked.share, terms)])
    if terms.event.effect is Effect.BASKET:  # a basket that a reversal left empty may be used again
        holders = holders.filter(products__isnull=False)
    if terms.event.effect is not Effect.REPLACED and (holder := holders.first()):
        way_out = ". If that is this same share, name its products too" * (terms.event.effect is Effect.STAYS)
        faults.add(f"{terms.new_isin} is the ISIN of {holder}{way_out}", "new_isin")
    if terms.distributed_isin and terms.distributed_isin in (terms.isin, terms.new_isin):
        faults.add("must differ from the ISINs of the share and of the basket", "distributed_isin")


def _order(checked: Review, faults: Faults) -> None:
    terms = checked.announcement
    if terms.dates_to_follow:
        return
    place = (terms.ex_date, terms.sequence or 1)
    for other in checked.others.live().public().exclude(ex_date=None):
        other_place = (other.ex_date, other.sequence)
        if other_place > place and other.status == Status.APPLIED:
            faults.add(f"circular {other.circular} comes later, and has already been applied", "ex_date")
        elif other.ex_date == terms.ex_date and other_place != place:
            first = KINDS[other.kind] if other_place < place else type(terms.event)
            if first.effect is not Effect.STAYS:
                faults.add(
                    f"a {first.title.en.lower()} replaces the share, so it is the day's last", "sequence"
                )
    if twin := checked.others.live().filter(ex_date=place[0], sequence=place[1]).first():
        faults.add(f"place {place[1]} on {place[0]} is taken by action {twin.pk} ({twin.title})", "sequence")
    if later := checked.others.filter(reversal_date__gt=terms.ex_date).first():
        faults.add(f"is before the reversal of circular {later.circular} on {later.reversal_date}", "ex_date")


def _not_a_repeat(checked: Review, faults: Faults) -> None:
    """A second action would start from the prices that the first has left, or from those of a day gone by."""
    terms = checked.announcement
    for other in checked.others.filter(
        status__in=RUN, kind=terms.event.kind, last_cum_date=terms.last_cum_date
    ):
        if other.status != Status.APPLIED or other.announcement.event == terms.event:
            faults.add(
                f"circular {other.circular} has dealt with this event. To redo it, or to catch up a product, "
                "choose Put it right on its page"
            )


def _one_close(checked: Review, faults: Faults) -> None:
    terms = checked.announcement
    for other in checked.others.live().filter(last_cum_date=terms.last_cum_date).exclude(last_cum_date=None):
        if not convertible(currency := other.announcement.currency, terms.currency):
            faults.add(
                f"action {other.pk} takes that day's close in {currency}, and a share has only one. "
                f"Name these products there, or give the terms in {currency}",
                "currency",
            )


def _circular(checked: Review, faults: Faults) -> None:
    number = checked.announcement.circular
    if number and Circular.objects.filter(number=number).exists():
        faults.add(f"circular {number} has already been published", "circular")


def _doubts(checked: Review, faults: Faults) -> None:
    terms = checked.announcement
    if terms.dates_to_follow:
        near = Q(status__in=(*UNSIGNED, *AWAITED))
    else:
        days = (terms.ex_date - SAME_EVENT_WITHIN, terms.ex_date + SAME_EVENT_WITHIN)
        near = Q(ex_date__range=days) | Q(ex_date=None)
    for twin in checked.others.live().filter(near, kind=terms.event.kind)[:1]:
        # Two that officers have both seen side by side are not asked about again.
        if not twin.announcement.review_note:
            name = f"circular {twin.circular}" if twin.circular else f"action {twin.pk}"
            faults.add(f"this looks like {name} captured twice: same share and kind, {twin.when}. {IF_RIGHT}")
    products = [*checked.products.values(), *checked.share.products.all()]
    currencies = {product.currency for product in products}
    if currencies and not any(convertible(currency, terms.currency) for currency in currencies):
        cause = f"the terms are in {terms.currency}, but the products in {', '.join(sorted(currencies))}"
        faults.add(f"{cause}. {IF_RIGHT}", "currency")
    if reference := reference_price(checked.share.pk, terms.last_cum_date or date.max, terms.currency):
        for doubt in unit_doubts(terms.event, terms.currency, reference.price):
            faults.add(f"{doubt.cause}. {IF_RIGHT}", doubt.field)
