"""Checks of an action's terms against the share's other actions, and for likely slips."""

from datetime import date, timedelta

from django.db.models import Q

from corpactions.calc.events import KINDS, Effect
from corpactions.calc.units import unit_doubts
from corpactions.models import Circular, Status
from corpactions.models.actions import AWAITED, RUN, UNSIGNED
from corpactions.validation.reviewed import Review
from products.currencies import convertible
from products.errors import Faults
from products.queries.prices import reference_price

SAME_EVENT_WITHIN = timedelta(days=7)
IF_RIGHT = "If this is right, say why in the review note"


def check_order(checked: Review, faults: Faults) -> None:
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


def check_not_run_before(checked: Review, faults: Faults) -> None:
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


def check_close_currency(checked: Review, faults: Faults) -> None:
    terms = checked.announcement
    for other in checked.others.live().filter(last_cum_date=terms.last_cum_date).exclude(last_cum_date=None):
        if not convertible(currency := other.announcement.currency, terms.currency):
            faults.add(
                f"action {other.pk} takes that day's close in {currency}, and a share has only one. "
                f"Name these products there, or give the terms in {currency}",
                "currency",
            )


def check_circular_number(checked: Review, faults: Faults) -> None:
    number = checked.announcement.circular
    if number and Circular.objects.filter(number=number).exists():
        faults.add(f"circular {number} has already been published", "circular")


def check_plausibility(checked: Review, faults: Faults) -> None:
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
