"""Alarms about an action that has run: a held product that it left alone, or margin that is held back.

Each stays on the start page until the book shows otherwise, or a correction has dealt with it.
"""

import logging
from collections.abc import Collection

from django.db.models import Min

from corpactions.models import CorporateAction, Status
from corpactions.queries.corrections import missed_products
from corpactions.queries.margins import ex_day_prices
from corpactions.queries.roles import Role
from corpactions.queries.runs import carried_positions
from corpactions.services import mail
from products.models import Position, Product
from products.services.audit import Operation

log = logging.getLogger(__name__)


def check_loaded_positions(op: Operation) -> list[str]:
    """Looks again at the actions whose book day this operation has written to. Returns the new alarms."""
    written = Position.history.filter(operation=op.id)
    if not (first := written.aggregate(first=Min("date"))["first"]):
        return []
    actions = CorporateAction.objects.filter(
        status__in=[Status.APPLIED, Status.NOT_ADJUSTED], ex_date__gt=first
    )
    if not actions.exists():
        return []
    touched = dict(written.values_list("series__product__code").annotate(Min("date")).order_by())
    # A product may be on the share by way of a basket.
    shares = Product.objects.filter(code__in=touched).values_list(
        "underlying", "underlying__components__share"
    )
    alarms = []
    for action in actions.filter(underlying__in={pk for pair in shares for pk in pair}).in_order():
        alarms += check_products(
            op, action, [code for code, day in touched.items() if day <= action.book_date]
        )
    return alarms


def check_products(op: Operation, action: CorporateAction, codes: Collection[str] = ()) -> list[str]:
    """Raises or clears the alarm for these products, and for any that has one. Returns new alarms."""
    return _set(op, action, "missed_products", missed_products(action, {*codes, *action.missed_products}))


def check_margins(op: Operation, action_id: int) -> list[str]:
    """Raises or clears the alarm for margin that an impossible ex-day price holds back. Returns new ones."""
    action, codes = CorporateAction.objects.get(pk=action_id), set()
    for run in action.adjustments.filter(restates=None):
        doubtful = {p.change.series_id: p.change.series for p in ex_day_prices(run) if p.looks_impossible}
        carried = carried_positions(run, doubtful) if doubtful else {}
        codes |= {doubtful[series].product.code for (series, _), p in carried.items() if p.long != p.short}
    return _set(op, action, "held_margins", sorted(codes))


def _set(op: Operation, action: CorporateAction, field: str, codes: list[str]) -> list[str]:
    if codes == getattr(action, field):
        return []
    known = action.alarms
    op.save(action, **{field: codes})
    if new := [alarm for alarm in action.alarms if alarm not in known]:
        log.error("%s: %s", action, " ".join(new))
        for role in (Role.SUPERVISION, Role.OFFICER):
            mail.notify(role, f"Alarm: {action}", "\n".join(new), mail.action_path(action.pk))
    return [f"Alarm, circular {action.circular}: {alarm}" for alarm in new]
