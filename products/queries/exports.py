"""The book as tables, in the columns that `load` takes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet

from products.figures import plain
from products.models import ClosingPrice, Order, Position, Product, Series, SettlementPrice

ROWS_A_FETCH = 5_000


@dataclass(frozen=True)
class Figure:
    """A decimal with every significant digit, and at least `places` of them: a number, or a lookup."""

    lookup: str
    places: int | str = 0


@dataclass(frozen=True)
class Export:
    everything: QuerySet[Any]
    columns: Mapping[str, str | Figure]  # header: lookup
    only: Mapping[str, Any] | None = None  # a filter that holds whichever rows are asked for

    @property
    def header(self) -> list[str]:
        return list(self.columns)

    def rows(self, queryset: QuerySet[Any] | None = None) -> Iterator[list[Any]]:
        chosen = (self.everything if queryset is None else queryset).filter(**self.only or {})
        lookups = [c.lookup if isinstance(c, Figure) else c for c in self.columns.values()]
        figures = [(at, c.places) for at, c in enumerate(self.columns.values()) if isinstance(c, Figure)]
        extra = list({places for _, places in figures if isinstance(places, str)})
        ordered = chosen if chosen.ordered else chosen.order_by("pk")
        for values in ordered.values_list(*lookups, *extra).iterator(ROWS_A_FETCH):
            row = list(values[: len(lookups)])
            for at, places in figures:
                if row[at] is not None:
                    least = values[len(lookups) + extra.index(places)] if isinstance(places, str) else places
                    row[at] = Decimal(plain(row[at], least))
            yield row


def series_columns(path: str = "series__") -> dict[str, str | Figure]:
    return {
        "product": f"{path}product__code",
        "expiry": f"{path}expiry",
        "call_put": f"{path}call_put",
        "strike": Figure(f"{path}strike", f"{path}product__strike_decimals"),
        "version": f"{path}version",
    }


def _same(*names: str) -> dict[str, str]:
    return {name: name for name in names}


EXPORTS = {
    "products": Export(
        Product.objects.order_by("code"),
        {
            **_same("code", "type"),
            "underlying_isin": "underlying__isin",
            "underlying_name": "underlying__name",
            "market": "underlying__market",
            "currency": "currency",
            "contract_size": Figure("contract_size"),
            "product_isin": "isin",
            **_same("status", "strike_decimals"),
            "strike_interval": Figure("strike_interval"),
            "exercise": "exercise",
        },
    ),
    "series": Export(
        Series.objects.all(),
        {
            **series_columns(""),
            "style": "style",
            "contract_size": Figure("contract_size", 4),
            "series_id": "id",
            "dividends_paid": Figure("dividends_paid", 2),
        },
    ),
    "positions": Export(
        Position.objects.latest_known(),
        {
            "date": "date",
            "member": "account__member__code",
            "account": "account__code",
            **series_columns(),
            **_same("long", "short", "series_id"),
        },
    ),
    "settlement_prices": Export(
        SettlementPrice.objects.all(),
        {
            "date": "date",
            **series_columns(),
            "price": Figure("price", 2),
            "currency": "series__product__currency",
            "adjusted_price": Figure("adjusted_price", 2),
            "series_id": "series_id",
        },
    ),
    "closing_prices": Export(
        ClosingPrice.objects.all(),
        {"date": "date", "isin": "underlying__isin", "price": Figure("price", 2), "currency": "currency"},
        only={"confirmed_by__isnull": False},
    ),
    "orders": Export(
        Order.objects.all(),
        {
            **_same("date", "order_id"),
            "member": "member__code",
            "kind": "kind",
            **series_columns(),
            **_same("side", "quantity"),
            "price": Figure("price", 2),
            **_same("status", "series_id"),
        },
    ),
}
