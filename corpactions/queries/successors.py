from corpactions.calc.announcement import Successor
from corpactions.models import CorporateAction, Stage, WindDown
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


def lineage_of(code: str) -> set[str]:
    """The codes of the product, of all that it replaces and of all that replace it, however far removed."""
    links = set(
        WindDown.objects.filter(successor__isnull=False).values_list("product__code", "successor_code")
    )
    family = {code}
    while more := {code for link in links if family.intersection(link) for code in link} - family:
        family |= more
    return family
