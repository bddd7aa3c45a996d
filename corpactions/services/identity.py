"""What an action changes besides figures: ISINs, names, the underlying, and the standard size."""

from collections.abc import Collection, Sequence
from typing import Any

from corpactions.calc.announcement import Announcement
from corpactions.calc.events import Effect
from corpactions.models import CorporateAction
from products.models import BasketComponent, Product, Underlying
from products.services.audit import Operation

Changes = list[dict[str, Any]]
MODELS: dict[str, type[Product | Underlying]] = {"product": Product, "underlying": Underlying}


def change_identity(op: Operation, action: CorporateAction, adjusted_codes: Collection[str]) -> Changes:
    """Returns old and new values. A share's own ISIN and name change even with no open interest."""
    terms, share = action.announcement, action.underlying
    stays, old_isin, changes = terms.event.effect is Effect.STAYS, share.isin, Changes()

    def change(row: Product | Underlying, **values: Any) -> None:
        if values := {
            name: value for name, value in values.items() if value not in (None, getattr(row, name))
        }:
            place = {"model": row._meta.model_name, "id": row.pk, "name": str(row)}
            changes.extend(
                {**place, "field": name, "old": str(getattr(row, name)), "new": str(value)}
                for name, value in values.items()
            )
            op.save(row, **values)

    if stays:
        change(share, isin=terms.new_isin, name=terms.new_name)
    new = _new_underlying(op, share, terms) if adjusted_codes and not stays else share
    for product in Product.objects.filter(underlying=share).order_by("code"):
        if stays or product.code in adjusted_codes:
            follows = product.is_option and product.isin == old_isin
            size = terms.standard_sizes.get(product.code) if product.code in adjusted_codes else None
            change(product, underlying_id=new.pk, isin=new.isin if follows else None, contract_size=size)
    return changes


def restore_identity(op: Operation, changes: Sequence[dict[str, Any]]) -> Changes:
    """Takes back each change that nothing has overtaken since."""
    restored = Changes()
    for change in changes:
        model = MODELS[change["model"]]
        if row := model.objects.filter(pk=change["id"], **{change["field"]: change["new"]}).first():
            op.save(row, **{change["field"]: change["old"]})
            restored.append(change | {"old": change["new"], "new": change["old"]})
    return restored


def _new_underlying(op: Operation, share: Underlying, terms: Announcement) -> Underlying:
    def known_or_new(isin: str, name: str) -> Underlying:
        known = Underlying.objects.filter(isin=isin).first()
        return known or op.save(Underlying(isin=isin, name=name[:200], market=share.market))

    if not terms.new_isin:
        return share
    if terms.event.effect is Effect.REPLACED:
        return known_or_new(terms.new_isin, terms.new_name or f"Acquirer of {share}")
    basket = known_or_new(terms.new_isin, terms.new_name or f"{share} basket")
    spun_off = known_or_new(str(terms.distributed_isin), str(terms.distributed_name))
    for part, quantity in ((share, "1"), (spun_off, terms.event.to_json()["shares_per_share"])):
        component = basket.components.filter(share=part).first() or BasketComponent(basket=basket, share=part)
        op.save(component, quantity=quantity)
    return basket
