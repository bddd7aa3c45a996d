"""Which products depend on a share: those on it, those on a basket that holds it, and those still to join."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

from django.db.models import Exists, OuterRef, Q, QuerySet

from corpactions.calc.announcement import Announcement
from corpactions.calc.events import Effect
from corpactions.models import CorporateAction
from corpactions.models.actions import AWAITED, UNSIGNED
from corpactions.queries.remembering import remembered
from corpactions.queries.shares import isins_of, twins_of
from products.models import AuditLink, BasketComponent, Position, Product, Underlying
from products.vocabulary import ProductStatus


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


def basket_products(share_id: int) -> QuerySet[Product]:
    products = Product.objects.filter(underlying__in=baskets_holding(share_id))
    return products.exclude(status=ProductStatus.DISCONTINUED).order_by("code")


@remembered
def joiners(share: Underlying, ex_date: date | None) -> dict[str, Joiner]:
    """By code, the products that an action yet to run will tie to this share, by that day if it is known."""
    ex_date = ex_date or date.max
    isins = list(isins_of(share))
    names_it = Q(underlying=share, ex_date__lt=ex_date)
    for revision in ("revision", "proposal"):
        for field in ("new_isin", "distributed_isin"):
            names_it |= Q(**{f"{revision}__content__{field}__in": isins})
    actions = CorporateAction.objects.filter(names_it, status__in=(*UNSIGNED, *AWAITED), ex_date__lte=ex_date)
    found: dict[str, Joiner] = {}
    for action in actions.select_related("revision", "proposal").in_order():
        terms, is_own = action.announcement, action.underlying_id == share.pk
        if terms.event.effect is Effect.BASKET and (is_own or terms.distributed_isin in isins):
            in_baskets = set(terms.codes)
        elif terms.event.effect is Effect.REPLACED and not is_own and terms.new_isin in isins:
            in_baskets = set(basket_products(action.underlying_id).values_list("code", flat=True))
        else:
            continue
        found |= {code: Joiner(action, code in in_baskets) for code in terms.codes}
    return found


def basket_codes(share: Underlying, terms: Announcement) -> set[str]:
    """Those of the action's products that are on a basket by its ex date, and so keep strike and size."""
    present = Product.objects.filter(underlying__in=baskets_holding(share.pk)).values_list("code", flat=True)
    coming = (code for code, joiner in joiners(share, terms.ex_date).items() if joiner.through_basket)
    return {*present, *coming}.intersection(terms.products)


def held_codes(codes: Collection[str], day: date) -> set[str]:
    """Those of these products that have open interest after that day's close."""
    held = Position.objects.on(day).open().filter(series__product=OuterRef("pk"), series__expiry__gt=day)
    return set(Product.objects.filter(Exists(held), code__in=codes).values_list("code", flat=True))


def unnamed_products(share: Underlying, terms: Announcement) -> dict[str, str]:
    """The products that the action would matter to, and that it neither names nor excludes.

    Each comes with words that say how it depends on the share.
    """
    if not terms.event.changes_value:
        return {}  # a new name or ISIN reaches every product by itself
    on_share = Product.objects.filter(underlying__in=[share, *twins_of(share, terms)])
    ties = {product.code: f"is on {share}" for product in on_share.exclude(status=ProductStatus.DISCONTINUED)}
    for product in basket_products(share.pk).select_related("underlying"):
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
