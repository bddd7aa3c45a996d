"""Officers sign or reject a revision. The second signature publishes its circular and puts it in force."""

from datetime import datetime
from typing import Any

from django.contrib.auth.models import User

from corpactions.calc.purposes import Purpose
from corpactions.models import Circular, CorporateAction, EventKind, Rejection, Revision, Signature, Status
from corpactions.queries.roles import Role, require
from corpactions.queries.signatures import SIGNATURES_NEEDED, valid_signatures, why_not_sign
from corpactions.services import mail, second_factor
from corpactions.services.corrections.proposing import verify_preview
from corpactions.services.determining import reopen_results
from corpactions.services.drafting import lock_proposal, stated_reason, summary_of
from corpactions.services.listing import finish_day
from corpactions.services.locking import STALE
from corpactions.services.publishing import publish_circular, publish_event
from corpactions.validation.review import review_revision
from products.errors import Refusal
from products.services.audit import Operation, operation

EVENTS = {
    Purpose.ANNOUNCE: EventKind.ANNOUNCED,
    Purpose.AMEND: EventKind.AMENDED,
    Purpose.WITHDRAW: EventKind.WITHDRAWN,
    Purpose.REVERSE: EventKind.REVERSAL_ANNOUNCED,
    Purpose.CORRECT: EventKind.CORRECTION_ANNOUNCED,
}


def sign_with_code(
    *, actor: User, now: datetime, revision_id: int, digest: str, code: str
) -> Circular | None:
    """`sign` for the screens: it first checks the code of the officer's authenticator.

    Call it outside a transaction, so that a wrong code stays counted after the refusal.
    """
    require(actor, Role.OFFICER)
    second_factor.verify_code(actor=actor, code=code)
    return sign(actor=actor, now=now, revision_id=revision_id, digest=digest)


def sign(*, actor: User, now: datetime, revision_id: int, digest: str) -> Circular | None:
    """Adds an officer's signature. If it is the second, publishes the circular and returns it.

    For an officer. It asks for no code, so only rehearsals and trusted programs call it directly. Locks the
    share. Refuses if `digest`, which the officer saw, is not the proposal's, if the terms no longer fit the
    book, or if the officer wrote, submitted or has signed them, or could have used the login of someone who
    did.
    """
    require(actor, Role.OFFICER)
    verify_preview(actor=actor, now=now, revision_id=revision_id)
    with operation(actor=actor, now=now, reason="signed") as op:
        action, revision = lock_proposal(revision_id)
        if not digest == revision.digest == revision.compute_digest():
            raise Refusal(STALE)
        if why_not := why_not_sign(revision, actor):
            raise Refusal(why_not)
        review_revision(revision, now)
        name = actor.get_full_name() or actor.username
        Signature.objects.create(revision=revision, officer=actor, name=name, digest=digest, signed_at=now)
        if valid_signatures(revision).count() < SIGNATURES_NEEDED:
            return None
        return _put_in_force(op, action, revision)


def reject(*, actor: User, now: datetime, revision_id: int, reason: str) -> None:
    """Sends a submitted revision back to supervision, with a reason. A draft can then be edited again.

    For an officer. Locks the share. Refuses a revision that is not waiting for signatures.
    """
    require(actor, Role.OFFICER)
    reason = stated_reason(reason)
    with operation(actor=actor, now=now, reason=f"rejected: {reason}") as op:
        action, revision = lock_proposal(revision_id)
        if not revision.is_submitted or revision.is_rejected:
            raise Refusal("this revision is not waiting for signatures")
        Rejection.objects.create(revision=revision, officer=actor, reason=reason, rejected_at=now)
        op.save(action, status=action.status if action.revision else Status.DRAFT)
        text = f"{actor} rejected revision {revision.number}:\n{reason}"
        mail.notify(Role.SUPERVISION, f"Rejected: {action}", text, mail.action_path(action.pk))


def _put_in_force(op: Operation, action: CorporateAction, revision: Revision) -> Circular:
    """Publishes the circular, and updates the action as the revision's purpose demands."""
    circular = publish_circular(op, revision)
    op.cite(circular.number)
    purpose, former_date, former_place = Purpose(revision.purpose), action.ex_date, action.sequence
    changes: dict[str, Any]
    if purpose is Purpose.REVERSE:
        changes = {"reversal_date": revision.effective_date}
    elif purpose is Purpose.CORRECT:
        changes = {"pending_correction": revision}
    elif purpose is Purpose.WITHDRAW:
        changes = {"status": Status.WITHDRAWN, "determination": None}
    else:
        changes = {"status": Status.ANNOUNCED, "revision": revision, "determination": None}
        changes |= summary_of(revision.announcement)
    op.save(action, proposal=None, circular=action.circular or circular.number, **changes)
    publish_event(op, EVENTS[purpose], action, (revision.correction or revision.announcement).products)
    if purpose in (Purpose.AMEND, Purpose.WITHDRAW):
        reopen_results(op, action.underlying.actions.filter(ex_date=former_date, sequence__gt=former_place))
        finish_day(op, action.underlying_id, former_date)
    return circular
