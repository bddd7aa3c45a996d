"""The ex day's variation margin of adjusted futures. It is booked once that day's price is there."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal

from corpactions.calc.series import variation_margin
from corpactions.models import Adjustment, CashFlow, CashKind, CorporateAction, EventKind, SeriesAdjustment
from corpactions.queries.margins import ExDayPrice, ex_day_prices
from corpactions.queries.remembering import remembering
from corpactions.queries.runs import carried_positions
from corpactions.services.alarms import check_margins
from corpactions.services.publishing import publish_event
from products.calendars import next_trading_day
from products.currencies import paying_currency
from products.errors import TooLate
from products.figures import plain
from products.models import SettlementPrice
from products.queries.clock import exchange_close
from products.services.audit import Operation

LONGEST_CLOSURE = timedelta(days=7)
ONE_PERSON_MAY_CORRECT = Decimal("0.2")

Written = set[tuple[int, date]]  # the series and date of each price


@remembering()
def book_loaded_margins(op: Operation) -> list[str]:
    """Books the margin of each adjustment whose ex-day prices this operation has loaded or corrected.

    Refuses with `TooLate` a change of booked margin that is more than one person may make. Returns the
    alarms that it has raised.
    """
    runs, written = _runs_priced_by(op)
    if faults := [fault for run in runs for fault in _beyond_one_person(op, ex_day_prices(run), written)]:
        raise TooLate(*faults[:20])
    return [alarm for run in runs for alarm in book_margins(op, run)]


def _runs_priced_by(op: Operation) -> tuple[list[Adjustment], Written]:
    """The runs whose ex-day prices this operation may have written, and what it wrote of their futures.

    Each query reads one table. Joined, the planner takes a night's prices for one row, and loops over them.
    """
    loaded = SettlementPrice.history.filter(operation=op.id).order_by()
    days = set(loaded.values_list("date", flat=True).distinct())
    span = [timedelta(n) for n in range(LONGEST_CLOSURE.days + 1)]
    ex_dates = {day - since for day in days for since in span}
    runs = Adjustment.objects.filter(effective_date__in=ex_dates, restates=None).in_bulk()
    futures = SeriesAdjustment.objects.filter(adjustment__in=runs, new_strike=None)
    pairs = list(futures.values_list("adjustment", "series"))
    written = set(loaded.filter(series__in={series for _, series in pairs}).values_list("series", "date"))
    priced = {
        run for run, series in pairs if any((series, runs[run].effective_date + n) in written for n in span)
    }
    return [runs[run] for run in sorted(priced)], written


@remembering()
def book_margins(op: Operation, run: Adjustment) -> list[str]:
    """Books what is owed less what has been booked, and returns any new alarm. Safe to repeat."""
    if not ex_day_prices(run) and not run.action.held_margins:  # as on the night of the adjustment itself
        return []
    codes = write_margins(run)
    alarms = check_margins(op, run.action_id)
    if codes:
        publish_event(op, EventKind.MARGIN_BOOKED, run.action, codes)
    return alarms


def write_margins(run: Adjustment, *, accepted: Collection[int] = ()) -> list[str]:
    """Books the run's variation margin, and returns the codes of the products that got cash rows.

    It books nothing while another action of the share and day is yet to run.
    A price that looks impossible is passed over, unless its series is among those that officers `accepted`.
    """
    waiting = CorporateAction.objects.awaited().filter(underlying=run.action.underlying_id)
    if run.restates_id or waiting.filter(ex_date=run.effective_date).exists():
        return []
    prices = [p for p in ex_day_prices(run) if not p.looks_impossible or p.change.series_id in accepted]
    flows = CashFlow.objects.bulk_create(_flows(run, prices), batch_size=5000) if prices else []
    return sorted({flow.change.series.product.code for flow in flows})


def _beyond_one_person(op: Operation, prices: Sequence[ExDayPrice], written: Written) -> Iterator[str]:
    for ex_day in prices:
        if (ex_day.change.series_id, ex_day.date) not in written or not (booked := ex_day.booked_prices()):
            continue
        first, last_day = booked[0], next_trading_day(ex_day.date)
        on_record = f"{ex_day.change.series}: margin was booked on {plain(first)} for {ex_day.date}"
        if op.now >= exchange_close(last_day):
            yield f"{on_record}, and one person could change that only until the close of {last_day}"
        elif abs(ex_day.price - first) > first * ONE_PERSON_MAY_CORRECT:
            yield f"{on_record}, and {plain(ex_day.price)} is more than {ONE_PERSON_MAY_CORRECT:.0%} from it"


def _flows(run: Adjustment, prices: Sequence[ExDayPrice]) -> Iterator[CashFlow]:
    by_series, rulebook = {p.change.series_id: p for p in prices}, run.determination.recorded_rulebook
    for (series, account), carried in carried_positions(run, by_series).items():
        ex_day, net = by_series[series], carried.long - carried.short
        currency, before = ex_day.change.series.product.currency, ex_day.booked.get(account, [])
        owed = variation_margin(
            settlement=ex_day.price,
            adjusted=ex_day.adjusted_price,
            size=ex_day.change.new_size,
            net=net,
            currency=currency,
            rulebook=rulebook,
        )
        if flow := further_row(before, owed, net):
            flow.change, flow.account_id, flow.kind = ex_day.change, account, CashKind.VARIATION_MARGIN
            flow.currency, flow.settlement_price = paying_currency(currency), ex_day.price
            yield flow


def further_row(before: Sequence[CashFlow], owed: Decimal, net: int) -> CashFlow | None:
    """The cash row that tops up a position's earlier rows to the amount owed, or None if they are right.

    A net position gets a first row even if that is for zero.
    """
    amount = owed - sum(row.amount for row in before)
    if amount or (net and not before):
        return CashFlow(net=net, amount=amount, corrects=before[-1] if before else None)
    return None
