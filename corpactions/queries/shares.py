"""Finds the share and the products that a notice means."""

from collections.abc import Iterable

from corpactions.calc.announcement import Announcement
from corpactions.calc.events import Effect
from corpactions.models import CorporateAction
from corpactions.models.actions import AWAITED, UNSIGNED
from corpactions.queries.remembering import remembered
from products.models import BasketComponent, Product, Underlying
from products.vocabulary import ProductStatus, ProductType


def find_share(isin: str) -> Underlying | None:
    """By its present ISIN, by one that it is about to get, or by a former one."""
    if share := Underlying.objects.filter(isin=isin).first():
        return share
    coming = CorporateAction.objects.awaited().filter(revision__content__new_isin=isin)
    former = Underlying.history.filter(isin=isin).values("id")[:1]  # its latest bearer
    return (
        Underlying.objects.filter(pk__in=coming.values("underlying")).first()
        or Underlying.objects.filter(pk__in=former).first()
    )


def coming_isins(share: Underlying | None = None) -> dict[str, int]:
    """Each new ISIN that signed terms are about to give this share, or any, with the id of the share."""
    actions = (
        open_actions(share.pk)
        if share
        else CorporateAction.objects.awaited().select_related("revision").in_order()
    )
    return {
        terms.new_isin: action.underlying_id
        for action in actions
        if action.revision and (terms := action.announcement).new_isin and terms.event.effect is Effect.STAYS
    }


@remembered
def open_actions(share_id: int) -> list[CorporateAction]:
    """The share's drafts, and its actions that are announced and yet to run, in order."""
    actions = CorporateAction.objects.filter(underlying=share_id, status__in=(*UNSIGNED, *AWAITED))
    return list(actions.select_related("revision", "proposal").in_order())


@remembered
def _former_isins(share: Underlying) -> set[str]:
    present, *earlier = share.history.values_list("isin", flat=True)
    return set(earlier) - {present}


def isins_of(share: Underlying) -> set[str]:
    """Its former, present and coming ISINs."""
    return {share.isin, *_former_isins(share), *coming_isins(share)}


def twins_of(share: Underlying, terms: Announcement) -> list[Underlying]:
    """Second entries of the same share, which a product file made under a former or the coming ISIN.

    The action joins them to the share when it runs. One under the coming ISIN could also be another company
    that a slip has named, so each of its products must be pending, or be named in the terms.
    """
    former = _former_isins(share)
    coming = {terms.new_isin} if terms.new_isin and terms.event.effect is Effect.STAYS else set()
    if not former and not coming:
        return []
    entries = Underlying.objects.filter(isin__in=former | coming, actions=None, products__isnull=False)
    entries = entries.exclude(pk__in=BasketComponent.objects.values("share")).filter(components=None)
    return [
        twin
        for twin in entries.exclude(pk=share.pk).distinct().order_by("id")
        if twin.isin in former
        or not twin.products.exclude(status=ProductStatus.PENDING).exclude(code__in=terms.codes).exists()
    ]


def coming_successors(share: Underlying) -> dict[str, tuple[str, CorporateAction]]:
    """For each code that an action on this share is to introduce: the code it replaces, and the action."""
    return {
        successor.code: (successor.replaces, action)
        for action in reversed(open_actions(share.pk))
        for successor in action.announcement.successors
    }


@remembered
def products_by_code(*codes: str) -> dict[str, Product]:
    """Those of these products that the book has, in the order of their codes."""
    products = Product.objects.filter(code__in=codes).order_by("code") if codes else ()
    return {product.code: product for product in products}


def products_named(share: Underlying, codes: Iterable[str]) -> dict[str, Product]:
    """The products that terms name, by the code that they use, which may be a former one.

    A successor that is announced and not yet set up maps to the product that it will replace.
    """
    codes = list(codes)
    known = products_by_code(*codes)
    if unknown := set(codes) - known.keys():
        replaced = {code: old for code, (old, action) in coming_successors(share).items() if action.revision}
        for action in CorporateAction.objects.awaited().select_related("revision"):  # such as a merger's
            replaced |= {s.code: s.replaces for s in action.announcement.successors if s.code in unknown}
        old = products_by_code(*replaced.values())
        stand_ins = {code: old.get(replaced.get(code, "")) or _renamed(code) for code in unknown}
        known = known | {code: product for code, product in stand_ins.items() if product}
    return {code: known[code] for code in codes if code in known}


def _renamed(former_code: str) -> Product | None:
    return Product.objects.filter(pk__in=Product.history.filter(code=former_code).values("id")).first()


def traded_products(share: Underlying) -> list[Product]:
    return list(share.products.filter(status=ProductStatus.ACTIVE).order_by("code"))


def proposed_successors(share: Underlying) -> list[dict[str, str | None]]:
    """For each stock future: the contract that is set up beforehand, or else the next free code."""
    futures = share.products.filter(type=ProductType.FUTURE, winds_down=False).order_by("code")
    prepared = list(futures.filter(status=ProductStatus.PENDING, predecessor=None))
    taken = set(coming_successors(share))
    proposals = []
    for old in futures.filter(status=ProductStatus.ACTIVE):
        new = prepared.pop(0) if prepared else None
        if code := new.code if new else _next_code(old.code, taken):
            taken.add(code)
            size, isin = (new or old).contract_size.normalize(), new.isin if new else ""
            proposals.append(
                {"replaces": old.code, "code": code, "contract_size": f"{size:f}", "isin": isin or None}
            )
    return proposals


def _next_code(code: str, taken: set[str]) -> str | None:
    candidates = [code[:-1] + letter for letter in "GHIJKLMNOPQRSTUVWXYZ" if letter > code[-1]]
    used = taken | set(Product.objects.filter(code__in=candidates).values_list("code", flat=True))
    return next((candidate for candidate in candidates if candidate not in used), None)
