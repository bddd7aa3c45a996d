"""What keeps an action from running, other than its inputs: signatures, and actions that go first."""

from collections.abc import Iterable

from corpactions.models import CorporateAction, Status
from corpactions.queries.coverage import joiners
from corpactions.queries.prices import NeededPrice
from corpactions.queries.remembering import remembered
from corpactions.queries.shares import open_actions
from corpactions.queries.signatures import SIGNATURES_NEEDED, valid_signatures


def missing_signatures(action: CorporateAction) -> list[str]:
    proposal = action.proposal
    if proposal is None or proposal.is_rejected or proposal.correction:
        return []
    if not proposal.is_submitted:
        remedy = ": submit or discard it" if action.revision_id else ""
        return [f"the proposal to {proposal.purpose} it is not yet submitted{remedy}"]
    signed = valid_signatures(proposal).count()
    return [f"the proposal to {proposal.purpose} it has {signed} of {SIGNATURES_NEEDED} signatures"]


@remembered
def earlier_actions(action: CorporateAction) -> list[CorporateAction]:
    """Those that must run first: the share's own, and those that bring it a product that it names."""
    own = [other for other in open_actions(action.underlying_id) if _holds_up(other, action)]
    joining = joiners(action.underlying, action.ex_date)
    bringing = (joining[code].action for code in action.announcement.products if code in joining)
    return list(dict.fromkeys([*own, *(other for other in bringing if other.revision_id)]))


def _holds_up(other: CorporateAction, action: CorporateAction) -> bool:
    if not (action.ex_date and other.ex_date):
        return False
    if other == action or (other.ex_date, other.sequence) >= (action.ex_date, action.sequence):
        return False
    if other.status == Status.DRAFT:
        return bool(other.ex_date == action.ex_date)
    # A result can be determined on top of one of the same night.
    is_same_night = other.status == Status.DETERMINED and other.ex_date > action.last_cum_date
    return not (is_same_night and action.status == Status.ANNOUNCED)


def waits_for(action: CorporateAction) -> list[str]:
    reversing = action.underlying.actions.filter(status=Status.APPLIED, reversal_date__lte=action.ex_date)
    return [
        *(f"it waits for action {a.pk} ({a.title}, ex {a.ex_date})" for a in earlier_actions(action)),
        *(f"it waits for the reversal of circular {a.circular} on {a.reversal_date}" for a in reversing),
    ]


def still_blocked_by(action: CorporateAction, prices: Iterable[NeededPrice]) -> str:
    """The cause that the worker last found, with what it says of these prices brought up to date."""
    causes = action.blocked_reason.splitlines()
    for price in prices:
        causes = [price.lack if price.is_subject_of(cause) else cause for cause in causes]
    return "\n".join(filter(None, causes))
