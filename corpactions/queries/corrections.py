"""What can be put right, what a correction reaches, and what it has written."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from django.db.models import F, Max, Q, QuerySet, Sum

from corpactions.calc.corrections import CorrectionKind, Difference, NewTerms, Preview
from corpactions.calc.series import variation_margin
from corpactions.models import (
    Adjustment,
    CashFlow,
    CorporateAction,
    PositionAdjustment,
    Revision,
    SeriesAdjustment,
    Stage,
    Status,
    Upload,
    WindDown,
)
from corpactions.queries.coverage import basket_products, held_codes
from corpactions.queries.runs import codes_of, standing_runs
from products.calendars import next_trading_day
from products.currencies import paying_currency
from products.models import Product, SettlementPrice
from products.queries.clock import last_closed_date
from products.vocabulary import ProductStatus, ProductType

LATE_FILES_SHOWN_FOR = timedelta(days=7)
STANDING = (Status.APPLIED, Status.NOT_ADJUSTED)


def first_open_day(codes: Collection[str], now: datetime) -> date:
    """The first trading day that has neither closed nor been settled in these products."""
    closed = last_closed_date(now)
    prices = SettlementPrice.objects.filter(series__product__code__in=codes, date__gt=closed)
    return next_trading_day(prices.aggregate(last=Max("date"))["last"] or closed)


def last_change(codes: Collection[str]) -> date:
    """The latest day from which one of these products has new terms."""
    return Product.objects.filter(code__in=codes).aggregate(last=Max("adjusted_date"))["last"] or date.min


def option_currencies(codes: Collection[str]) -> set[str]:
    options = Product.objects.filter(code__in=codes, type=ProductType.OPTION)
    return {paying_currency(currency) for currency in options.values_list("currency", flat=True)}


def decisions_open(action: CorporateAction) -> dict[CorrectionKind, list[str]]:
    """The corrections without figures that the action's state allows, each with the products concerned."""
    codes = list(action.announcement.codes)
    found = {
        CorrectionKind.BOOK_MARGIN: action.held_margins,
        CorrectionKind.LIFT_HALT: [wind_down.product.code for wind_down in halted_wind_downs(action)],
        CorrectionKind.LIFT_SUSPENSION: codes if action.suspended and action.revision_id else [],
        CorrectionKind.NO_CHANGE: codes if action.alarms or action.pending_correction_id else [],
    }
    return {kind: products for kind, products in found.items() if products}


def products_left_alone(action: CorporateAction) -> QuerySet[Product]:
    """The products that the action names or that depend on its share, but that it has not adjusted."""
    terms, result = action.announcement, action.determination
    in_baskets = [p["code"] for p in result.products if p["outcome"] == "basket_adjusted"] if result else []
    candidates = Q(code__in=terms.products) | Q(underlying=action.underlying_id)
    candidates |= Q(pk__in=[product.pk for product in basket_products(action.underlying_id)])
    adjusted = [*codes_of(standing_runs(action)), *in_baskets]
    return Product.objects.filter(candidates).exclude(code__in=adjusted).order_by("code")


def missed_products(action: CorporateAction, codes: Collection[str]) -> list[str]:
    """Those of these products that were held on the book day, and that the action should have adjusted."""
    terms, result = action.announcement, action.determination
    if action.status not in STANDING or not terms.event.changes_value or (result and not result.r_factor):
        return []
    left = products_left_alone(action).filter(code__in=codes).exclude(code__in=terms.excluded_products)
    ran_at = action.adjustments.order_by("id").values_list("applied_at", flat=True).first()
    # One that has moved to its underlying since had nothing to do with the share then.
    candidates = [p.code for p in left if p.code in terms.products or not _has_moved(p, ran_at)]
    return sorted(held_codes(candidates, action.book_date))


def _has_moved(product: Product, since: datetime | None) -> bool:
    then = product.history.filter(history_date__lte=since).first() if since else None
    return bool(then and then.underlying_id != product.underlying_id)


def halted_wind_downs(action: CorporateAction) -> QuerySet[WindDown]:
    stopped = (ProductStatus.HALTED, ProductStatus.DISCONTINUED)
    wind_downs = action.wind_downs.filter(stage__in=[Stage.HALTED, Stage.ENDED], product__status__in=stopped)
    return wind_downs.filter(product__settled_date=None).select_related("product").order_by("id")


def with_alarms() -> QuerySet[CorporateAction]:
    actions = CorporateAction.objects.exclude(missed_products=[], held_margins=[])
    return actions.select_related("underlying", "revision").in_order()


def corrections_from(upload: Upload) -> QuerySet[Revision]:
    return Revision.objects.filter(correction_content__file__upload=upload.pk).order_by("id")


def late_files(now: datetime) -> list[Upload]:
    """The uploads recently refused as too late and not proposed as a correction. A repeat counts once."""
    recent = Upload.objects.filter(is_late=True, uploaded_at__gte=now - LATE_FILES_SHOWN_FOR)
    latest = {(upload.kind, upload.name, upload.report): upload for upload in recent.order_by("id")}
    return [upload for upload in latest.values() if not corrections_from(upload).exists()]


def written_by(operation: int, r_factor: Decimal | None = None) -> Preview:
    """Sums up the ledger rows that one operation has written, as a correction's preview."""
    runs = Adjustment.objects.filter(operation=operation).order_by("id")
    circulars = dict.fromkeys(filter(None, runs.values_list("corrects_circular", flat=True)))
    return Preview(
        tuple(_differences(operation)), tuple(new_terms_written_by(operation)), tuple(circulars), r_factor
    )


def _differences(operation: int) -> Iterable[Difference]:
    whose = ("account__member__code", "change__series__product__code", "change__series__product__currency")
    sums: dict[tuple[str, ...], list[Any]] = defaultdict(lambda: [0, 0, 0, Decimal(0), Decimal(0)])
    rebased = _rebased_futures(operation)
    # A holding that went through several runs counts once.
    carried = PositionAdjustment.objects.filter(operation=operation)
    carried = carried.order_by("change__series", "account", "id").distinct("change__series", "account")
    figures = ("change__adjustment__restates", "long", "short", "corrects__long", "corrects__short")
    rows = carried.values_list(*whose, "change__series", *figures)
    for *key, series, restates, long, short, old_long, old_short in rows:
        total = sums[tuple(key)]
        if restates:
            total[0] += long - (old_long or 0)
            total[1] += short - (old_short or 0)
        else:
            total[2] += long + short
        if series in rebased:
            price, base, size = rebased[series]
            total[4] += variation_margin(
                settlement=price, adjusted=base, size=size, net=long - short, currency=key[2]
            )
    cash = CashFlow.objects.filter(operation=operation).values_list(*whose).annotate(Sum("amount"))
    for *key, amount in cash.order_by():
        sums[tuple(key)][3] = amount
    for (member, product, currency), (long, short, resized, amount, margin) in sorted(sums.items()):
        if long or short or resized or amount:
            yield Difference(member, product, long, short, resized, amount, paying_currency(currency), margin)


def _rebased_futures(operation: int) -> dict[int, tuple[Decimal, Decimal, Decimal]]:
    """By series: the price before the correction, and the price and size after it.

    Only of futures that have been settled since the ex date, and so on the old figures.
    """
    futures = SeriesAdjustment.objects.filter(
        operation=operation, new_strike=None, new_price__isnull=False, adjustment__restates=None
    )
    settled = futures.filter(price_date__gte=F("adjustment__action__ex_date"))
    steps = futures.filter(series__in=set(settled.values_list("series", flat=True))).order_by("id")
    found: dict[int, Any] = {}
    for series, old, new, size in steps.values_list("series", "old_price", "new_price", "new_size"):
        found[series] = (found[series][0] if series in found else old, new, size)
    return found


def new_terms_written_by(operation: int) -> list[NewTerms]:
    changes = SeriesAdjustment.objects.filter(operation=operation, corrects=None).order_by("id")
    by_series: dict[int, NewTerms] = {}
    for series, *values in changes.values_list("series", "series__product__code", *NewTerms._fields[1:]):
        step = NewTerms(*values)
        by_series[series] = by_series.get(series, step)._replace(
            new_strike=step.new_strike, new_size=step.new_size
        )
    return sorted(set(by_series.values()), key=lambda row: [value or 0 for value in row])
