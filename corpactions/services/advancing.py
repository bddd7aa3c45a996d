"""What the worker does for one share: every step that is due, in order, each in a transaction of its own.

The state is read again under the share's lock, so a task may be delivered any number of times.
"""

import logging
from datetime import datetime

from django.db import InterfaceError, OperationalError, transaction
from django.db.models import F
from django.db.models.functions import Coalesce

from corpactions.calc.plan import Plan
from corpactions.logs import about_action
from corpactions.models import CorporateAction, Status
from corpactions.queries.due import (
    actions_to_visit,
    due_actions,
    due_corrections,
    due_wind_downs,
    has_wind_downs,
)
from corpactions.queries.obstacles import missing_signatures, waits_for
from corpactions.queries.plans import due_plan
from corpactions.queries.remembering import remembering
from corpactions.queries.signatures import verify_signatures
from corpactions.services.applying import apply, reverse
from corpactions.services.blocking import block, unblock
from corpactions.services.corrections.carrying_out import carry_out
from corpactions.services.determining import determine
from corpactions.services.winding_down import advance_wind_downs
from corpactions.validation.doubts import open_holds
from corpactions.validation.review import review_book
from products.errors import Faults, Refusal
from products.services.audit import SCHEDULER, Operation, operation, service_account
from products.services.locking import Lock, lock_shares, take_lock

log = logging.getLogger(__name__)


def advance_share(*, share_id: int, now: datetime) -> None:
    """Determines, applies, reverses or corrects each of the share's actions that is due, and winds down.

    For the worker. Each step locks the share. If someone else holds the lock it returns at once, and the next
    sweep tries again. An action that cannot run is marked as blocked, with the cause. Safe to repeat.
    """
    actions = actions_to_visit(now).filter(underlying=share_id)
    in_order = actions.order_by(
        Coalesce("reversal_date", "ex_date"), F("reversal_date").asc(), "sequence", "id"
    )
    for action_id in in_order.values_list("id", flat=True):
        with about_action(action_id):
            while _advance(action_id, share_id, now):
                pass
    if has_wind_downs(share_id) and due_wind_downs(now).filter(product__underlying=share_id).exists():
        with operation(actor=service_account(SCHEDULER), now=now, reason="wind-down") as op:
            if lock_shares([share_id], wait=False):
                advance_wind_downs(op, share_id)


def _advance(action_id: int, share_id: int, now: datetime) -> bool:
    """Takes the action one step on, or records why it cannot go. True where a further step may be due."""
    with operation(actor=service_account(SCHEDULER), now=now, reason="no longer blocked") as op:
        if not lock_shares([share_id], wait=False):
            return False
        this = {"pk": action_id, "underlying": share_id}
        if not (action := due_actions(now).filter(**this).select_related("underlying").first()):
            for waiting in CorporateAction.objects.filter(**this):
                unblock(op, waiting)
            return False
        # A late file takes the lock of loads. A load that has it may be waiting for this share.
        if action.pending_correction_id and not take_lock(Lock.LOAD, wait=False):
            return False
        try:
            # A failure rolls back to here, and is recorded while the lock is still ours.
            with transaction.atomic():
                _step(op, action)
                unblock(op, action)
        except (OperationalError, InterfaceError):
            raise  # the database's trouble, not the action's: the next sweep tries again
        except Exception as error:
            block(op, CorporateAction.objects.get(pk=action_id), _cause(error))
            return False
    log.info("%s: %s", action, action.get_status_display().lower())
    return action.status == Status.DETERMINED


def _step(op: Operation, action: CorporateAction) -> None:
    correction = action.pending_correction
    if correction and due_corrections(op.today).contains(correction):
        op.reason = "correction carried out"
        return carry_out(op, action, correction)
    if action.reversal_date:
        op.reason = "adjustment reversed"
        return reverse(op, action, action.reversal_date)
    return _determine_or_apply(op, action)


@remembering()
def _determine_or_apply(op: Operation, action: CorporateAction) -> None:
    """Applies the published result if the book still gives it, and otherwise publishes a new one."""
    revision = action.revision
    if (lacks := [*missing_signatures(action), *waits_for(action)]) or revision is None:
        raise Refusal(*lacks)
    verify_signatures(revision)
    op.cite(revision.circular.number)
    review_book(action)
    plan = _plan_unless_held(action)
    result = action.determination
    if result and (result.book_day, result.plan_digest) == (action.book_date, plan.digest()):
        op.reason = f"{action.title} applied"
        if result.revision_id == revision.pk:
            result.revision = revision  # spares reading it and its circular again
        return apply(op, action, result, plan)
    op.reason = "determined again, as the book has changed" if result else "determined"
    return determine(op, action, revision, plan)


def _plan_unless_held(action: CorporateAction) -> Plan:
    """The plan, or one refusal that lists both the missing inputs and the open holds."""
    faults = Faults()
    with faults.caught():
        plan = due_plan(action)
    for hold in open_holds(action):
        faults.add(str(hold))
    faults.refuse()
    return plan


def _cause(error: Exception) -> str:
    if isinstance(error, Refusal):
        return str(error)
    log.exception("the action failed")
    return f"it failed, and was rolled back. {type(error).__name__}: {str(error).partition(chr(10))[0][:300]}"
