"""The rows of each kind of file, as understood. None is a cell that was left empty."""

import datetime
from decimal import Decimal
from typing import NamedTuple


class ProductRow(NamedTuple):
    line: int
    code: str
    type: str
    underlying_isin: str
    underlying_name: str
    market: str
    currency: str
    contract_size: Decimal
    product_isin: str | None = None
    status: str | None = None
    strike_decimals: int | None = None
    strike_interval: Decimal | None = None
    exercise: str | None = None


class SeriesRow(NamedTuple):
    line: int
    product: str
    expiry: datetime.date
    call_put: str | None
    strike: Decimal | None
    version: int | None
    style: str | None = None
    contract_size: Decimal | None = None
    series_id: int | None = None
    dividends_paid: Decimal | None = None


class PositionRow(NamedTuple):
    line: int
    date: datetime.date
    member: str
    account: str
    product: str
    expiry: datetime.date | None
    call_put: str | None
    strike: Decimal | None
    version: int | None
    long: int
    short: int
    style: str | None = None
    series_id: int | None = None
    maturity: datetime.date | None = None  # the first of the month, where a file gives no expiry


class SettlementPriceRow(NamedTuple):
    line: int
    date: datetime.date
    product: str
    expiry: datetime.date
    call_put: str | None
    strike: Decimal | None
    version: int | None
    price: Decimal
    currency: str | None = None
    style: str | None = None
    series_id: int | None = None


class ClosingPriceRow(NamedTuple):
    line: int
    date: datetime.date
    isin: str
    price: Decimal
    currency: str


class OrderRow(NamedTuple):
    line: int
    date: datetime.date
    order_id: str
    member: str
    kind: str
    product: str
    expiry: datetime.date
    call_put: str | None
    strike: Decimal | None
    version: int | None
    side: str
    quantity: int
    price: Decimal
    currency: str | None = None
    status: str | None = None
    style: str | None = None
    series_id: int | None = None


ROWS: dict[str, type[NamedTuple]] = {
    "products": ProductRow,
    "series": SeriesRow,
    "positions": PositionRow,
    "settlement_prices": SettlementPriceRow,
    "closing_prices": ClosingPriceRow,
    "orders": OrderRow,
    "fair_values": SettlementPriceRow,
}
