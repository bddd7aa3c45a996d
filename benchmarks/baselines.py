"""Two other ways to write an adjustment's rows. Neither checks anything, or seals what it wrote."""

from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from simple_history.utils import bulk_update_with_history

from benchmarks.measuring import HISTORY, bare_transaction
from corpactions.models import (
    Adjustment,
    CashFlow,
    CashKind,
    CorporateAction,
    PositionAdjustment,
    SeriesAdjustment,
)
from products.models import Position, Series, SettlementPrice
from products.queries import clock
from products.services.audit import SCHEDULER, service_account
from products.services.bulk import tracked_columns

REASON, BATCH = "Rights issue applied", 1_000
STAMP = "%(now)s, '~', %(actor)s, %(reason)s"
SERIES, PRICE = (", ".join(tracked_columns(model)) for model in (Series, SettlementPrice))

STATEMENTS = f"""
    INSERT INTO corpactions_seriesadjustment (
        adjustment_id, series_id, old_strike, new_strike, old_version, new_version, old_size, new_size,
        old_price, new_price, price_date, equalisation, exact_equalisation
    )
    SELECT %(run)s, s.id, strike, round(strike * %(r)s, 2), version, version + (type = 'option')::int,
           s.contract_size, new_size, price, round(price * %(r)s, 4), date,
           round(exact, 2), exact
    FROM products_product p JOIN products_series s ON s.product_id = p.id
    JOIN products_settlementprice ON series_id = s.id AND date = %(day)s,
    round(s.contract_size / %(r)s, CASE type WHEN 'option' THEN 0 ELSE 4 END) new_size,
    LATERAL (SELECT CASE type WHEN 'option' THEN price * (s.contract_size - new_size * %(r)s) END AS exact) e
    WHERE p.underlying_id = %(share)s ORDER BY s.id;

    ANALYZE corpactions_seriesadjustment (adjustment_id, series_id);

    WITH written AS (
        UPDATE products_series s
        SET strike = new_strike, version = new_version, contract_size = new_size, changed_at = %(now)s
        FROM corpactions_seriesadjustment WHERE adjustment_id = %(run)s AND s.id = series_id RETURNING s.*
    ) INSERT INTO products_historicalseries ({SERIES}, {HISTORY}) SELECT {SERIES}, {STAMP} FROM written;

    WITH written AS (
        UPDATE products_settlementprice p SET adjusted_price = new_price, changed_at = %(now)s
        FROM corpactions_seriesadjustment c
        WHERE adjustment_id = %(run)s AND (p.series_id, date) = (c.series_id, price_date) RETURNING p.*
    ) INSERT INTO products_historicalsettlementprice ({PRICE}, {HISTORY})
    SELECT {PRICE}, {STAMP} FROM written;

    INSERT INTO corpactions_positionadjustment (change_id, account_id, long, short)
    SELECT c.id, account_id, long, short
    FROM corpactions_seriesadjustment c JOIN products_position USING (series_id)
    WHERE adjustment_id = %(run)s;

    INSERT INTO corpactions_cashflow (change_id, account_id, kind, net, amount, currency)
    SELECT c.id, account_id, 'equalisation', long - short,
           round(exact_equalisation * (long - short), 2), 'EUR'
    FROM corpactions_seriesadjustment c JOIN products_position USING (series_id)
    WHERE adjustment_id = %(run)s AND equalisation IS NOT NULL
"""


def apply_by_sql(action: CorporateAction) -> None:
    with bare_transaction(action.circular) as cursor:
        run = _record_run(action)
        facts = {
            "run": run.pk,
            "r": run.determination.r_factor,
            "share": action.underlying_id,
            "day": action.last_cum_date,
            "now": run.applied_at,
            "actor": service_account(SCHEDULER).pk,
            "reason": REASON,
        }
        cursor.execute(STATEMENTS, facts)


def apply_by_orm(action: CorporateAction) -> None:
    with bare_transaction(action.circular):
        run, of_share = _record_run(action), {"series__product__underlying": action.underlying_id}
        prices = list(SettlementPrice.objects.filter(**of_share).select_related("series").order_by("series"))
        changes = {price.series_id: _adjust(run, price) for price in prices}
        stamp = {
            "batch_size": BATCH,
            "default_user": service_account(SCHEDULER),
            "default_change_reason": REASON,
            "default_date": run.applied_at,
        }
        terms = ["strike", "version", "contract_size", "changed_at"]
        bulk_update_with_history([price.series for price in prices], Series, terms, **stamp)
        bulk_update_with_history(prices, SettlementPrice, ["adjusted_price", "changed_at"], **stamp)
        SeriesAdjustment.objects.bulk_create(changes.values(), BATCH)
        carried = [
            PositionAdjustment(
                change=changes[p.series_id], account_id=p.account_id, long=p.long, short=p.short
            )
            for p in Position.objects.filter(**of_share)
        ]
        PositionAdjustment.objects.bulk_create(carried, BATCH)
        CashFlow.objects.bulk_create((_cash(p) for p in carried if p.change.equalisation is not None), BATCH)


def _record_run(action: CorporateAction) -> Adjustment:
    return Adjustment.objects.create(
        action=action,
        determination=action.determination,
        circular=action.circulars.get(),
        effective_date=action.ex_date,
        product_codes=[],
        identity_changes=[],
        applied_at=clock.now(),
    )


def _adjust(run: Adjustment, price: Any) -> SeriesAdjustment:
    series, r = price.series, run.determination.r_factor
    old = {"old_strike": series.strike, "old_version": series.version, "old_size": series.contract_size}
    series.contract_size = _round(series.contract_size / r, "1" if series.strike else "0.0001")
    price.adjusted_price = _round(price.price * r, "0.0001")
    series.changed_at = price.changed_at = run.applied_at
    cash = {}
    if series.strike:
        series.strike, series.version = _round(series.strike * r, "0.01"), series.version + 1
        exact = price.price * (old["old_size"] - series.contract_size * r)
        cash = {"equalisation": _round(exact, "0.01"), "exact_equalisation": exact}
    new = {"new_strike": series.strike, "new_version": series.version, "new_size": series.contract_size}
    prices = {"old_price": price.price, "new_price": price.adjusted_price, "price_date": price.date}
    return SeriesAdjustment(adjustment=run, series=series, **cash, **old, **new, **prices)


def _cash(position: PositionAdjustment) -> CashFlow:
    net = position.long - position.short
    return CashFlow(
        change=position.change,
        account_id=position.account_id,
        kind=CashKind.EQUALISATION,
        net=net,
        amount=_round(position.change.exact_equalisation * net, "0.01"),
        currency="EUR",
    )


def _round(value: Decimal, unit: str) -> Decimal:
    return value.quantize(Decimal(unit), ROUND_HALF_UP)
