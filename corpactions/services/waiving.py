"""Lets an action run despite a hold. One person gives the reason, and a second agrees."""

from datetime import datetime

from django.contrib.auth.models import User

from corpactions.models import Waiver, WaiverRequest
from corpactions.models.actions import AWAITED
from corpactions.queries.roles import Role, require, require_second_person
from corpactions.services import mail
from corpactions.services.drafting import stated_reason
from corpactions.services.locking import STALE, lock_action
from corpactions.validation.doubts import Hold, open_holds
from products.errors import Refusal
from products.services.audit import operation

MAY_WAIVE = (Role.SUPERVISION, Role.OFFICER)


def request_waiver(*, actor: User, now: datetime, action_id: int, key: str, reason: str) -> WaiverRequest:
    """Asks to waive the hold with this key, and mails those who can agree.

    For supervision or an officer. Locks the share. Refuses a hold that has been mended, changed or waived.
    """
    require(actor, *MAY_WAIVE)
    reason = stated_reason(reason)
    with operation(actor=actor, now=now, reason="waiver requested") as op:
        hold = _lock_hold(action_id, key)
        request = WaiverRequest.objects.create(
            action=hold.action,
            key=key,
            cause=hold.doubt.cause,
            reason=reason,
            requested_by=actor,
            requested_at=op.now,
        )
        text = f"{actor} asks to waive this hold: {request.cause}.\n\nThe reason: {reason}"
        for role in MAY_WAIVE:
            mail.notify(role, f"To waive: {hold.action}", text, mail.action_path(action_id), but=[actor.pk])
        return request


def confirm_waiver(*, actor: User, now: datetime, request_id: int) -> Waiver:
    """Agrees to another person's request. The worker takes the action up again at its next sweep.

    For supervision or an officer. Locks the share. Refuses the person who asked, and a request that a later
    one has replaced or whose facts have changed.
    """
    require(actor, *MAY_WAIVE)
    request = WaiverRequest.objects.get(pk=request_id)
    with operation(actor=actor, now=now, reason=f"hold waived: {request.reason}") as op:
        if _lock_hold(request.action_id, request.key).request != request:
            raise Refusal(STALE)
        require_second_person(actor, request.requested_by, request.requested_at)
        return Waiver.objects.create(request=request, confirmed_by=actor, confirmed_at=op.now)


def _lock_hold(action_id: int, key: str) -> Hold:
    action = lock_action(action_id)
    if action.status not in AWAITED:
        status = action.get_status_display().lower()
        raise Refusal(f"only a signed action that is yet to run has holds to waive, and this one is {status}")
    for hold in open_holds(action):
        if hold.doubt.key == key:
            return hold
    raise Refusal("this doubt has been mended, changed or waived since: look at the action's checklist again")
