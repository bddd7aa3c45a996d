"""After the last cum day and the book day: fix R and the result, delete the orders, and tell the members."""

from collections.abc import Collection, Sequence
from typing import Any

from django.db.models import QuerySet

from corpactions.calc.plan import Plan
from corpactions.documents import messages
from corpactions.models import CorporateAction, Determination, EventKind, FairValueTable, Revision, Status
from corpactions.queries.fair_values import FairValues
from corpactions.services.publishing import publish_event
from corpactions.validation.readiness import checklist
from products.models import Order
from products.services import bulk
from products.services.audit import Operation
from products.vocabulary import OrderStatus


def determine(op: Operation, action: CorporateAction, revision: Revision, plan: Plan) -> None:
    """Records and publishes the result, and deletes the open orders. No contract changes before the ex date.

    The caller holds the share's lock.
    """
    is_repeat = action.determinations.exists()
    determination = record_result(op, action, revision, plan, inputs=checklist(action, op.now).to_json())
    delete_orders(op, plan.adjusted_codes)
    op.save(action, status=Status.DETERMINED, determination=determination)
    result = messages.result(plan, circular=revision.circular.number, replaces_earlier=is_repeat)
    publish_event(op, EventKind.DETERMINED, action, plan.announcement.products, result)
    if plan.adjusted_codes:
        publish_event(op, EventKind.ORDERS_DELETED, action, plan.adjusted_codes)


def record_result(
    op: Operation,
    action: CorporateAction,
    revision: Revision,
    plan: Plan,
    keeping: Sequence[dict[str, Any]] = (),
    table: FairValueTable | None = None,
    inputs: list[dict[str, Any]] | None = None,
) -> Determination:
    """Stores the plan's R, close and outcomes as a `Determination`, and publishes nothing.

    `keeping` are the products of an earlier result: those that the plan does not name are carried over.
    A settlement's `table` is by default the one that is confirmed now.
    """
    products = {one["code"]: one for one in (*keeping, *(product.summary() for product in plan.products))}
    return Determination.objects.create(
        action=action,
        revision=revision,
        rulebook=plan.rulebook.name,
        rulebook_edition=plan.rulebook.edition,
        close=plan.close,
        terms=plan.announcement.event.to_json(),
        r_factor=plan.r_factor,
        products=list(products.values()),
        book_date=plan.announcement.book_date,
        rates={currency: f"{rate:f}" for currency, rate in plan.rates.items()},
        fair_value_table=table or (FairValues(action).confirmed if action.is_settlement else None),
        inputs=inputs,
        plan_digest=plan.digest(),
        determined_at=op.now,
    )


def reopen_results(op: Operation, actions: QuerySet[CorporateAction]) -> None:
    """Sets determined actions back to announced, so that the next sweep determines them with new inputs."""
    for action in actions.filter(status=Status.DETERMINED):
        op.save(action, status=Status.ANNOUNCED, determination=None)


def delete_orders(op: Operation, product_codes: Collection[str]) -> int:
    """Marks our copies of the open orders as deleted, and counts them. The trading system deletes its own."""
    if not product_codes:
        return 0
    orders = Order.objects.filter(
        series__product__code__in=product_codes, status=OrderStatus.OPEN, date__lte=op.today
    )
    return bulk.update_all(op, orders, status=OrderStatus.DELETED.value)
