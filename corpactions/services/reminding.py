"""The evening's reminder of what tonight's actions still lack, while there is time to supply it."""

from collections.abc import Iterator
from datetime import datetime

from django.db import transaction

from corpactions.models import CorporateAction, Reminder
from corpactions.queries.roles import Role
from corpactions.queries.tonight import CHECK_EVERY, actions_to_remind_of
from corpactions.services import mail
from corpactions.validation.readiness import Check, Checklist, State, checklist
from products.queries.clock import business_date


def remind(*, action_id: int, now: datetime) -> None:
    """Mails supervision if the action lacks something that has not been reported this evening.

    For the worker. Officers are mailed too about a missing signature. It locks and writes only the evening's
    `Reminder`, and is safe to repeat.
    """
    if not (action := actions_to_remind_of(now).filter(pk=action_id).first()):
        return
    with transaction.atomic():
        reminder, is_new = Reminder.objects.select_for_update().get_or_create(
            action=action, date=business_date(now), defaults={"checked_at": now}
        )
        if not is_new and reminder.checked_at > now - CHECK_EVERY:
            return  # another worker was first
        checks = checklist(action, now)
        news = [check for check in checks.lacking if not set(_keys(check)) <= set(reminder.missing)]
        if news:
            text = _text(checks)
            mail.notify(Role.SUPERVISION, f"Not ready: {action}", text, mail.action_path(action.pk))
        if unsigned := [check for check in news if "proposal" in check.facts]:
            _tell_officers(action, unsigned)
        reminder.missing, reminder.checked_at = [key for c in checks.lacking for key in _keys(c)], now
        reminder.save()


def _keys(check: Check) -> Iterator[str]:
    """Identifies what is lacking. Progress, such as a first signature, does not change the keys."""
    yield f"{check.name} {check.facts.get('proposal', '')}"
    yield from (hold.doubt.key for hold in check.holds if not hold.is_waived)


def _text(checks: Checklist) -> str:
    lines = [_deadline(checks.action)]
    for check in (*checks.lacking, *(check for check in checks.checks if check.state is State.WARNING)):
        lines += ["", f"{check.name}: {check.state.label.lower()}", *check.lines]
        lines += [f"It is {hold}." for hold in check.holds if not hold.is_waived]
    return "\n".join(lines)


def _deadline(action: CorporateAction) -> str:
    then = " If it is not ready by then, trading in its products is suspended." if action.revision else ""
    return f"This action is to run at the start of {action.ex_date}.{then}"


def _tell_officers(action: CorporateAction, checks: list[Check]) -> None:
    if action.revision or (
        action.proposal and action.proposal.is_submitted and not action.proposal.is_rejected
    ):
        text = "\n".join([_deadline(action), "", *(line for check in checks for line in check.lines)])
        mail.notify(Role.OFFICER, f"To decide tonight: {action}", text, "/approvals/")
