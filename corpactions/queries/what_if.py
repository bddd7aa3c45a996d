"""Whose positions a plan would change, and how."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from corpactions.calc.methods import Method
from corpactions.calc.plan import Plan
from products.currencies import paying_currency
from products.errors import Refusal
from products.models import Position


def at_fair_values(plan: Plan, values: Mapping[int, Decimal]) -> Plan:
    """A settlement's plan, with these values by series id in place of its own."""
    own = {series.id: change.new.price for series, change in plan.changes()}
    if strangers := sorted(values.keys() - own.keys()):
        raise Refusal(f"series {strangers[0]} is not settled by this action", field="fair_values")
    merged = {id_: value for id_, value in {**own, **values}.items() if value is not None}
    products = [one.product for one in plan.products]
    return Plan.of(plan.announcement, plan.close, products, plan.rulebook, plan.rates, merged)


def effect_on_member(plan: Plan, member_id: int) -> Iterator[dict[str, Any]]:
    planned = {
        series.id: (product.product, series, change)
        for product in plan.products
        for series, change in product.changes
    }
    held = (
        Position.objects.on(plan.announcement.book_date)
        .open()
        .filter(account__member=member_id, series__product__code__in=plan.adjusted_codes)
        .order_by("account__code", "series")
        .values("account__member__code", "account__code", "series", "long", "short")
    )
    for position in held:
        if position["series"] not in planned:
            continue  # it expires before the ex date
        product, series, change = planned[position["series"]]
        net = position["long"] - position["short"]
        owed = plan.owed(product, change) if plan.method is Method.SETTLEMENT else None
        yield {
            "member": position["account__member__code"],
            "account": position["account__code"],
            "series_id": series.id,
            "product": product.code,
            "expiry": series.expiry,
            "call_put": series.call_put or None,
            "long": position["long"],
            "short": position["short"],
            **{f"old_{name}": value for name, value in change.old._asdict().items()},
            **{f"new_{name}": value for name, value in change.new._asdict().items()},
            "equalisation": change.equalisation_of(net, product.currency, plan.rulebook),
            **({} if owed is None else {"settlement": plan.rulebook.cash(owed, net)}),
            "currency": paying_currency(product.currency),
        }


def members_affected(plan: Plan) -> list[str]:
    day = plan.announcement.book_date
    held = Position.objects.on(day).open()
    held = held.filter(series__product__code__in=plan.adjusted_codes, series__expiry__gt=day)
    return sorted(held.values_list("account__member__code", flat=True).distinct())
