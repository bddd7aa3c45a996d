"""At the start of the day: all of an adjustment, or of its reversal, in the caller's one transaction."""

from dataclasses import replace
from datetime import date

from corpactions.calc.plan import Plan
from corpactions.calc.purposes import Purpose
from corpactions.documents import messages
from corpactions.documents.phrases import messages as say
from corpactions.documents.phrases.settlement import SETTLED
from corpactions.models import Adjustment, CorporateAction, Determination, EventKind, Status
from corpactions.queries.plans import reversal_plan
from corpactions.queries.reversals import reversible_adjustment
from corpactions.queries.signatures import verify_signatures
from corpactions.services.booking import book
from corpactions.services.determining import delete_orders
from corpactions.services.identity import (
    adjust_dividends_paid,
    change_baskets,
    change_codes,
    change_identity,
    restore_identity,
)
from corpactions.services.listing import finish_day
from corpactions.services.publishing import publish_event
from corpactions.services.winding_down import advance_wind_downs, cancel_wind_downs, start_wind_downs
from products.errors import Refusal
from products.services.audit import Operation
from products.services.locking import lock_shares


def apply(op: Operation, action: CorporateAction, determination: Determination, plan: Plan) -> None:
    terms, codes, circular = plan.announcement, plan.adjusted_codes, determination.revision.circular
    baskets = change_baskets(op, action, plan)  # first, as the action may itself set up a basket
    changes = (
        baskets
        + change_identity(op, action, codes)
        + adjust_dividends_paid(op, plan)
        + change_codes(op, terms)
    )
    plan = plan.under_new_codes()
    codes = plan.adjusted_codes
    adjustment = Adjustment.objects.create(
        action=action,
        determination=determination,
        circular=circular,
        effective_date=action.ex_date,
        product_codes=codes,
        identity_changes=changes,
        applied_at=op.now,
    )
    book(op, adjustment, plan)
    start_wind_downs(op, action, codes)
    late_orders = delete_orders(op, codes)
    is_applied = bool(codes or baskets) or (bool(changes) and not terms.event.rescales)
    # A rejected amendment has nothing left to amend.
    op.save(action, status=Status.APPLIED if is_applied else Status.NOT_ADJUSTED, proposal=None)
    if late_orders:
        publish_event(op, EventKind.ORDERS_DELETED, action, codes)
    if is_applied:
        about = {
            "company": terms.company,
            "title": terms.event.title,
            "products": codes + plan.basket_codes or list(terms.products),
        }
        phrase = SETTLED if action.is_settlement else say.APPLIED
        documents = messages.notice(phrase, circular=circular.number, date=action.ex_date, **about)
        publish_event(op, EventKind.APPLIED, action, codes + plan.basket_codes, documents)
    else:
        publish_event(op, EventKind.NOT_ADJUSTED, action, terms.products)
    if action.is_settlement:
        publish_event(op, EventKind.DISCONTINUED, action, codes)
    finish_day(op, action.underlying_id, action.ex_date)
    advance_wind_downs(op, action.underlying_id)


def reverse(op: Operation, action: CorporateAction, effective_date: date) -> None:
    circular = action.circulars.get(revision__purpose=Purpose.REVERSE)
    verify_signatures(circular.revision)
    op.cite(circular.number)
    lock_shares(product_codes=action.announcement.products)  # a merger has moved them to another share
    original = reversible_adjustment(action, effective_date)
    plan, codes = reversal_plan(original, effective_date), original.product_codes
    if missing := plan.missing_prices():
        raise Refusal(
            *(replace(f, cause=f"{f.cause} since {original.determination.book_day}") for f in missing)
        )
    adjustment = Adjustment.objects.create(
        action=action,
        is_reversal=True,
        determination=original.determination,
        circular=circular,
        effective_date=effective_date,
        product_codes=codes,
        identity_changes=restore_identity(op, original.identity_changes),
        applied_at=op.now,
    )
    book(op, adjustment, plan)
    cancel_wind_downs(op, action)
    delete_orders(op, codes)
    op.save(action, status=Status.REVERSED)
    if codes:
        publish_event(op, EventKind.ORDERS_DELETED, action, codes)
    documents = messages.reversal(plan, circular=circular.number, effective_date=effective_date)
    publish_event(op, EventKind.REVERSED, action, codes, documents)
    finish_day(op, action.underlying_id, effective_date)
