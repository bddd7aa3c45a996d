"""The real apply task, against the floor, bare SQL and the ORM. Each runs on a fresh copy, and commits."""

from collections.abc import Callable
from functools import partial
from statistics import median

from django.db import models
from django.db.models import Max

from benchmarks import floors
from benchmarks.baselines import apply_by_orm, apply_by_sql
from benchmarks.exchange import TENTHS, LargeExchange, Share, action_on
from benchmarks.measuring import Databases, Figures, Prints, fingerprint, require_same, seconds
from corpactions import tasks
from corpactions.models import CashFlow, CorporateAction, PositionAdjustment, SeriesAdjustment, Status
from products.models import Series, SettlementPrice
from products.services.bulk import history_model

Contender = Callable[[CorporateAction], None]


def apply_by_task(action: CorporateAction) -> None:
    tasks.advance(action.underlying_id)


def against_floor(share: Share) -> Figures:
    floor = floors.apply_seconds(action := action_on(share))
    ours = seconds(partial(apply_by_task, action))
    if action_on(share).status != Status.APPLIED:
        raise SystemExit(f"the action on {share.isin} was not applied")
    return {"apply_vs_floor": ours / floor, "apply_seconds": ours, "apply_floor_seconds": floor}


def measure(databases: Databases, exchange: LargeExchange) -> Figures:
    # The task also lists new standard series, which the baselines are spared.
    listed = f"id <= {Series.objects.aggregate(last=Max('id'))['last']}"
    tables: dict[type[models.Model], str] = {
        Series: listed,
        **dict.fromkeys([SettlementPrice, SeriesAdjustment, PositionAdjustment, CashFlow], "TRUE"),
        **dict.fromkeys([history_model(Series), history_model(SettlementPrice)], "history_type = '~'"),
    }
    first, *actions = map(action_on, (exchange.crowd[0], *exchange.tenths, exchange.large))

    def race(*contenders: Contender) -> tuple[list[float], Prints]:
        with databases.copy():
            apply_by_task(first)  # warms the new connection, as a worker's would be
            runs = zip(contenders, actions, strict=True)
            return [seconds(partial(*run)) for run in runs], fingerprint(tables)

    ours, rivals = [], []
    for rival in (apply_by_sql, apply_by_orm):
        times, written = race(*[apply_by_task] * len(actions))
        ours.append(times)
        times, baseline = race(rival, *[apply_by_sql] * TENTHS)
        rivals.append(times)
        require_same(written, baseline)

    tenth = median(time for times in ours for time in times[:-1])
    whole, sql = (median(times[-1] for times in side) for side in (ours, rivals))
    orm = rivals[-1][0]
    with databases.copy():
        floor = floors.apply_seconds(actions[-1])
    return {
        "apply_vs_floor_large": whole / floor,
        "apply_floor_seconds": floor,
        "apply_vs_sql": whole / sql,
        "orm_vs_apply": orm / tenth,
        "apply_10x_growth": whole / tenth,
        "apply_seconds": whole,
        "sql_seconds": sql,
        "apply_tenth_seconds": tenth,
        "orm_tenth_seconds": orm,
    }
