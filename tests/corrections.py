"""Putting things right at the desk, and reading what that has booked."""

from decimal import Decimal
from textwrap import dedent

from django.db.models import Sum

from corpactions.models import CashFlow, Upload
from corpactions.services import uploading
from corpactions.services.corrections import proposing
from corpactions.services.corrections.late_files import propose_late_file
from products.files import Options
from products.models import SettlementPrice
from tests.desk import HEADERS, fresh

CALL, FUTURE = "ASH,2026-12-18,C,40,0", "ASHF,2026-12-18,,,0"
REASON = "The figures on record were wrong."


def upload(desk, kind, rows, **options):
    """Sends a file as the browser does, and has the worker load it."""
    data = f"{HEADERS[kind]}\n{dedent(rows).strip()}\n".encode()
    sent = uploading.accept_upload(
        **desk.by(), kind=kind, name=f"{kind}.csv", parts=[data], options=Options(**options), check=False
    )
    uploading.run_next_upload(now=desk.now)
    return Upload.objects.get(pk=sent.pk)


def propose_file(desk, kind, rows, **options):
    late = upload(desk, kind, rows, **options)
    assert (late.state, late.is_late) == ("refused", True), late.report
    return propose_late_file(**desk.by(), upload_id=late.pk, reason=REASON)


def propose_redo(desk, action, close=None, **changes):
    close = close and Decimal(close)
    return proposing.propose_redo(
        **desk.by(), action_id=action.pk, reason=REASON, close=close, changes=changes
    )


def propose_catch_up(desk, action, *products, **options):
    return proposing.propose_catch_up(
        **desk.by(), action_id=action.pk, reason=REASON, products=products, **options
    )


def decide(desk, action, kind):
    return proposing.propose_decision(**desk.by(), action_id=action.pk, kind=kind, reason=REASON)


def carry_out(desk, action):
    """Has the proposal signed, and waits for its day."""
    signed = desk.approve(action).pending_correction
    if signed.effective_date and signed.effective_date > desk.now.date():
        desk.at(f"{signed.effective_date} 00:00")
    desk.sweep()
    action = fresh(action)
    assert not action.pending_correction, action.blocked_reason
    return action


def cash(member, kind="variation_margin"):
    rows = CashFlow.objects.filter(account__member__code=member, kind=kind)
    return rows.aggregate(total=Sum("amount"))["total"] or 0


def carried_price(code="ASHF"):
    """The price that the first series of the product starts its next day from."""
    prices = SettlementPrice.objects.filter(series__product__code=code)
    return prices.order_by("series", "-date").first().carried_price
