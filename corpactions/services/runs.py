"""One run over the book, forwards or backwards. It publishes nothing, so that a correction can try it out."""

from dataclasses import replace
from datetime import date

from corpactions.calc.plan import Plan
from corpactions.models import Adjustment, Circular, CorporateAction, Determination
from corpactions.queries.plans import reversal_plan
from corpactions.queries.runs import codes_of, standing_runs
from corpactions.services.booking import book
from corpactions.services.identity import (
    adjust_dividends_paid,
    change_baskets,
    change_codes,
    change_identity,
    restore_identity,
)
from corpactions.services.winding_down import cancel_wind_downs, start_wind_downs
from products.errors import Refusal
from products.services.audit import Operation


def write_adjustment(
    op: Operation,
    action: CorporateAction,
    determination: Determination,
    plan: Plan,
    *,
    circular: Circular,
    effective_date: date,
    is_correction: bool = False,
) -> Adjustment:
    """Changes the contracts as planned, writes the ledger, and starts the wind-downs."""
    baskets = change_baskets(op, action, plan)  # first, as the action may itself set up a basket
    changes = (
        baskets
        + change_identity(op, action, plan.adjusted_codes)
        + adjust_dividends_paid(op, action, plan)
        + change_codes(op, plan.announcement)
    )
    plan = plan.under_new_codes()
    adjustment = Adjustment.objects.create(
        action=action,
        determination=determination,
        circular=circular,
        corrects_circular=action.circular if is_correction else None,
        effective_date=effective_date,
        product_codes=plan.adjusted_codes,
        identity_changes=changes,
        applied_at=op.now,
    )
    book(op, adjustment, plan)
    start_wind_downs(op, action, plan.adjusted_codes)
    return adjustment


def write_reversal(
    op: Operation,
    action: CorporateAction,
    *,
    circular: Circular,
    effective_date: date,
    is_correction: bool = False,
) -> Plan:
    """Takes back the action's adjustment and its catch-ups, on the latest prices and positions."""
    runs = standing_runs(action)
    result, plan = runs[-1].determination, reversal_plan(runs[-1], effective_date)
    if missing := plan.missing_prices():
        raise Refusal(*(replace(f, cause=f"{f.cause} since {result.book_day}") for f in missing))
    changes = [change for run in reversed(runs) for change in run.identity_changes]
    adjustment = Adjustment.objects.create(
        action=action,
        is_reversal=True,
        determination=result,
        circular=circular,
        corrects_circular=action.circular if is_correction else None,
        effective_date=effective_date,
        product_codes=codes_of(runs),
        identity_changes=restore_identity(op, changes),
        applied_at=op.now,
    )
    book(op, adjustment, plan)
    cancel_wind_downs(op, action)
    return plan
