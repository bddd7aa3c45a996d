"""Eurex's layouts: the product list, and the short and long position files of its Prisma Margin Estimator."""

import re
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from products.errors import Refusal
from products.files.cells import Number, words
from products.files.columns import (
    ACCOUNT,
    CALL_PUT,
    CONTRACTS,
    CURRENCY,
    DATE,
    EXPIRY,
    ISIN,
    MARKET,
    MAX_CONTRACTS,
    MEMBER,
    NAME,
    PRODUCT,
    SERIES_ID,
    SIZE,
    STRIKE,
    VERSION,
    Column,
    Layout,
)
from products.files.dates import YMD, date_readings
from products.files.rows import PositionRow, ProductRow
from products.vocabulary import ProductType, Style


def _product_type(code: str, group: str) -> ProductType | None:
    code, group = code.upper(), " ".join(group.lower().split())
    if "dividend" in group:
        is_on_one_share = code == "FSTK" or (code.startswith("F") and "single stock" in group)
        return ProductType.DIVIDEND_FUTURE if is_on_one_share else None
    if "total return" in group:
        return None
    return {"OSTK": ProductType.OPTION, "FSTK": ProductType.FUTURE}.get(code)


def _not_adjusted(row: Mapping[str, str]) -> str:
    code = row["PRODUCT_TYPE"].upper()
    # What is not even a type code is a broken row, and must be refused.
    if len(code) != 4 or not code.isalpha() or _product_type(code, row.get("PRODUCT_GROUP", "")):
        return ""
    return f"of type {code}, which we do not adjust"


def _product(line: int, code: str, type_code: str, group: str | None, *rest: Any) -> ProductRow:
    # A dividend future's underlying is the dividend, and its share has a column of its own.
    underlying_isin, share_isin, *terms = rest
    if not (product_type := _product_type(type_code, group or "")):
        raise Refusal(f"{type_code!r} is not a product type such as OSTK or FSTK", field="PRODUCT_TYPE")
    if not (isin := share_isin or underlying_isin):
        raise Refusal("is empty", field="UNDERLYING_ISIN")
    return ProductRow(line, code, product_type.value, isin, *terms)


def _expiry(contract_date: date | None, year: int | None, month: int | None, day: int | None) -> date:
    if (
        contract_date
        and (year or contract_date.year, month or contract_date.month, day or contract_date.day)
        != (contract_date.timetuple()[:3])
    ):
        raise Refusal(f"{contract_date} is not the expiry year, month and day", field="Contract Date")
    if not (expiry := contract_date or date_readings(f"{year}-{month}-{day}").get(YMD)):
        raise Refusal("is empty, and expiry year, month and day give no date", field="Contract Date")
    return expiry


def _first_of(maturity: str) -> date:
    month = re.fullmatch(r"(\d{4})[-/.]?(\d\d)", maturity)
    if not month or not (first := date_readings(f"{month[1]}-{month[2]}-01").get(YMD)):
        raise Refusal(f"{maturity!r} is not a year and month such as 202612", field="Maturity")
    return first


def _position(
    line: int,
    day: date,
    member: str,
    account: str,
    product: str,
    call_put: str | None,
    strike: Decimal | None,
    version: int | None,
    instrument: str | None,
    series_id: int | None,
    maturity: str | None,
    *expiry_and_balances: Any,
) -> PositionRow:
    parts, balances = expiry_and_balances[:4], expiry_and_balances[4:]
    month = _first_of(maturity) if maturity and not (parts[0] or all(parts[1:])) else None
    if not (maturity or any(parts)):
        raise Refusal("names no expiry: give Contract Date, Maturity, or Expiry Year, Month and Day")
    expiry = None if month else _expiry(*parts)
    long, short = balances if len(balances) == 2 else (max(balances[0], 0), max(-balances[0], 0))
    style = Style.FLEXIBLE.value if "flex" in (instrument or "").lower() else None
    series = (product, expiry, call_put, strike or None, version or 0)
    return PositionRow(line, day, member, account, *series, long, short, style, series_id, month)


PRODUCT_LIST = (
    PRODUCT.named("PRODUCT_ID"),
    Column("PRODUCT_TYPE", words(20)),
    Column("PRODUCT_GROUP", words(200)).optional(),
    Column("UNDERLYING_ISIN", ISIN, may_be_empty=True),
    Column("SHARE_ISIN", ISIN).optional(),
    NAME.named("PRODUCT_NAME"),
    MARKET.named("CASH_MARKET_ID"),
    CURRENCY.named("CURRENCY"),
    SIZE.named("CONTRACT_SIZE"),
    Column("PRODUCT_ISIN", ISIN).optional(),
)
PRISMA = (
    DATE,
    MEMBER,
    ACCOUNT,
    PRODUCT.named("Product ID"),
    CALL_PUT.named("Call Put Flag"),
    STRIKE.named("Exercise Price"),
    VERSION.named("Version Number").optional(),
    Column("Instrument Type", words(40)).optional(),
    SERIES_ID,
    Column("Maturity", words(20)).optional(),
    EXPIRY.named("Contract Date").optional(),
    *(Column(f"Expiry {part}", Number(most=9_999)).optional() for part in ("Year", "Month", "Day")),
)
BALANCES = (Column("Long Balance", CONTRACTS), Column("Short Balance", CONTRACTS))
NET_BALANCE = Column("Net LS Balance", Number(least=None, most=MAX_CONTRACTS))

LAYOUTS = (
    Layout("products", PRODUCT_LIST, _product, "Eurex's product list", True, _not_adjusted),
    Layout("positions", (*PRISMA, *BALANCES), _position, "a long Prisma file"),
    Layout("positions", (*PRISMA, NET_BALANCE), _position, "a short Prisma file"),
)
