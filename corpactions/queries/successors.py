from corpactions.calc.announcement import Successor
from corpactions.models import CorporateAction, Stage
from corpactions.models.actions import AWAITED
from products.vocabulary import ProductStatus


def awaiting_first_day(action: CorporateAction) -> dict[str, Successor]:
    """The successors, by code, whose first day the circular leaves open and that do not trade yet."""
    if not action.revision:
        return {}
    open_days = {s.code: s for s in action.announcement.successors if not s.trading_from}
    if action.status in AWAITED:
        return open_days
    waiting = action.wind_downs.filter(stage=Stage.RUNNING, successor__status=ProductStatus.PENDING)
    codes = set(waiting.values_list("successor_code", flat=True))
    return {code: successor for code, successor in open_days.items() if code in codes}
