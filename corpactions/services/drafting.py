"""Market supervision's work on an action before officers sign: drafting, editing, submitting, discarding."""

import hashlib
from collections.abc import Mapping
from datetime import date, datetime
from typing import Any

from django.contrib.auth.models import User

from corpactions.calc.announcement import Announcement
from corpactions.calc.fields import long_text
from corpactions.calc.purposes import Purpose
from corpactions.models import CorporateAction, Revision, Source, Status, Submission
from corpactions.models.actions import AWAITED, UNSIGNED
from corpactions.models.feeds import NOTICES
from corpactions.notices import read_notice
from corpactions.queries import notices
from corpactions.queries.feeds import require_supervision_or_feed
from corpactions.queries.roles import Role, require
from corpactions.services import mail
from corpactions.services.kept_files import storable_name
from corpactions.services.locking import STALE, lock_action
from corpactions.validation.review import review, review_revision, share_of
from products.errors import Refusal, located
from products.services.audit import Operation, operation
from products.services.locking import lock_shares


def keep_notice(*, actor: User, now: datetime, name: str, data: bytes) -> Source:
    """Reads a notice, and stores it with what was read from it.

    For supervision or a feed of notices. Refuses a file that the reader cannot take for a notice.
    """
    require_supervision_or_feed(actor, NOTICES)
    with located(source=name):
        notice = read_notice(data)
    with operation(actor=actor, now=now, reason="notice received"):
        return Source.objects.create(
            name=storable_name(name),
            data=data,
            digest=hashlib.sha256(data).hexdigest(),
            text=notice.text.replace("\0", ""),
            reading=notice.to_json(),
            uploaded_by=actor,
            uploaded_at=now,
        )


def draft_from_notice(*, actor: User, now: datetime, source: Source) -> CorporateAction:
    """Drafts what a stored notice states: a new action, or the amendment or withdrawal of one.

    Roles and locks are those of `capture`, `revise` and `propose_withdrawal`. Refuses an incomplete notice,
    and one that reverses or corrects an action, which a person must decide.
    """
    with located(source=source.name):
        action, purpose = notices.action_of(source), notices.purpose_of(source)
        if action is None:
            return capture(actor=actor, now=now, content=notices.proposed_content(source), source=source)
        by_notice: dict[str, Any] = {"actor": actor, "now": now, "action_id": action.pk, "source": source}
        if purpose is Purpose.AMEND:
            content = notices.proposed_content(source)
            return revise(**by_notice, content=content, reason="A later notice has changed the terms.")
        if purpose is Purpose.WITHDRAW and action.revision:
            return propose_withdrawal(**by_notice, reason="A later notice has cancelled the event.")
        raise Refusal(f"it takes back action {action.pk}, which needs a person's decision: open that action")


def capture(
    *, actor: User, now: datetime, content: Mapping[str, Any], source: Source | None = None
) -> CorporateAction:
    """Creates a draft action, with `content` (the JSON of an `Announcement`) as its first revision.

    For supervision or a feed of notices. Locks the share. Refuses terms that are faulty or do not fit the
    book.
    """
    require_supervision_or_feed(actor, NOTICES)
    announcement = Announcement.from_json(content)
    with operation(actor=actor, now=now, reason="drafted") as op:
        lock_shares([share_of(announcement).pk])
        checked = review(announcement, None)
        fields = summary_of(checked.announcement)
        action = op.save(CorporateAction(underlying=checked.share, status=Status.DRAFT, **fields))
        warnings = checked.warnings(op.today)
        _propose(
            op, action, Purpose.ANNOUNCE, checked.announcement.to_json(), source=source, warnings=warnings
        )
    return action


def revise(
    *,
    actor: User,
    now: datetime,
    action_id: int,
    content: Mapping[str, Any],
    reason: str = "",
    source: Source | None = None,
    after: int | None = None,
) -> CorporateAction:
    """Writes a new revision: an edit of a draft or, once the action is announced, a proposed amendment.

    For supervision. Locks the share. An amendment needs a `reason`. `after` is the number of the revision
    that the user edited: if another has been written since, the edit is refused. So are faulty terms, and an
    action that has run or been dropped.
    """
    require(actor, Role.SUPERVISION)
    announcement = Announcement.from_json(content)
    with operation(actor=actor, now=now, reason="terms edited") as op:
        action = lock_action(action_id, share_of(announcement).pk)
        if after is not None and after != action.revisions.count():
            raise Refusal(STALE)
        if action.status not in (*UNSIGNED, *AWAITED):
            raise Refusal(f"the action is {action.get_status_display().lower()}, and can no longer be edited")
        checked = review(announcement, action)
        terms, warnings = checked.announcement.to_json(), checked.warnings(op.today)
        source = source or action.revisions.latest("number").source
        if not action.revision:
            draft = {"underlying": checked.share, "status": Status.DRAFT, **summary_of(checked.announcement)}
            _propose(op, action, Purpose.ANNOUNCE, terms, source=source, warnings=warnings, changes=draft)
        elif notices.without_circular(terms) == notices.without_circular(action.revision.content):
            raise Refusal("these are the terms in force: nothing is amended")
        else:
            _propose(op, action, Purpose.AMEND, terms, reason=reason, source=source, warnings=warnings)
    return action


def propose_withdrawal(
    *, actor: User, now: datetime, action_id: int, reason: str, source: Source | None = None
) -> CorporateAction:
    """Proposes to cancel an announced action before it runs.

    For supervision. Locks the share and writes a revision, which must be submitted and signed.
    """
    return _propose_undoing(actor, now, action_id, Purpose.WITHDRAW, reason, source, None)


def propose_reversal(
    *,
    actor: User,
    now: datetime,
    action_id: int,
    reason: str,
    effective_date: date,
    source: Source | None = None,
) -> CorporateAction:
    """Proposes to undo an applied action, from the start of `effective_date`.

    For supervision. Locks the share and writes a revision, which must be submitted and signed. Refuses an
    action that cannot be reversed on that day.
    """
    return _propose_undoing(actor, now, action_id, Purpose.REVERSE, reason, source, effective_date)


def submit(*, actor: User, now: datetime, revision_id: int) -> CorporateAction:
    """Asks the officers, by mail, to sign the action's proposal.

    For supervision. Locks the share, and checks the terms against the book again. Refuses a revision that has
    been replaced, submitted or rejected.
    """
    require(actor, Role.SUPERVISION)
    with operation(actor=actor, now=now, reason="submitted") as op:
        action, revision = lock_proposal(revision_id)
        if revision.is_rejected:
            raise Refusal("this revision was rejected: edit it, and submit the new one")
        if revision.is_submitted:
            raise Refusal("this revision has already been submitted")
        review_revision(revision, now)
        Submission.objects.create(revision=revision, submitted_by=actor, submitted_at=now)
        op.save(action, status=Status.SUBMITTED if action.status == Status.DRAFT else action.status)
        text = f"{actor} asks two officers to {revision.purpose} this action:\n{action}"
        mail.notify(Role.OFFICER, f"To sign: {action}", text, "/approvals/", but=[actor.pk])
    return action


def discard(*, actor: User, now: datetime, revision_id: int) -> CorporateAction:
    """Drops the action's proposal. A draft is discarded with it, while signed terms stay in force.

    For supervision. An officer may also drop the proposal on an announced action, as it would hold that
    action up. Locks the share.
    """
    require(actor, Role.SUPERVISION, Role.OFFICER)
    with operation(actor=actor, now=now, reason="proposal discarded") as op:
        action, _ = lock_proposal(revision_id)
        if not action.revision:
            require(actor, Role.SUPERVISION)
        return op.save(action, proposal=None, status=action.status if action.revision else Status.DISCARDED)


def lock_proposal(revision_id: int) -> tuple[CorporateAction, Revision]:
    """Locks the share, and returns the action and the revision. Refuses unless that is still its proposal."""
    action = lock_action(Revision.objects.values_list("action", flat=True).get(pk=revision_id))
    if not action.proposal or action.proposal_id != revision_id:
        raise Refusal(STALE)
    action.proposal.action = action
    return action, action.proposal


def summary_of(announcement: Announcement) -> dict[str, Any]:
    """The values that a `CorporateAction` copies from its terms."""
    return {
        "isin": announcement.isin,
        "kind": announcement.event.kind,
        "last_cum_date": announcement.last_cum_date,
        "ex_date": announcement.ex_date,
        "sequence": announcement.sequence or 1,
        "event_reference": announcement.event_reference or "",
    }


def stated_reason(reason: str) -> str:
    """Cleans up the reason that a user gave. Refuses an empty or overlong one."""
    with located(field="reason"):
        if not (words := long_text(reason)):
            raise Refusal("is missing")
    return words


def new_revision(
    op: Operation,
    action: CorporateAction,
    purpose: Purpose,
    content: Mapping[str, Any],
    *,
    reason: str,
    **fields: Any,
) -> Revision:
    """Builds the action's next revision with its digest, without saving it."""
    revision = Revision(
        action=action,
        number=action.revisions.count() + 1,
        purpose=purpose,
        content=content,
        reason="" if purpose is Purpose.ANNOUNCE else stated_reason(reason),
        author=op.actor,
        written_at=op.now,
        **fields,
    )
    revision.digest = revision.compute_digest()
    return revision


def _propose_undoing(
    actor: User,
    now: datetime,
    action_id: int,
    purpose: Purpose,
    reason: str,
    source: Source | None,
    effective_date: date | None,
) -> CorporateAction:
    require(actor, Role.SUPERVISION)
    with operation(actor=actor, now=now, reason=f"proposal to {purpose}") as op:
        action = lock_action(action_id)
        if not action.revision:
            raise Refusal("the action has not been announced: discard the draft instead")
        terms = notices.without_circular(action.revision.content)
        revision = _propose(
            op, action, purpose, terms, reason=reason, source=source, effective_date=effective_date
        )
        review_revision(revision, now)
    return action


def _propose(
    op: Operation,
    action: CorporateAction,
    purpose: Purpose,
    content: Mapping[str, Any],
    *,
    reason: str = "",
    changes: Mapping[str, Any] | None = None,
    **fields: Any,
) -> Revision:
    """Saves a new revision as the action's proposal. `changes` are further fields of the action."""
    revision = new_revision(op, action, purpose, content, reason=reason, **fields)
    revision.save()
    op.save(action, proposal=revision, **changes or {})
    return revision
