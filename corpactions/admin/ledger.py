"""The record: what each adjustment changed and paid, and the chain that seals it."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.html import format_html
from django.utils.text import capfirst
from unfold.paginator import InfinitePaginator

from corpactions.admin.base import LargeTableAdmin, ReadOnlyModelAdmin
from corpactions.admin.changelists import LargeChangeList
from corpactions.admin.columns import Column, Number
from corpactions.models import Adjustment, CashFlow, PositionAdjustment, SeriesAdjustment
from corpactions.queries.exports import EXPORTS
from corpactions.screens.site import site
from corpactions.templatetags.screens import badge, circular_link, who
from products.models import AuditLink
from products.queries.exports import Export

HOLDER = (Column("Member", "account__member__code"), Column("Account", "account__code"))
# Today's, so that all the rows of one series read alike.
STRIKE_NOW = Number("Strike now", "change__series__strike", "change__series__product__strike_decimals")


def _effective(run: Adjustment) -> Any:
    """The mark goes below the date, as these lists have no room for another column."""
    if not run.is_reversal:
        return run.effective_date
    return format_html("{}<br>{}", run.effective_date, badge("reversal"))


def _run_columns(path: str, *of_series: Number) -> tuple[Column | Number, ...]:
    return (
        Column("Product", f"{path}series__product__code"),
        Column("Expiry", f"{path}series__expiry"),
        Column("Call/put", f"{path}series__call_put"),
        *of_series,
        Column("Effective", f"{path}adjustment", _effective, sort_by=(f"{path}adjustment__effective_date",)),
        Column("Circular", f"{path}adjustment__circular__number", circular_link),
        Column("Corrects", f"{path}adjustment__corrects_circular", circular_link),
    )


def _old_and_new(path: str, name: str, places: int | str, *, priced: bool = True) -> list[Number]:
    unit = f"{path}series__product__currency" if priced else ""
    return [
        Number(f"Old {name}", f"{path}old_{name}", places),
        Number(f"New {name}", f"{path}new_{name}", places, unit),
    ]


class LedgerAdmin(LargeTableAdmin):
    path = "change__"  # to the series' row
    hidden_if_empty = ("Call/put", "Strike now", "Old strike", "New strike")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        heavy = (f"{self.path}adjustment__circular__{name}" for name in ("documents", "pdf_en", "pdf_de"))
        return super().get_queryset(request).defer(*heavy)


@admin.register(SeriesAdjustment, site=site)
class AdjustedSeries(LedgerAdmin):
    list_display = (
        *_run_columns(""),
        *_old_and_new("", "strike", "series__product__strike_decimals"),
        *_old_and_new("", "size", 4, priced=False),
        *_old_and_new("", "price", 4),
    )
    list_select_related = ("series__product", "adjustment__circular")
    lookups = ("adjustment__action",)
    path, product_path = "", "series__product"
    export = EXPORTS["adjustments"]
    heading = "Adjusted series"


class PositionLedgerAdmin(LedgerAdmin):
    list_select_related = ("change__series__product", "change__adjustment__circular", "account__member")
    lookups = ("change__adjustment__action",)
    product_path, member_path = "change__series__product", "account__member"


@admin.register(PositionAdjustment, site=site)
class AdjustedPositions(PositionLedgerAdmin):
    list_display = (
        *_run_columns("change__"),
        *HOLDER,
        Number("Long", "long"),
        Number("Short", "short"),
        *_old_and_new("change__", "strike", "change__series__product__strike_decimals"),
        *_old_and_new("change__", "size", 4, priced=False),
    )
    export = EXPORTS["position_adjustments"]
    heading = "Adjusted positions"


@admin.register(CashFlow, site=site)
class CashFlows(PositionLedgerAdmin):
    list_display = (
        *_run_columns("change__", STRIKE_NOW),
        *HOLDER,
        Column("Kind", "get_kind_display"),
        Number("Net contracts", "net"),
        Number("Amount", "amount", 2, "currency"),
    )
    list_filter = ("kind",)
    export = EXPORTS["cash_flows"]


@admin.register(AuditLink, site=site)
class AuditChain(ReadOnlyModelAdmin):
    list_display = (
        Number("Number", "number"),
        Column("When", "at"),
        Column("Who", "actor_name", who),
        Column("What", "reason", capfirst, wraps=True),
        Column("Digest", "digest", lambda digest: f"{digest[:16]}…"),
    )
    paginator = InfinitePaginator
    ordering = ("-number",)
    search_fields = ("actor_name", "reason", "digest")
    search_help_text = "User, reason or digest"
    export = Export(
        AuditLink.objects.all(),
        {
            name: name
            for name in ("number", "at", "recorded_at", "actor_name", "reason", "previous", "digest")
        },
    )
    related_template = "admin/_link.html"
    heading = "Audit chain"

    def get_changelist(self, request: HttpRequest, **kwargs: Any) -> type[LargeChangeList]:
        return LargeChangeList
