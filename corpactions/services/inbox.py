"""Handles notices from feeds. A feed can at most create a draft, and never changes an existing action."""

from datetime import date, datetime

from django.contrib.auth.models import User

from corpactions.calc.purposes import Purpose
from corpactions.models import CorporateAction, FeedToken, InboxItem, Source
from corpactions.models.actions import AWAITED, UNSIGNED
from corpactions.queries import notices
from corpactions.queries.inbox import match_of, summary_of
from corpactions.queries.roles import Role, require
from corpactions.services import drafting, mail
from products.errors import Refusal
from products.queries.clock import business_date
from products.services.audit import hold_chain, operation
from products.services.locking import lock_shares


def receive_notice(*, token: FeedToken, now: datetime, name: str, data: bytes) -> str:
    """Stores a feed's notice in the inbox, drafts it if it is clear, and mails supervision.

    For the worker, inside a transaction. Returns a sentence on what became of it. Refuses a file that is not
    a notice.
    """
    source = drafting.keep_notice(actor=token.account, now=now, name=name, data=data)
    with operation(actor=token.account, now=now, reason="notice delivered") as op:
        item = op.save(InboxItem(source=source, feed=token.name))
    action, match = _draft_if_plain(token.account, now, source), match_of(source)
    outcome = "It is drafted, for a supervisor to check." if action else "It waits in the inbox."
    if match.share or not source.reading.get("isin"):  # a custodian also reports shares that we do not list
        path = mail.action_path(action.pk) if action else f"/admin/corpactions/inboxitem/{item.pk}/change/"
        text = f"The feed {token.name} has delivered a notice. {outcome}"
        mail.notify(Role.SUPERVISION, f"Notice. {summary_of(source)}", text, path)
    return outcome


def set_aside(*, actor: User, now: datetime, item_id: int, reason: str) -> None:
    """Marks a waiting notice as needing no draft, with a reason. It can still be drafted later.

    For supervision. Refuses a notice that has been drafted or set aside.
    """
    require(actor, Role.SUPERVISION)
    reason = drafting.stated_reason(reason)
    with operation(actor=actor, now=now, reason="notice set aside") as op:
        hold_chain()
        if not (item := InboxItem.objects.waiting().filter(pk=item_id).first()):
            raise Refusal("this notice has been dealt with already")
        op.save(item, set_aside_because=reason)


def _draft_if_plain(account: User, now: datetime, source: Source) -> CorporateAction | None:
    """Drafts a new future event that was read without doubts, on a share with no other open action.

    Anything else is left to people: a proposal can hold up a signed action, which a feed must not be able to
    do.
    """
    match, reading = match_of(source), source.reading
    if notices.purpose_of(source) is not Purpose.ANNOUNCE or not match.share or match.action:
        return None
    # What a notice leaves out, such as the products, the book proposes, or else drafting refuses.
    doubts = [warning for warning in reading["warnings"] if not warning.endswith(" was not found.")]
    if doubts or not reading["ex_date"]:
        return None
    if date.fromisoformat(reading["ex_date"]) <= business_date(now):
        return None
    # The chain's lock is ours already, so waiting for a share could deadlock. A busy share is left to people.
    if not lock_shares([match.share.pk], wait=False):
        return None
    if match.share.actions.filter(status__in=(*UNSIGNED, *AWAITED)).exists():
        return None
    try:
        return drafting.draft_from_notice(actor=account, now=now, source=source)
    except Refusal:
        return None
