"""Writes a settlement at fair value into the book and the ledger, in the caller's one transaction."""

from django.db.models import Exists, OuterRef, Q

from corpactions.calc.plan import Plan
from corpactions.models import Adjustment, CashKind, Stage, WindDown
from corpactions.services.ledger import record_staged, stage_plan
from corpactions.services.settlement_check import check_settlement
from products.errors import Refusal
from products.models import Order, Position, Product
from products.queries.holdings import lasts_beyond
from products.services import bulk
from products.services.audit import Operation
from products.vocabulary import OrderStatus, ProductStatus

OPEN_INTO_THE_EX_DATE = f"""
    series_id IN (SELECT series_id FROM corpactions_seriesadjustment WHERE adjustment_id = %(run)s)
    AND long + short > 0 AND date < %(ex_date)s AND {lasts_beyond("%(ex_date)s")}
"""
EMPTY_HOLDINGS = f"""
    SELECT account_id, series_id, %(ex_date)s, until_date, 0, 0 FROM products_position
    WHERE {OPEN_INTO_THE_EX_DATE} ORDER BY id
"""
END_HOLDINGS = f"UPDATE products_position SET until_date = %(ex_date)s WHERE {OPEN_INTO_THE_EX_DATE}"


def settle(op: Operation, adjustment: Adjustment, plan: Plan) -> None:
    """Pays for every position and closes it, deletes the orders, and discontinues the products.

    The caller holds the share's lock. Refuses if a position changed after the last trading day, or if
    `check_settlement` disagrees.
    """
    _refuse_later_trades(adjustment)
    stage_plan(plan)
    record_staged(adjustment, plan, adjustment.determination.book_day, CashKind.SETTLEMENT)
    close_positions(op, adjustment)
    codes, day = adjustment.product_codes, adjustment.effective_date
    orders = Order.objects.filter(series__product__code__in=codes, status=OrderStatus.OPEN)
    bulk.update_all(op, orders, status=OrderStatus.DELETED.value)
    for wind_down in WindDown.objects.filter(
        product__code__in=codes, stage__in=(Stage.RUNNING, Stage.HALTED)
    ):
        op.save(wind_down, stage=Stage.ENDED, end_date=day)
    products = Product.objects.filter(code__in=codes)
    bulk.update_all(
        op, products, status=ProductStatus.DISCONTINUED.value, adjusted_date=day, settled_date=day
    )
    check_settlement(adjustment, adjustment.determination.fair_value_table)


def close_positions(op: Operation, adjustment: Adjustment) -> None:
    """Empties the holdings in the settled series from the ex date on. Earlier days keep theirs."""
    day = adjustment.action.ex_date
    facts = {"run": adjustment.pk, "ex_date": day}
    columns = ("account_id", "series_id", "date", "until_date", "long", "short")
    bulk.insert(op, Position, columns, EMPTY_HOLDINGS, facts)
    bulk.execute(END_HOLDINGS, facts)
    settled = Position.objects.filter(
        series__product__code__in=adjustment.product_codes,
        series__expiry__gt=adjustment.determination.book_day,
    )
    bulk.update_all(op, settled.open().filter(date__gte=day), long=0, short=0)


def _refuse_later_trades(adjustment: Adjustment) -> None:
    """A late settlement may find positions of later days. They must equal those of its day, or be empty."""
    day = adjustment.determination.book_day
    same = {name: OuterRef(name) for name in ("series", "account", "long", "short")}
    later = Position.objects.filter(
        series__product__code__in=adjustment.product_codes, series__expiry__gt=day, date__gt=day
    )
    if traded := later.filter(~Exists(Position.objects.on(day).filter(**same)), ~Q(long=0, short=0)).first():
        raise Refusal(
            f"the position of {traded} changed on {traded.date}, after the last trading day {day}: "
            "load it again if that is wrong, or else amend the dates"
        )
