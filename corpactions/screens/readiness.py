from corpactions.models import CorporateAction
from corpactions.models.actions import AWAITED, UNSIGNED
from corpactions.validation.readiness import Checklist, checklist
from products.queries import clock


def checklist_of(action: CorporateAction) -> Checklist | None:
    """None once the action has run or been dropped, and while its dates are still to follow."""
    is_open = action.status in (*UNSIGNED, *AWAITED)
    return checklist(action, clock.now()) if is_open and action.ex_date else None
