"""What the worker does for one share: every step that is due, in order, each in a transaction of its own.

The state is read again under the share's lock, so a task may be delivered any number of times.
"""

import logging
from datetime import datetime

from django.db import InterfaceError, OperationalError, transaction
from django.db.models import F, Q
from django.db.models.functions import Coalesce

from corpactions.logs import about_action
from corpactions.models import CorporateAction, Status
from corpactions.models.actions import AWAITED
from corpactions.queries.due import actions_to_visit, due_actions, due_wind_downs
from corpactions.queries.plans import due_plan
from corpactions.queries.review import review_book
from corpactions.queries.signatures import SIGNATURES_NEEDED, valid_signatures, verify_signatures
from corpactions.services.applying import apply, reverse
from corpactions.services.blocking import block, unblock
from corpactions.services.determining import determine
from corpactions.services.winding_down import advance_wind_downs
from products.errors import Refusal
from products.services.audit import SCHEDULER, Operation, operation, service_account
from products.services.locking import lock_shares

log = logging.getLogger(__name__)


def advance_share(*, share_id: int, now: datetime) -> None:
    """Leaves at once where someone else is at work on the share: the next sweep comes back."""
    actions = actions_to_visit(now).filter(underlying=share_id)
    in_order = actions.order_by(
        Coalesce("reversal_date", "ex_date"), F("reversal_date").asc(), "sequence", "id"
    )
    for action_id in in_order.values_list("id", flat=True):
        with about_action(action_id):
            while _advance(action_id, share_id, now):
                pass
    if due_wind_downs(now).filter(product__underlying=share_id).exists():
        with operation(actor=service_account(SCHEDULER), now=now, reason="wind-down") as op:
            if lock_shares([share_id], wait=False):
                advance_wind_downs(op, share_id)


def _advance(action_id: int, share_id: int, now: datetime) -> bool:
    """Takes the action one step on, or records why it cannot go. True where a further step may be due."""
    with operation(actor=service_account(SCHEDULER), now=now, reason="no longer blocked") as op:
        if not lock_shares([share_id], wait=False):
            return False
        if not (action := CorporateAction.objects.filter(pk=action_id, underlying=share_id).first()):
            return False
        if not due_actions(now).filter(pk=action_id).exists():
            unblock(op, action)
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
    if action.reversal_date:
        op.reason = "adjustment reversed"
        return reverse(op, action, action.reversal_date)
    revision = action.revision
    if (lacks := [*_unsigned(action), *_waits_for(action)]) or revision is None:
        raise Refusal(*lacks)
    verify_signatures(revision)
    review_book(action)
    op.cite(revision.circular.number)
    plan = due_plan(action)
    if action.determination and action.determination.plan_digest == plan.digest():
        op.reason = f"{action.title} applied"
        return apply(op, action, action.determination, plan)
    op.reason = "determined again, as the book has changed" if action.determination else "determined"
    return determine(op, action, revision, plan)


def _unsigned(action: CorporateAction) -> list[str]:
    proposal = action.proposal
    if proposal is None or proposal.is_rejected:
        return []
    if not proposal.is_submitted:
        return [f"a proposal to {proposal.purpose} it has been neither submitted nor discarded"]
    signed = valid_signatures(proposal).count()
    return [f"the proposal to {proposal.purpose} it has {signed} of {SIGNATURES_NEEDED} signatures"]


def _waits_for(action: CorporateAction) -> list[str]:
    """A result can be determined on top of an earlier one of the same night. All else goes in order."""
    actions = CorporateAction.objects.filter(underlying=action.underlying_id)
    earlier = actions.before(action).filter(
        Q(status__in=[Status.SUBMITTED, *AWAITED]) | Q(status=Status.DRAFT, ex_date=action.ex_date)
    )
    if action.status == Status.ANNOUNCED:
        earlier = earlier.exclude(status=Status.DETERMINED, ex_date__gt=action.last_cum_date)
    reversing = actions.filter(status=Status.APPLIED, reversal_date__lte=action.ex_date)
    return [f"it waits for action {other.pk} ({other.title}, ex {other.ex_date})" for other in earlier] + [
        f"it waits for the reversal of circular {other.circular} on {other.reversal_date}"
        for other in reversing
    ]


def _cause(error: Exception) -> str:
    if isinstance(error, Refusal):
        return str(error)
    log.exception("the action failed")
    return f"it failed, and was rolled back. {type(error).__name__}: {str(error).partition(chr(10))[0][:300]}"
