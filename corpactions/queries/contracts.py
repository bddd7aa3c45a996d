"""What has happened to a contract, and what is about to."""

from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Count, Q

from corpactions.models import Adjustment, CorporateAction, SeriesAdjustment, Status
from corpactions.models.actions import AWAITED, UNSIGNED
from products.models import Product, Series


class Step(NamedTuple):
    """What one circular did to a series on one day. A redo's way back and forth is one step."""

    date: date
    circular: str
    what: str
    old_size: Decimal
    new_size: Decimal
    old_price: Decimal | None
    new_price: Decimal | None


class SeriesHistory(NamedTuple):
    series: Series
    prices: list[tuple[date, Decimal]]
    steps: list[Step]


def names_product(product: Product) -> Q:
    """Selects the actions whose terms, signed or proposed, name the product by a code that it has had."""
    return _naming(list({product.code, *product.history.values_list("code", flat=True)}))


def _naming(codes: list[str]) -> Q:
    return Q(revision__content__products__has_any_keys=codes) | Q(
        proposal__content__products__has_any_keys=codes
    )


def most_adjusted_series(product: Product) -> Series | None:
    """The series with the longest history, and of several the oldest. Failing any, the latest expiry's."""
    changes = SeriesAdjustment.objects.filter(series__product=product, corrects=None)
    if most := changes.values_list("series").annotate(runs=Count("id")).order_by("-runs", "series")[:1]:
        return product.series.get(pk=most[0][0])
    return product.series.order_by("-expiry", "id").first()


def series_history(series: Series) -> SeriesHistory:
    """Its settlement prices and adjustments, with the figures that any correction has left."""
    rows = series.adjustments.select_related("adjustment__action", "adjustment__circular").order_by("id")
    rows = rows.defer(*(f"adjustment__circular__{name}" for name in ("documents", "pdf_en", "pdf_de")))
    current = {row.adjustment.restates_id or row.adjustment_id: row for row in rows}
    steps: dict[tuple[date, str], Step] = {}
    for run in (row.adjustment for row in rows if not row.adjustment.restates_id):
        row, key = current[run.pk], (run.effective_date, run.circular.number)
        what = "Correction" if run.corrects_circular else "Reversal" if run.is_reversal else run.action.title
        step = steps.get(key) or Step(*key, what, row.old_size, row.new_size, row.old_price, row.new_price)
        steps[key] = step._replace(new_size=row.new_size, new_price=row.new_price)
    prices = list(series.settlement_prices.order_by("date").values_list("date", "price"))
    return SeriesHistory(series, prices, list(steps.values()))


def contract_details(product: Product, series: Series | None = None) -> dict[str, Any]:
    """Pending actions, predecessors, successors, and the runs that changed the product or the series."""
    reversing = Q(status=Status.APPLIED) & (Q(reversal_date__isnull=False) | Q(proposal__isnull=False))
    pending = CorporateAction.objects.filter(
        _naming([product.code]), Q(status__in=[*UNSIGNED, *AWAITED]) | reversing
    )
    changes = {change.adjustment_id: change for change in series.adjustments.all()} if series else {}
    runs = (
        Adjustment.objects.filter(Q(pk__in=changes) if series else Q(product_codes__contains=[product.code]))
        .select_related("action", "determination", "circular__revision")
        .defer("circular__documents", "circular__pdf_en", "circular__pdf_de")
        .prefetch_related("circular__revision__signatures")
        .order_by("id")
    )
    return {
        "product": product,
        "series": series,
        "pending": pending.select_related("underlying").in_order(),
        "predecessors": Product.objects.filter(wind_downs__successor=product).distinct(),
        "successors": Product.objects.filter(pk__in=product.wind_downs.values("successor")),
        "runs": [(run, changes.get(run.pk)) for run in runs],
    }


story_of = contract_details  # its name in release 1.0
