"""Loads a file of fair values. Each settlement in it gets a new table, which a second person must confirm."""

from collections import defaultdict
from decimal import Decimal

from corpactions.models import CorporateAction, Status
from corpactions.models.actions import AWAITED
from corpactions.queries.fair_values import FairValues
from corpactions.services.fair_values import write_table
from products.services import bulk
from products.services.loading.batch import Batch, Rule, fetch
from products.services.loading.matching import (
    FROM_SERIES,
    IN_PRODUCT_CURRENCY,
    PRODUCT_FACTS,
    THE_ONE_NAMED,
    check_series,
    lock_products,
)

SETTLEMENTS = {
    "code": "text",
    "action_id": "bigint",
    "circular": "text",
    "last_day": "date",
    "book_day": "date",
    "is_open": "boolean",
}
MATCHED = f"""
    SELECT r.*, {PRODUCT_FACTS}, p.currency AS product_currency, action_id, circular, last_day, book_day,
           is_open, coalesce(known.value = r.price, FALSE) AS is_unchanged
    {FROM_SERIES} {THE_ONE_NAMED}
    LEFT JOIN settlements ON settlements.code = r.product
    LEFT JOIN known_values known ON known.id = s.id
"""
RULES = (
    IN_PRODUCT_CURRENCY,
    Rule("product", "action_id IS NULL", "no circular in force settles {product} at fair value"),
    Rule("date", "last_day IS NULL", "circular {circular} has not fixed the last trading day yet"),
    Rule("date", "date NOT IN (last_day, book_day)", "is {date}, but {product} is valued for {last_day}"),
    Rule("expiry", "expiry <= book_day", "the series expires by the last trading day, and is not settled"),
    Rule(
        "price",
        "NOT is_open AND NOT is_unchanged",
        "{product} has been settled: for new values, begin a correction on the action's page of fair values",
    ),
)


def load_fair_values(batch: Batch) -> None:
    """Matches the staged rows to series, and writes the tables. Locks the shares. One fault refuses all."""
    lock_products(batch)
    states = _stage_settlements(batch.report.product_codes)
    bulk.create_temp_table("matched", MATCHED)
    check_series(batch, *RULES, by_date=False)
    batch.drop_repeats("series", "series", "price")
    batch.refuse_faults()
    values: dict[int, dict[int, Decimal]] = defaultdict(dict)
    for action, series, price in fetch("SELECT action_id, series, price FROM matched WHERE NOT is_unchanged"):
        values[action][series] = price
    added = changed = 0
    for action, new in sorted(values.items()):
        state = states[action]
        replaced = len(new.keys() & (state.latest.values if state.latest else {}))
        added, changed = added + len(new) - replaced, changed + replaced
        write_table(batch.op, state, new, f"Loaded {batch.name}")
        batch.report.notes.append(
            f"A second person must confirm the values of circular {state.action.circular}."
        )
    batch.count(added=added, changed=changed)


def _stage_settlements(codes: list[str]) -> dict[int, FairValues]:
    """Fills the temporary tables that `MATCHED` joins, and returns each settlement's values by action id."""
    actions = (
        CorporateAction.objects.settlements()
        .filter(status__in=(*AWAITED, Status.APPLIED))
        .filter(underlying__products__code__in=codes)
    )
    states = {action.pk: FairValues(action) for action in actions.distinct()}
    settlements = [
        (code, pk, s.action.circular, s.action.last_cum_date, s.action.book_date, s.is_open)
        for pk, s in states.items()
        for code in s.action.announcement.products
    ]
    bulk.stage("settlements", SETTLEMENTS, settlements)
    known = [pair for state in states.values() if state.latest for pair in state.latest.values.items()]
    bulk.stage("known_values", {"id": "bigint", "value": "numeric"}, known)
    return states
