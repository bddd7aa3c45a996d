"""What an action changes besides series: ISINs, names, the underlying, baskets and the standard size."""

from collections.abc import Collection, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Any

from corpactions.calc.announcement import Announcement
from corpactions.calc.events import Effect
from corpactions.calc.plan import Plan
from corpactions.calc.series import adjusted_dividends
from corpactions.models import Adjustment, CorporateAction
from corpactions.models.actions import AWAITED, UNSIGNED
from corpactions.queries.shares import coming_isins, products_by_code, twins_of
from corpactions.services.baskets import new_quantities
from products.models import BasketComponent, Product, Series, Underlying
from products.services.audit import Operation
from products.services.locking import lock_shares

Changes = list[dict[str, Any]]
Row = Product | Underlying | BasketComponent | Series
MODELS: dict[str, type[Row]] = {
    "product": Product,
    "underlying": Underlying,
    "basketcomponent": BasketComponent,
}


def change_identity(op: Operation, action: CorporateAction, adjusted_codes: Collection[str]) -> Changes:
    """Changes ISINs, names, underlyings and standard sizes, and returns the old and new values.

    A share's own ISIN and name change even if none of its products has open interest.
    """
    terms, share = action.announcement, action.underlying
    stays, old_isin, changes = terms.event.effect is Effect.STAYS, share.isin, Changes()

    _join_twins(op, share, terms)
    if stays:
        changes += _change(op, share, isin=terms.new_isin, name=terms.new_name)
    new = _new_underlying(op, share, terms) if adjusted_codes and not stays else share
    for product in Product.objects.filter(underlying=share).order_by("code"):
        if stays or product.code in adjusted_codes:
            isin = new.isin if product.is_option and product.isin == old_isin else None
            size = terms.standard_sizes.get(product.code) if product.code in adjusted_codes else None
            changes += _change(op, product, underlying_id=new.pk, isin=isin, contract_size=size)
    if new != share:
        # These were captured on the new underlying before the book had it.
        for later in share.actions.filter(isin=new.isin, status__in=(*UNSIGNED, *AWAITED)):
            op.save(later, underlying=new)
    return changes


def change_baskets(op: Operation, action: CorporateAction, plan: Plan) -> Changes:
    """Gives the baskets that hold the share what a holder of the share gets. Returns old and new values."""
    if not plan.basket_codes:
        return []
    terms, share = action.announcement, action.underlying
    lock_shares(product_codes=plan.basket_codes)
    if terms.event.effect is Effect.BASKET:
        incoming = _spun_off(op, share, terms)
    else:
        incoming = _new_underlying(op, share, terms) if terms.event.effect is Effect.REPLACED else share
    quantities = list(new_quantities(share, plan, incoming))
    return [change for row, quantity in quantities for change in _change(op, row, quantity=quantity)]


def change_codes(op: Operation, terms: Announcement) -> Changes:
    """Gives products their new codes, with or without open interest. Returns old and new values."""
    products = products_by_code(*terms.new_codes).values()
    return [
        change for product in products for change in _change(op, product, code=terms.new_codes[product.code])
    ]


def adjust_dividends_paid(op: Operation, action: CorporateAction, plan: Plan) -> Changes:
    """Multiplies by R what was paid before the action. A redo leaves alone what has been paid since."""
    if not plan.announcement.event.rescales or not plan.r_factor:
        return []
    changes = Changes()
    live = Series.objects.filter(
        product__code__in=plan.adjusted_codes, expiry__gt=plan.announcement.book_date
    )
    for series in live.filter(dividends_paid__gt=0).order_by("id"):
        first_run = action.adjustments.order_by("id").first()
        since = _paid_since(series, first_run) if first_run else Decimal(0)
        paid = adjusted_dividends(series.dividends_paid - since, plan.r_factor, plan.rulebook) + since
        changes += _change(op, series, dividends_paid=paid)
    return changes


def _paid_since(series: Series, run: Adjustment) -> Decimal:
    """What files have added since the run. Every other change cites a circular."""
    states = series.history.order_by("history_id")
    steps = pairwise(states.values_list("dividends_paid", "history_date", "history_circular"))
    loaded = (
        (after or 0) - (before or 0)
        for (before, *_), (after, at, circular) in steps
        if at >= run.applied_at and not circular
    )
    return Decimal(sum(loaded))


def restore_identity(op: Operation, changes: Sequence[dict[str, Any]]) -> Changes:
    """Undoes these changes for a reversal, except where the field has changed again since.

    A new product code stays, as members' systems use it by now.
    """
    restored = Changes()
    for change in changes:
        if change["field"] == "code":
            continue
        if change["field"] == "dividends_paid":  # what has been paid since was never adjusted
            series = Series.objects.get(pk=change["id"])
            paid = series.dividends_paid - Decimal(change["new"]) + Decimal(change["old"])
            restored += _change(op, series, dividends_paid=max(paid, Decimal(0)))
            continue
        model = MODELS[change["model"]]
        if row := model.objects.filter(pk=change["id"], **{change["field"]: change["new"]}).first():
            op.save(row, **{change["field"]: change["old"]})
            restored.append(change | {"old": change["new"], "new": change["old"]})
    return restored


def _change(op: Operation, row: Row, **values: Any) -> Changes:
    values = {name: value for name, value in values.items() if value not in (None, getattr(row, name))}
    if not values:
        return []
    label, old = str(row), {name: str(getattr(row, name)) for name in values}
    op.save(row, **values)
    place = {"model": row._meta.model_name, "id": row.pk, "name": label}
    return [{**place, "field": name, "old": old[name], "new": str(value)} for name, value in values.items()]


def _join_twins(op: Operation, share: Underlying, terms: Announcement) -> None:
    """Moves their products to the share. They always were the same share, so no reversal parts them."""
    for twin in twins_of(share, terms):
        lock_shares([twin.pk])
        for product in twin.products.all():
            op.save(product, underlying=share)
        # The row cannot be deleted, and must let go of the ISIN.
        op.save(twin, isin=f"-{twin.pk}", name=f"Former second entry of {share}"[:200])


def _known_or_new(op: Operation, isin: str, name: str, market: str) -> Underlying:
    """An acquirer may be named by an ISIN that it had, or is about to get."""
    known = (
        Underlying.objects.filter(isin=isin).first()
        or Underlying.objects.filter(pk=coming_isins().get(isin, 0)).first()
        or Underlying.objects.filter(pk__in=Underlying.history.filter(isin=isin).values("id")[:1]).first()
    )
    return known or op.save(Underlying(isin=isin, name=name[:200], market=market))


def _spun_off(op: Operation, share: Underlying, terms: Announcement) -> Underlying:
    return _known_or_new(op, str(terms.distributed_isin), str(terms.distributed_name), share.market)


def _new_underlying(op: Operation, share: Underlying, terms: Announcement) -> Underlying:
    if not terms.new_isin:
        return share
    if terms.event.effect is Effect.REPLACED:
        return _known_or_new(op, terms.new_isin, terms.new_name or f"Acquirer of {share}", share.market)
    basket = _known_or_new(op, terms.new_isin, terms.new_name or f"{share} basket", share.market)
    parts = ((share, "1"), (_spun_off(op, share, terms), terms.event.to_json()["shares_per_share"]))
    for part, quantity in parts:
        component = basket.components.filter(share=part).first() or BasketComponent(basket=basket, share=part)
        op.save(component, quantity=quantity)
    return basket
