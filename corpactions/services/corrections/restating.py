"""Brings the ledger in line with positions and prices that have been replaced. Strikes and sizes stay.

Each run that they touch gets a further run that restates it: a row for every series and position that is
now different, and the difference in cash.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import F
from django.db.models.functions import Coalesce

from corpactions.calc.methods import Method
from corpactions.calc.plan import Plan
from corpactions.calc.series import Change, Terms
from corpactions.models import (
    Adjustment,
    CashFlow,
    CashKind,
    Circular,
    Determination,
    PositionAdjustment,
    SeriesAdjustment,
)
from corpactions.queries.book import as_live_product
from corpactions.queries.margins import ex_day_prices
from corpactions.queries.plans import recorded_plan
from corpactions.queries.runs import booked_cash, carried_positions, current_changes, with_restatements
from corpactions.services.margins import further_row, write_margins
from corpactions.services.settlement_check import check_settlement
from corpactions.services.settling import close_positions
from products.currencies import paying_currency
from products.errors import Refusal
from products.models import Position, SettlementPrice
from products.services.audit import Operation
from products.vocabulary import Style

BATCH = 5000
Holdings = dict[int, tuple[int, int]]  # by account: long and short


def restate(
    op: Operation, circular: Circular, series_ids: Collection[int], *, repriced: Collection[int]
) -> None:
    """Restates every run that changed these series, oldest first, and books the differences in cash.

    `repriced` names the series whose prices officers have signed: their margin is booked however odd it
    looks.
    """
    changes = SeriesAdjustment.objects.filter(series__in=series_ids, adjustment__restates=None)
    runs = list(Adjustment.objects.filter(pk__in=changes.values("adjustment")).order_by("id"))
    prices = _Prices(set(changes.values_list("series", flat=True)))
    for run in runs:
        if not run.action.is_settlement and (
            restated := list(_restated(run, run.determination, series_ids, prices, repriced))
        ):
            _write(op, circular, run, run.determination, restated)
    prices.save(op)
    for run in runs:
        if run.action.is_settlement:  # which is the last that happens to a series
            restate_settlement(op, circular, run, run.action.determination or run.determination, series_ids)
        else:
            write_margins(run, accepted=repriced)


def restate_settlement(
    op: Operation, circular: Circular, run: Adjustment, result: Determination, series_ids: Collection[int]
) -> None:
    """Restates a settlement at the fair values of `result`, and closes any holding that a late file added."""
    if restated := list(_restated(run, result, series_ids, _Prices(()), ())):
        _write(op, circular, run, result, restated)
    close_positions(op, run)
    check_settlement(run, result.fair_value_table)


class _Prices:
    """Tracks adjusted prices while runs are replayed, as each run starts from what the one before left."""

    def __init__(self, series_ids: Collection[int]) -> None:
        self.series_ids = series_ids
        self.adjusted: dict[tuple[int, date], Decimal | None] = {}

    def found_by(
        self, run: Adjustment, series_ids: Collection[int]
    ) -> dict[int, tuple[date, Decimal | None]]:
        """The date and price that the run starts from, by series id."""
        rows = SettlementPrice.objects.filter(
            series__in=series_ids, date__range=(run.determination.book_day, run.book_date)
        )
        # A settlement takes each price as the adjustments before it have left it.
        value = Coalesce("adjusted_price", "price") if run.action.is_settlement else F("price")
        latest = rows.order_by("series", "-date").distinct("series").values_list("series", "date", value)
        return {series: (day, self.adjusted.get((series, day), price)) for series, day, price in latest}

    def save(self, op: Operation) -> None:
        """Stores the adjusted prices, and clears those that no run has used."""
        rows = SettlementPrice.objects.filter(series__in=self.series_ids)
        days = {day for _, day in self.adjusted}
        for row in rows.filter(adjusted_price__isnull=False) | rows.filter(date__in=days):
            if (price := self.adjusted.get((row.series_id, row.date))) != row.adjusted_price:
                op.save(row, adjusted_price=price)


@dataclass(frozen=True)
class _Restated:
    """One series of a run whose price or holdings differ from the ledger's."""

    recorded: SeriesAdjustment
    change: Change
    price_date: date | None
    holdings: Holdings  # only those that get a further row
    carried: dict[int, PositionAdjustment]


def _restated(
    run: Adjustment,
    result: Determination,
    series_ids: Collection[int],
    prices: _Prices,
    repriced: Collection[int],
) -> Iterator[_Restated]:
    """Compares the run's ledger rows with today's book, and yields each series that differs."""
    plan, changes = recorded_plan(result), current_changes(run, series__in=series_ids)
    found, held = prices.found_by(run, changes), _holdings(changes, run.book_date)
    carried: dict[int, dict[int, PositionAdjustment]] = defaultdict(dict)
    for (series, account), row in carried_positions(run, changes).items():
        carried[series][account] = row
    new_margin = {
        ex_day.change.series_id
        for ex_day in (ex_day_prices(run) if repriced else ())
        if ex_day.change.series_id in repriced and (ex_day.booked_prices() or (0, None))[1] != ex_day.price
    }
    for series, recorded in changes.items():
        day, price = found.get(series, (None, None))
        change = _change(plan, run, recorded, price)
        if plan.method is Method.SETTLEMENT:
            _refuse_if_unvalued(recorded, change, is_held=bool(held[series]))
        elif day:
            prices.adjusted[series, day] = change.new.price
        elif held[series] and (recorded.new_strike is None or plan.rulebook.equalises):
            raise Refusal(
                f"{recorded.series} is held, and has no settlement price on {run.book_date}: "
                "load that price as a correction first"
            )
        has_new_price = (price, day) != (recorded.old_price, recorded.price_date)
        has_new_price |= plan.method is Method.SETTLEMENT and change.new.price != recorded.new_price
        before = {account: (row.long, row.short) for account, row in carried[series].items()}
        holdings = {
            account: now
            for account, now in (dict.fromkeys(before, (0, 0)) | held[series]).items()
            if now != before.get(account) or (has_new_price and any(now))
        }
        if holdings or has_new_price or series in new_margin:
            yield _Restated(recorded, change, day, holdings, carried[series])


def _refuse_if_unvalued(recorded: SeriesAdjustment, change: Change, *, is_held: bool) -> None:
    if is_held and change.new.price is None:
        raise Refusal(f"{recorded.series} is held, and has no fair value: give it one by a correction first")
    if is_held and change.old.price is None and change.old.strike is None:
        raise Refusal(f"{recorded.series} is held, and has no last price: load that as a correction first")


def _holdings(series_ids: Collection[int], day: date) -> dict[int, Holdings]:
    held: dict[int, Holdings] = defaultdict(dict)
    positions = Position.objects.on(day).open().filter(series__in=series_ids).order_by("account")
    for series, account, long, short in positions.values_list("series", "account", "long", "short"):
        held[series][account] = long, short
    return held


def _change(plan: Plan, run: Adjustment, recorded: SeriesAdjustment, price: Decimal | None) -> Change:
    """The change that the run would have made to the series at this price."""
    old = Terms(recorded.old_strike, recorded.old_version, recorded.old_size, price)
    if plan.method is Method.SETTLEMENT:
        return Change.settled_at(old, (plan.fair_values or {}).get(recorded.series_id))
    adjuster, style = plan.adjuster(as_live_product(recorded.series.product)), Style(recorded.series.style)
    if run.is_reversal:
        return adjuster.reverse(old, Terms(recorded.new_strike, 0, recorded.new_size, None), style)
    return adjuster.adjust(old, style)


def _write(
    op: Operation, circular: Circular, run: Adjustment, result: Determination, restated: list[_Restated]
) -> None:
    """Adds the restating run to the ledger, with its series, positions and differences in cash."""
    plan = recorded_plan(result)
    kind = CashKind.SETTLEMENT if plan.method is Method.SETTLEMENT else CashKind.EQUALISATION
    earlier = SeriesAdjustment.objects.filter(
        adjustment__in=list(with_restatements(run)), series__in=[one.recorded.series_id for one in restated]
    )
    booked = booked_cash(earlier, kind)
    restatement = Adjustment.objects.create(
        action=run.action,
        is_reversal=run.is_reversal,
        determination=result,
        circular=circular,
        corrects_circular=run.action.circular,
        restates=run,
        effective_date=run.effective_date,
        product_codes=sorted({one.recorded.series.product.code for one in restated}),
        identity_changes=[],
        applied_at=op.now,
    )
    rows = SeriesAdjustment.objects.bulk_create((_series_row(restatement, one) for one in restated), BATCH)
    positions, flows = [], []
    for row, one in zip(rows, restated, strict=True):
        product = as_live_product(one.recorded.series.product)
        owed = plan.owed(product, one.change)
        for account, (long, short) in one.holdings.items():
            place = {"change": row, "account_id": account}
            positions.append(
                PositionAdjustment(**place, long=long, short=short, corrects=one.carried.get(account))
            )
            before = booked.get((row.series_id, account), [])
            if owed is not None and (
                flow := further_row(before, plan.rulebook.cash(owed, long - short), long - short)
            ):
                flow.change, flow.account_id = row, account
                flow.kind, flow.currency = kind, paying_currency(product.currency)
                flows.append(flow)
    PositionAdjustment.objects.bulk_create(positions, BATCH)
    CashFlow.objects.bulk_create(flows, BATCH)


def _series_row(restatement: Adjustment, one: _Restated) -> SeriesAdjustment:
    recorded, rulebook = one.recorded, restatement.determination.recorded_rulebook
    same = (f"{age}_{name}" for age in ("old", "new") for name in ("strike", "version", "size"))
    return SeriesAdjustment(
        adjustment=restatement,
        series_id=recorded.series_id,
        corrects=recorded,
        **{name: getattr(recorded, name) for name in same},
        old_price=one.change.old.price,
        new_price=one.change.new.price,
        price_date=one.price_date,
        equalisation=one.change.equalisation,
        exact_equalisation=one.change.exact_equalisation(recorded.series.product.currency, rulebook),
    )
