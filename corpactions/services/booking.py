"""How each method's plan reaches the book and the ledger. Each way ends with its own value check."""

from collections.abc import Callable

from corpactions.calc.methods import Method
from corpactions.calc.plan import Plan
from corpactions.models import Adjustment
from corpactions.services.ledger import write_ledger
from corpactions.services.settling import settle
from products.services.audit import Operation

BOOKINGS: dict[Method, Callable[[Operation, Adjustment, Plan], None] | None] = {
    Method.RATIO: write_ledger,
    Method.CONVERSION: write_ledger,
    Method.BASKET: None,  # these two leave every series as it is
    Method.IDENTITY: None,
    Method.SETTLEMENT: settle,
}


def book(op: Operation, adjustment: Adjustment, plan: Plan) -> None:
    """Writes the plan's series, positions and cash, in the way of the event's method."""
    if write := BOOKINGS[plan.method]:
        write(op, adjustment, plan)
