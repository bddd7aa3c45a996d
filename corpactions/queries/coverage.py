"""Which products depend on a share: those on it, those on a basket that holds it, and those still to join."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from operator import attrgetter

from django.db import connection
from django.db.models import Exists, OuterRef

from corpactions.calc.announcement import Announcement
from corpactions.calc.events import Effect
from corpactions.models import CorporateAction
from corpactions.models.actions import AWAITED, UNSIGNED
from corpactions.queries.remembering import remembered
from corpactions.queries.shares import isins_of, open_actions, twins_of
from products.models import AuditLink, BasketComponent, Product, Underlying
from products.queries.holdings import held_on
from products.vocabulary import ProductStatus

# These two are asked at every step of every action, and the ORM takes longer to write them than they run.
NAMING_THE_SHARE = f"""
    SELECT * FROM corpactions_corporateaction
    WHERE status IN {tuple(map(str, (*UNSIGNED, *AWAITED)))} AND ex_date <= %(ex_date)s AND EXISTS (
        SELECT FROM corpactions_revision r WHERE r.id IN (revision_id, proposal_id)
        AND ARRAY[content ->> 'new_isin', content ->> 'distributed_isin'] && %(isins)s::text[]
    )
"""
HELD_PRODUCTS = f"""
    SELECT code FROM products_product p WHERE code = ANY(%(codes)s) AND EXISTS (
        SELECT FROM products_series s, LATERAL (
            SELECT FROM products_position
            WHERE series_id = s.id AND long + short > 0 AND {held_on("%(day)s")} LIMIT 1
        ) held WHERE s.product_id = p.id AND s.expiry > %(day)s OFFSET 0
    )
"""


@dataclass(frozen=True)
class Joiner:
    """How a product will come to depend on a share: by a merger into it, or a basket that is to hold it."""

    action: CorporateAction
    through_basket: bool


@remembered
def baskets_holding(share_id: int) -> set[int]:
    """The ids of the baskets that hold the share, also by way of another basket."""
    baskets: set[int] = set()
    inner = {share_id}
    while inner:
        holders = BasketComponent.objects.filter(share__in=inner, quantity__gt=0)
        inner = set(holders.values_list("basket", flat=True)) - baskets
        baskets |= inner
    return baskets


def basket_products(share_id: int) -> list[Product]:
    """The products on those baskets, unless they are discontinued."""
    return [product for product in _on_baskets(share_id) if product.status != ProductStatus.DISCONTINUED]


@remembered
def _on_baskets(share_id: int) -> list[Product]:
    if not (baskets := baskets_holding(share_id)):
        return []
    return list(Product.objects.filter(underlying__in=baskets).select_related("underlying").order_by("code"))


@remembered
def joiners(share: Underlying, ex_date: date | None) -> dict[str, Joiner]:
    """By code, the products that an action yet to run will tie to this share, by that day if it is known."""
    ex_date = ex_date or date.max
    isins = list(isins_of(share))
    earlier = (action for action in open_actions(share.pk) if action.ex_date and action.ex_date < ex_date)
    naming = CorporateAction.objects.raw(NAMING_THE_SHARE, {"isins": isins, "ex_date": ex_date})
    found: dict[str, Joiner] = {}
    for action in sorted({*earlier, *naming}, key=attrgetter("ex_date", "sequence", "pk")):
        terms, is_own = action.announcement, action.underlying_id == share.pk
        if terms.event.effect is Effect.BASKET and (is_own or terms.distributed_isin in isins):
            in_baskets = set(terms.codes)
        elif terms.event.effect is Effect.REPLACED and not is_own and terms.new_isin in isins:
            in_baskets = {product.code for product in basket_products(action.underlying_id)}
        else:
            continue
        found |= {code: Joiner(action, code in in_baskets) for code in terms.codes}
    return found


def basket_codes(share: Underlying, terms: Announcement) -> set[str]:
    """Those of the action's products that are on a basket by its ex date, and so keep strike and size."""
    present = (product.code for product in _on_baskets(share.pk))
    coming = (code for code, joiner in joiners(share, terms.ex_date).items() if joiner.through_basket)
    return {*present, *coming}.intersection(terms.products)


def held_codes(codes: Collection[str], day: date) -> set[str]:
    """Those of these products that have open interest after that day's close."""
    if not codes:
        return set()
    with connection.cursor() as cursor:
        cursor.execute(HELD_PRODUCTS, {"codes": list(codes), "day": day})
        return {code for (code,) in cursor.fetchall()}


def unnamed_products(share: Underlying, terms: Announcement) -> dict[str, str]:
    """The products that the action would matter to, and that it neither names nor excludes.

    Each comes with words that say how it depends on the share.
    """
    if not terms.event.changes_value:
        return {}  # a new name or ISIN reaches every product by itself
    on_share = Product.objects.filter(underlying__in=[share, *twins_of(share, terms)])
    ties = {product.code: f"is on {share}" for product in on_share.exclude(status=ProductStatus.DISCONTINUED)}
    for product in basket_products(share.pk):
        ties[product.code] = f"is on {product.underlying}, which holds {share}"
    for code, joiner in joiners(share, terms.ex_date).items():
        if joiner.action.revision:
            ties.setdefault(code, f"comes to depend on {share} by circular {joiner.action.circular}")
    return {code: ties[code] for code in sorted(ties.keys() - {*terms.codes, *terms.excluded_products})}


def knowingly_left_out(action: CorporateAction, codes: Collection[str]) -> set[str]:
    """Those of these products that traded on the share when the first signed terms were written.

    The officers signed with a warning about them. An amendment does not move this moment, or it would
    clear a product that it never mentions.
    """
    first = action.circulars.order_by("id").values("revision__operation")[:1]
    written = AuditLink.objects.filter(operation=first).values("number")
    earlier = AuditLink.objects.filter(operation=OuterRef("operation"), number__lt=written)
    states = Product.history.filter(Exists(earlier), code__in=codes).order_by("code", "-history_id")
    return {
        state.code
        for state in states.distinct("code")
        if state.underlying_id == action.underlying_id and state.status != ProductStatus.PENDING
    }
