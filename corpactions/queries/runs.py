"""What the ledger says today. Its rows never change, so a later row that restates one counts in its place."""

from collections.abc import Collection
from datetime import date
from decimal import Decimal

from django.db.models import Q, QuerySet

from corpactions.models import (
    Adjustment,
    CashFlow,
    CashKind,
    CorporateAction,
    PositionAdjustment,
    SeriesAdjustment,
)

Holding = tuple[int, int]  # the ids of a series and an account


def standing_runs(action: CorporateAction) -> list[Adjustment]:
    """Those that have not been taken back: the adjustment, and each catch-up since."""
    runs: list[Adjustment] = []
    for run in action.adjustments.filter(restates=None).order_by("id"):
        runs = [] if run.is_reversal else [*runs, run]
    return runs


def codes_of(runs: Collection[Adjustment]) -> list[str]:
    return list(dict.fromkeys(code for run in runs for code in run.product_codes))


def with_restatements(run: Adjustment) -> QuerySet[Adjustment]:
    return Adjustment.objects.filter(Q(pk=run.pk) | Q(restates=run), action=run.action_id)


def current_changes(run: Adjustment, **filters: object) -> dict[int, SeriesAdjustment]:
    """By series, the row that now stands for what the run did to it."""
    runs = list(with_restatements(run).values_list("pk", flat=True))
    changes = SeriesAdjustment.objects.filter(adjustment__in=runs, **filters).select_related(
        "series__product"
    )
    return {change.series_id: change for change in changes.order_by("id")}


def carried_positions(run: Adjustment, series_ids: Collection[int]) -> dict[Holding, PositionAdjustment]:
    """The row that now stands for what each account carried through the run."""
    operations = dict(with_restatements(run).values_list("pk", "operation"))
    changes = SeriesAdjustment.objects.filter(adjustment__in=operations, series__in=series_ids)
    series_of = dict(changes.values_list("pk", "series"))
    rows = PositionAdjustment.objects.filter(operation__in=set(operations.values()), change__in=series_of)
    return {(series_of[row.change_id], row.account_id): row for row in rows.order_by("id")}


def booked_cash(changes: QuerySet[SeriesAdjustment], kind: CashKind) -> dict[Holding, list[CashFlow]]:
    """The rows of one kind that hang on these changes, the oldest first."""
    found = list(changes.values_list("pk", "series", "operation"))
    series_of = {pk: series for pk, series, _ in found}
    rows = CashFlow.objects.filter(kind=kind, change__in=series_of)
    if kind is not CashKind.VARIATION_MARGIN:  # only margins are booked later, and have an index for it
        rows = rows.filter(operation__in={operation for *_, operation in found})
    booked: dict[Holding, list[CashFlow]] = {}
    for row in rows.order_by("id"):
        booked.setdefault((series_of[row.change_id], row.account_id), []).append(row)
    return booked


def former_terms(since: date) -> list[tuple[int, date, Decimal | None, int]]:
    """Series, day, and the strike and version that it had until then, for each change after `since`."""
    changes = SeriesAdjustment.objects.filter(
        adjustment__effective_date__gt=since, adjustment__restates=None, old_strike__isnull=False
    )
    day = "adjustment__effective_date"
    first_of_each_day = changes.order_by("series", day, "id").distinct("series", day)
    return list(first_of_each_day.values_list("series", day, "old_strike", "old_version"))
