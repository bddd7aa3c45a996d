from corpactions.models import CorporateAction
from products.errors import Refusal
from products.services.locking import lock_shares

STALE = "the action has changed since this page was opened: look at it again"


def lock_action(action_id: int, *other_shares: int) -> CorporateAction:
    """Locks the action's share, and any others given, and returns the action as read under that lock."""
    share = CorporateAction.objects.values_list("underlying", flat=True).get(pk=action_id)
    lock_shares({share, *other_shares})
    action = CorporateAction.objects.get(pk=action_id)
    if action.underlying_id != share:  # a draft was moved while we waited
        raise Refusal(STALE)
    return action
