"""An action that is due and cannot run: say why, raise the alarm, and on the ex date stop its trading."""

import logging

from corpactions.documents import messages
from corpactions.documents.phrases import messages as say
from corpactions.models import CorporateAction, EventKind, Signature, Status
from corpactions.models.actions import AWAITED
from corpactions.queries.due import overdue_actions
from corpactions.queries.obstacles import earlier_actions
from corpactions.queries.roles import Role
from corpactions.services import mail
from corpactions.services.determining import delete_orders
from corpactions.services.publishing import publish_event
from products.models import Product
from products.queries.clock import business_date
from products.services.audit import Operation

log = logging.getLogger(__name__)


def block(op: Operation, action: CorporateAction, cause: str) -> None:
    """Records why a due action cannot run, and mails supervision. Does nothing if the cause is known already.

    Once its ex date has begun, it also suspends trading in the action's products.
    """
    is_late = not action.suspended and _is_overdue(op, action) and not _waits_its_turn(op, action)
    suspend = is_late and _may_stop_trading(action)
    if cause == action.blocked_reason and not suspend:
        return
    op.reason = f"blocked: {cause}"
    op.cite(action.circular)
    op.save(
        action,
        blocked_reason=cause,
        blocked_at=action.blocked_at or op.now,
        suspended=action.suspended or suspend,
    )
    if suspend:
        codes = list(action.announcement.products)
        delete_orders(op, codes)
        documents = messages.notice(
            say.SUSPENDED, products=codes, date=action.reversal_date or action.ex_date
        )
        publish_event(op, EventKind.SUSPENDED, action, codes, documents)
        publish_event(op, EventKind.ORDERS_DELETED, action, codes)
    log.error("%s is blocked: %s", action, cause)
    text = (
        f"{cause}\n\nIt proceeds by itself once that is mended." + " Trading is suspended." * action.suspended
    )
    mail.notify(Role.SUPERVISION, f"Blocked: {action}", text, mail.action_path(action.pk))


def unblock(op: Operation, action: CorporateAction) -> None:
    """Clears the block, and resumes trading if the action has run, was dropped, or has moved to a later day.

    Products that have been settled meanwhile do not resume.
    """
    resume = action.suspended and action.status != Status.DRAFT and not _is_overdue(op, action)
    if action.blocked_at or resume:
        op.save(action, blocked_reason="", blocked_at=None, suspended=action.suspended and not resume)
    if resume:
        stopped = action.messages.filter(kind=EventKind.SUSPENDED).latest("id").product_codes
        ended = Product.objects.filter(code__in=stopped, settled_date__isnull=False)
        if codes := sorted(set(stopped) - set(ended.values_list("code", flat=True)), key=stopped.index):
            publish_event(op, EventKind.RESUMED, action, codes, messages.notice(say.RESUMED, products=codes))


def _is_overdue(op: Operation, action: CorporateAction) -> bool:
    return overdue_actions(op.now).filter(pk=action.pk).exists()


def _waits_its_turn(op: Operation, action: CorporateAction) -> bool:
    """Shares run side by side, so a merger that goes first may just not have been reached yet.

    By the next sweep that one has run, or is blocked itself.
    """
    if action.status not in AWAITED:
        return False
    ahead = [other.pk for other in earlier_actions(action) if other.underlying_id != action.underlying_id]
    return overdue_actions(op.now).filter(pk__in=ahead, blocked_at=None).exists()


def _may_stop_trading(action: CorporateAction) -> bool:
    """Supervision alone cannot: an officer must have signed, and the action come before its ex date."""
    if action.revision or not action.proposal:
        return True
    if not Signature.objects.filter(revision__action=action).exists():
        return False
    return business_date(action.proposal.submission.submitted_at) < action.ex_date
