"""The book: shares, products, series, positions, orders and prices."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from corpactions.admin.base import LargeTableAdmin, ReadOnlyModelAdmin
from corpactions.admin.columns import Column, Number, series_column, status_column, user_column
from corpactions.queries import contracts
from corpactions.queries.exports import EXPORTS
from corpactions.screens.charts.contract import contract_chart
from corpactions.screens.site import site
from products.models import ClosingPrice, Order, Position, Product, Series, SettlementPrice, Underlying
from products.queries.exports import Export

CURRENCY = "series__product__currency"


def contract_context(product: Product, series: Series | None = None) -> dict[str, Any]:
    """For the page of a product or a series. A product's chart shows its most adjusted series."""
    drawn = series or contracts.most_adjusted_series(product)
    chart = drawn and contract_chart(contracts.series_history(drawn))
    return contracts.contract_details(product, series) | {"drawn": drawn, "chart": chart}


@admin.register(Underlying, site=site)
class Shares(ReadOnlyModelAdmin):
    list_display = (Column("Name", "name"), Column("ISIN", "isin"), Column("Home market", "market"))
    search_fields = ("name", "isin")
    search_help_text = "Name or ISIN"
    list_filter = ("market",)
    ordering = ("name",)
    export = Export(Underlying.objects.all(), {name: name for name in ("isin", "name", "market")})
    related_template = "admin/_share.html"


@admin.register(Product, site=site)
class Products(ReadOnlyModelAdmin):
    list_display = (
        Column("Code", "code"),
        Column("Share", "underlying__name"),
        Column("ISIN of the share", "underlying__isin"),
        Column("Type", "get_type_display"),
        Column("Currency", "currency"),
        Number("Standard size, shares", "contract_size", 0),
        status_column(),
    )
    list_select_related = ("underlying",)
    search_fields = ("code", "underlying__name", "underlying__isin", "isin")
    search_help_text = "Code, share or ISIN"
    list_filter = ("type", "status", "currency")
    ordering = ("code",)
    export = EXPORTS["products"]
    related_template = "admin/_contract.html"

    def related(self, request: HttpRequest, row: Product) -> dict[str, Any]:
        return contract_context(row)


@admin.register(Series, site=site)
class SeriesList(LargeTableAdmin):
    list_display = (
        Column("Product", "product__code"),
        Column("Expiry", "expiry"),
        Column("Call/put", "call_put"),
        Number("Strike", "strike", "product__strike_decimals", "product__currency"),
        Number("Version", "version"),
        Number("Size, shares", "contract_size", 4),
        Column("Style", "get_style_display"),
        Number("Series id", "id"),
    )
    list_select_related = ("product",)
    list_filter = ("product__type", "call_put", "style")
    lookups = ("product",)
    hidden_if_empty = ("Call/put", "Strike")
    product_path = "product"
    export = EXPORTS["series"]
    related_template = "admin/_contract.html"

    def related(self, request: HttpRequest, row: Series) -> dict[str, Any]:
        return contract_context(row.product, row)


class HoldingFilter(admin.SimpleListFilter):
    title = parameter_name = "holding"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [("open", "Open"), ("past", "Earlier days")]

    def queryset(self, request: HttpRequest, rows: Any) -> Any:
        if self.value() == "past":
            return rows.exclude(until_date=None)
        return rows.latest_known().open() if self.value() == "open" else rows.latest_known()

    def choices(self, changelist: Any) -> Any:
        default, *others = super().choices(changelist)
        return [default | {"display": "Latest"}, *others]


@admin.register(Position, site=site)
class Positions(LargeTableAdmin):
    list_display = (
        series_column(),
        Column("Member", "account__member__code"),
        Column("Account", "account__code"),
        Number("Long", "long"),
        Number("Short", "short"),
        Number("Size, shares", "series__contract_size", 4),
        Column("Since", "date"),
    )
    list_select_related = ("series__product", "account__member")
    list_filter = (HoldingFilter, "series__product__type")
    lookups = ("series", "series__product")
    product_path, member_path = "series__product", "account__member"
    # An index gives this order, so a product's first page is found without reading all its positions.
    ordering_in_products = ("series__product_id", "series__expiry", "series_id", "account_id", "-id")
    export = EXPORTS["positions"]
    related_template = "admin/_contract.html"

    def related(self, request: HttpRequest, row: Position) -> dict[str, Any]:
        return contract_context(row.series.product, row.series)


@admin.register(Order, site=site)
class Orders(LargeTableAdmin):
    list_display = (
        Column("Order id", "order_id"),
        Column("Date", "date"),
        Column("Member", "member__code"),
        Column("Kind", "get_kind_display"),
        series_column(),
        Column("Side", "get_side_display"),
        Number("Quantity", "quantity"),
        Number("Price", "price", 2, CURRENCY),
        status_column(),
    )
    list_select_related = ("series__product", "member")
    list_filter = ("status", "kind")
    product_path, member_path = "series__product", "member"
    export = EXPORTS["orders"]


@admin.register(SettlementPrice, site=site)
class SettlementPrices(LargeTableAdmin):
    list_display = (
        series_column(),
        Column("Date", "date"),
        Number("Price", "price", 2, CURRENCY),
        Number("Adjusted price", "adjusted_price", 2, CURRENCY),
    )
    list_select_related = ("series__product",)
    list_filter = ("series__product__type",)
    lookups = ("series",)
    product_path = "series__product"
    export = EXPORTS["settlement_prices"]


@admin.register(ClosingPrice, site=site)
class ClosingPrices(ReadOnlyModelAdmin):
    list_display = (
        Column("Share", "underlying__name"),
        Column("Date", "date"),
        Number("Price, once confirmed", "confirmed_price", 2, "currency"),
        user_column("Entered by", "entered_by"),
        user_column("Confirmed by", "confirmed_by"),
    )
    list_select_related = ("underlying", "entered_by", "confirmed_by")
    search_fields = ("underlying__name", "underlying__isin")
    search_help_text = "Share or ISIN"
    ordering = ("-date",)
    export = EXPORTS["closing_prices"]

    def history_of(self, row: ClosingPrice) -> QuerySet[Any]:
        return super().history_of(row).filter(confirmed_by__isnull=False)
