"""An offer of EUR 45 for the desk's Ash AG, whose last trading day is 2026-03-17."""

from decimal import Decimal

from corpactions.models import CashFlow
from corpactions.queries.fair_values import FairValues
from corpactions.services import fair_values
from products.models import Series
from tests.desk import fresh

OFFER = {"kind": "cash_offer", "terms": {"offer_price": "45"}, "successors": []}
OPEN = {"last_cum_date": None, "ex_date": None}
VALUES = {"C": "6.25", "P": "0.40", "": "45.70"}
# 10 calls × 100 × 6.25, and 5 futures × 100 × (45.70 − 40.50).
CASH = [
    ("ALPHA", "", "-2600.00"),
    ("ALPHA", "C", "6250.00"),
    ("BRAVO", "", "2600.00"),
    ("BRAVO", "C", "-6250.00"),
]


def enter(desk, action, values=VALUES, user=None):
    """`values` are by call, put and future."""
    series = Series.objects.filter(product__code__in=action.announcement.products, call_put__in=values)
    by_id = {one.pk: Decimal(values[one.call_put]) for one in series}
    return fair_values.enter_values(
        **desk.by(user), action_id=action.pk, values=by_id, reason="The desk's own."
    )


def confirm(desk, action, user=None):
    table = FairValues(fresh(action)).pending
    fair_values.confirm_table(**desk.by(user or desk.officers[0]), action_id=action.pk, table_id=table.pk)


def valued(desk, values=VALUES, **changes):
    action = desk.announce(**OFFER | changes)
    enter(desk, action, values)
    confirm(desk, action)
    return action


def settle(desk, values=VALUES, **changes):
    return desk.run(valued(desk, values, **changes), close=None)


def settlement_cash():
    flows = CashFlow.objects.filter(kind="settlement")
    rows = flows.values_list("account__member__code", "change__series__call_put", "amount")
    return sorted((member, side, str(amount)) for member, side, amount in rows)
