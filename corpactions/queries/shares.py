"""Finds the share and the products that a notice means."""

from collections.abc import Iterable

from corpactions.calc.announcement import Announcement
from corpactions.calc.events import Effect
from corpactions.models import CorporateAction
from corpactions.models.actions import AWAITED, UNSIGNED
from products.models import BasketComponent, Product, Underlying
from products.vocabulary import ProductStatus, ProductType


def find_share(isin: str) -> Underlying | None:
    """By its present ISIN, by one that it is about to get, or by a former one."""
    coming = CorporateAction.objects.awaited().filter(revision__content__new_isin=isin)
    former = Underlying.history.filter(isin=isin).values("id")[:1]  # its latest bearer
    return (
        Underlying.objects.filter(isin=isin).first()
        or Underlying.objects.filter(pk__in=coming.values("underlying")).first()
        or Underlying.objects.filter(pk__in=former).first()
    )


def coming_isins(share: Underlying | None = None) -> dict[str, int]:
    """Each new ISIN that signed terms are about to give this share, or any, with the id of the share."""
    actions = (
        (share.actions if share else CorporateAction.objects).awaited().select_related("revision").in_order()
    )
    return {
        terms.new_isin: action.underlying_id
        for action in actions
        if (terms := action.announcement).new_isin and terms.event.effect is Effect.STAYS
    }


def isins_of(share: Underlying) -> set[str]:
    """Its former, present and coming ISINs."""
    return {share.isin, *share.history.values_list("isin", flat=True), *coming_isins(share)}


def twins_of(share: Underlying, terms: Announcement) -> list[Underlying]:
    """Second entries of the same share, which a product file made under a former or the coming ISIN.

    The action joins them to the share when it runs. One under the coming ISIN could also be another company
    that a slip has named, so each of its products must be pending, or be named in the terms.
    """
    entries = Underlying.objects.filter(actions=None, products__isnull=False).exclude(pk=share.pk).distinct()
    entries = entries.exclude(pk__in=BasketComponent.objects.values("share")).filter(components=None)
    twins = list(entries.filter(isin__in=share.history.values("isin")))
    if terms.new_isin and terms.event.effect is Effect.STAYS:
        for twin in entries.filter(isin=terms.new_isin):
            traded = twin.products.exclude(status=ProductStatus.PENDING)
            if twin not in twins and not traded.exclude(code__in=terms.codes).exists():
                twins.append(twin)
    return twins


def coming_successors(share: Underlying) -> dict[str, tuple[str, CorporateAction]]:
    """For each code that an action on this share is to introduce: the code it replaces, and the action."""
    actions = share.actions.filter(status__in=(*UNSIGNED, *AWAITED)).select_related("revision", "proposal")
    return {
        successor.code: (successor.replaces, action)
        for action in actions.order_by("-ex_date", "-sequence")
        for successor in action.announcement.successors
    }


def products_named(share: Underlying, codes: Iterable[str]) -> dict[str, Product]:
    """A successor that is announced and not yet set up is stood in for by the product that it replaces."""
    replaced = {code: old for code, (old, action) in coming_successors(share).items() if action.revision}
    codes = list(codes)
    if unknown := set(codes) - set(Product.objects.filter(code__in=codes).values_list("code", flat=True)):
        for action in CorporateAction.objects.awaited().select_related("revision"):  # such as a merger's
            replaced |= {s.code: s.replaces for s in action.announcement.successors if s.code in unknown}
    known = Product.objects.select_related("underlying").in_bulk(
        [*codes, *replaced.values()], field_name="code"
    )
    found = {code: known.get(code) or known.get(replaced.get(code, "")) or _renamed(code) for code in codes}
    return {code: product for code, product in found.items() if product}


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
