"""At the start of the day: all of an adjustment, or of its reversal, in the caller's one transaction."""

from datetime import date

from corpactions.calc.plan import Plan
from corpactions.calc.purposes import Purpose
from corpactions.documents import messages
from corpactions.documents.phrases import messages as say
from corpactions.documents.phrases.settlement import SETTLED
from corpactions.models import CorporateAction, Determination, EventKind, Status
from corpactions.queries.signatures import verify_signatures
from corpactions.services.determining import delete_orders
from corpactions.services.listing import finish_day
from corpactions.services.publishing import publish_event
from corpactions.services.runs import write_adjustment, write_reversal
from corpactions.services.winding_down import advance_wind_downs
from corpactions.validation.reversals import reversible_adjustment
from products.services.audit import Operation
from products.services.locking import lock_shares


def apply(op: Operation, action: CorporateAction, determination: Determination, plan: Plan) -> None:
    """Carries out the published result: changes the contracts, books the cash and tells the members.

    The caller holds the share's lock, and has checked that `plan` is the one that was published.
    """
    terms, circular = plan.announcement, determination.revision.circular
    run = write_adjustment(op, action, determination, plan, circular=circular, effective_date=action.ex_date)
    plan = plan.under_new_codes()
    codes, is_applied = plan.adjusted_codes, run.is_applied
    late_orders = delete_orders(op, codes)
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
    """Carries out a signed reversal: restores the old terms, pays the cash back and tells the members.

    The caller holds the share's lock. Refuses if a later action has changed the same products.
    """
    circular = action.circulars.filter(revision__purpose=Purpose.REVERSE).latest("id")
    verify_signatures(circular.revision)
    op.cite(circular.number)
    lock_shares(product_codes=action.announcement.products)  # a merger has moved them to another share
    reversible_adjustment(action, effective_date)
    plan = write_reversal(op, action, circular=circular, effective_date=effective_date)
    codes = plan.adjusted_codes
    delete_orders(op, codes)
    op.save(action, status=Status.REVERSED, missed_products=[])
    if codes:
        publish_event(op, EventKind.ORDERS_DELETED, action, codes)
    documents = messages.reversal(plan, circular=circular.number, effective_date=effective_date)
    publish_event(op, EventKind.REVERSED, action, codes, documents)
    finish_day(op, action.underlying_id, effective_date)
