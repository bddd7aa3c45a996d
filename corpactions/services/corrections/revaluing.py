"""Settles again at a new table of fair values. Only cash moves: the positions stay closed."""

from corpactions.calc.corrections import Correction
from corpactions.calc.plan import Plan
from corpactions.models import Circular, CorporateAction, Revision
from corpactions.queries.book import live_products
from corpactions.services.corrections.restating import restate_settlement
from corpactions.services.determining import record_result
from products.errors import Refusal
from products.services.audit import Operation


def revalue(
    op: Operation, action: CorporateAction, revision: Revision, correction: Correction, circular: Circular
) -> Plan:
    """Records a new result, and books the difference. The caller must save the action."""
    run, terms = action.adjustments.get(restates=None), revision.announcement
    table = action.fair_value_tables.get(pk=correction.fair_value_table or 0, confirmation__isnull=False)
    products = live_products(run.product_codes, run.book_date, prices_since=run.book_date)
    plan = Plan.of(terms, None, products, run.determination.recorded_rulebook, fair_values=table.values)
    if missing := plan.missing_values():
        raise Refusal(*missing)
    action.revision, action.determination = revision, record_result(op, action, revision, plan, table=table)
    restate_settlement(op, circular, run, action.determination, [series.id for series, _ in plan.changes()])
    return plan
