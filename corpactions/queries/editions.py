"""The circular of a revision: exactly what officers review, and what their second signature publishes."""

from datetime import date

from django.conf import settings

from corpactions.calc.announcement import Announcement
from corpactions.calc.plan import Outcome
from corpactions.calc.purposes import Purpose
from corpactions.documents.circular import Edition
from corpactions.models import Circular, CorporateAction, Determination, Revision
from corpactions.queries.coverage import basket_codes
from corpactions.queries.remembering import remembering
from corpactions.queries.shares import products_named
from corpactions.queries.signatures import valid_signatures
from products.vocabulary import ProductType


@remembering()
def edition_of(revision: Revision, today: date, number: str | None = None) -> Edition:
    action, announcement = revision.action, revision.announcement
    products = products_named(action.underlying, announcement.products)
    result = action.determination if revision.purpose == Purpose.REVERSE else None
    return Edition(
        exchange=settings.EXCHANGE_NAME,
        city=settings.EXCHANGE_CITY,
        contact=settings.EXCHANGE_CONTACT,
        number=number or announcement.circular,
        date=announcement.date if announcement.circular and announcement.date else today,
        purpose=revision.purpose,
        announcement=announcement,
        previous=_previous_terms(revision),
        has_final_values=revision.has_final_values,
        correction=revision.correction,
        refers_to=action.circular or None,
        reason=revision.reason,
        effective_date=revision.effective_date,
        market=action.underlying.market,
        product_types={code: ProductType(product.type) for code, product in products.items()},
        on_baskets=basket_codes(action.underlying, announcement) - _adjusted(result),
        currencies={code: product.currency for code, product in products.items()},
        signatures=[signature.name for signature in valid_signatures(revision)],
        recorded_rulebook=result.recorded_rulebook if result else None,
    )


def _previous_terms(revision: Revision) -> Announcement | None:
    """An amendment changes the terms as they were signed, and a correction as they were carried out."""
    action = revision.action
    if revision.correction:
        return action.confirmed_announcement
    return action.announcement if revision.purpose == Purpose.AMEND and action.revision else None


def _adjusted(result: Determination | None) -> set[str]:
    """The products whose own terms a result changed, whatever basket they are on by now."""
    return {p["code"] for p in result.products if p["outcome"] == Outcome.ADJUSTED} if result else set()


def next_number(today: date) -> str:
    """The year's lowest free number. One that was read in is taken from the moment it is drafted."""
    year = f"/{today:%y}"
    read_in = CorporateAction.objects.values_list("proposal__content__circular", flat=True)
    taken = {
        *Circular.objects.filter(number__endswith=year).values_list("number", flat=True),
        *read_in.filter(proposal__isnull=False),
    }
    return next(number for n in range(1, len(taken) + 2) if (number := f"{n:03}{year}") not in taken)
