"""What an action on a share does to the baskets that hold it. Their products keep strike and size."""

from collections.abc import Iterator
from decimal import Decimal

from corpactions.calc.events import Effect
from corpactions.calc.plan import Plan
from corpactions.queries.coverage import baskets_holding
from products.errors import Refusal
from products.figures import scaled
from products.models import BasketComponent, Product, Underlying


def new_quantities(
    share: Underlying, plan: Plan, incoming: Underlying
) -> Iterator[tuple[BasketComponent, Decimal]]:
    """Yields each basket component that the action changes, with its new quantity. It saves nothing.

    `incoming` is the acquirer or the share that is spun off, or else the share itself. A share that leaves a
    basket keeps its row, at zero. Refuses a quantity that rounds to zero.
    """
    event = plan.announcement.event
    per_share = event.basket_factor(plan.r_factor)
    named = set(Product.objects.filter(code__in=plan.basket_codes).values_list("underlying", flat=True))
    for held in BasketComponent.objects.filter(share=share, quantity__gt=0).order_by("id"):
        if named.isdisjoint({held.basket_id, *baskets_holding(held.basket_id)}):
            continue
        if not (quantity := scaled(held.quantity, per_share, plan.rulebook.basket_places)):
            raise Refusal(f"the quantity of {incoming} in {held.basket} rounds to zero: exclude its products")
        if incoming == share:
            yield held, quantity
            continue
        key = {"basket": held.basket, "share": incoming}
        joined = BasketComponent.objects.filter(**key).first() or BasketComponent(**key, quantity=0)
        yield joined, joined.quantity + quantity
        if event.effect is Effect.REPLACED:
            yield held, Decimal(0)
