"""Checks of the products, successors and ISINs that an action's terms name."""

from corpactions.calc.events import Effect
from corpactions.queries.coverage import basket_products
from corpactions.queries.shares import (
    coming_successors,
    products_by_code,
    products_named,
    twins_of,
)
from corpactions.validation.reviewed import Review
from products.errors import Faults
from products.figures import plain
from products.models import Underlying
from products.vocabulary import ProductStatus


def check_products(checked: Review, faults: Faults) -> None:
    terms = checked.announcement
    for code in terms.products:
        if not (product := checked.products.get(code)):
            faults.add(f"the book has no product {code}", "products")
        elif product.underlying_id != checked.share.pk and code not in checked.elsewhere:
            cause = f"{code} is a product on {product.underlying}, not on {checked.share}"
            faults.add(f"{cause}: take it out of the terms", "products")


def check_excluded_products(checked: Review, faults: Faults) -> None:
    terms = checked.announcement
    excluded = products_named(checked.share, terms.excluded_products)
    baskets = {p.underlying_id: p.code for p in basket_products(checked.share.pk) if p.code in terms.products}
    for code in terms.excluded_products:
        if not (product := excluded.get(code)):
            faults.add(f"the book has no product {code}", "excluded_products")
        elif named := baskets.get(product.underlying_id):
            cause = f"{code} is on the same basket as {named}: exclude all of its products, or none"
            faults.add(cause, "excluded_products")


def check_successors(checked: Review, faults: Faults) -> None:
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
        elif old and (new := products_by_code(code).get(code)):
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


def check_new_isin(checked: Review, faults: Faults) -> None:
    terms = checked.announcement
    if terms.new_isin and terms.event.effect is not Effect.REPLACED and (holder := _holder(checked)):
        way_out = ". If that is this same share, name its products too" * (terms.event.effect is Effect.STAYS)
        faults.add(f"{terms.new_isin} is the ISIN of {holder}{way_out}", "new_isin")
    if terms.distributed_isin and terms.distributed_isin in (terms.isin, terms.new_isin):
        faults.add("must differ from the ISINs of the share and of the basket", "distributed_isin")


def _holder(checked: Review) -> Underlying | None:
    """The other share or basket that has the new ISIN."""
    terms, share = checked.announcement, checked.share
    own = [share.pk, *(twin.pk for twin in twins_of(share, terms))]
    holders = Underlying.objects.filter(isin=terms.new_isin or "").exclude(pk__in=own)
    if terms.event.effect is Effect.BASKET:  # a basket that a reversal left empty may be used again
        holders = holders.filter(products__isnull=False)
    return holders.first()
