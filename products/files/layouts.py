"""Our own layout of each kind of file."""

from products.files import eurex
from products.files.cells import Number, choice, words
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
    STYLE,
    VERSION,
    Column,
    Layout,
)
from products.files.rows import ROWS
from products.vocabulary import Exercise, OrderKind, OrderStatus, ProductStatus, ProductType, Side

SERIES = (PRODUCT, EXPIRY, CALL_PUT, STRIKE, VERSION)

# In the order of each row's fields.
COLUMNS = {
    "products": (
        Column("code", PRODUCT.type, "product product_code"),
        Column("type", choice(ProductType, OPTION="options", FUTURE="futures"), "product_type"),
        Column("underlying_isin", ISIN),
        NAME,
        MARKET,
        CURRENCY,
        SIZE,
        Column("product_isin", ISIN).optional(),
        Column("status", choice(ProductStatus)).optional(),
        Column("strike_decimals", Number(most=4)).optional(),
        Column("strike_interval", Number(4, allows_zero=False)).optional(),
        Column("exercise", choice(Exercise), "exercise_style").optional(),
    ),
    "series": (*SERIES, STYLE, SIZE.optional(), SERIES_ID, Column("dividends_paid", Number(12)).optional()),
    "positions": (
        DATE,
        MEMBER,
        ACCOUNT,
        *SERIES,
        Column("long", CONTRACTS),
        Column("short", CONTRACTS),
        STYLE,
        SERIES_ID,
    ),
    "settlement_prices": (
        DATE,
        *SERIES,
        Column("price", Number(8), "settlement_price preis abrechnungspreis"),
        CURRENCY.optional(),
        STYLE,
        SERIES_ID,
    ),
    "closing_prices": (
        DATE,
        Column("isin", ISIN),
        Column("price", Number(8, allows_zero=False), "closing_price close preis kurs schlusskurs"),
        CURRENCY,
    ),
    "orders": (
        DATE,
        Column("order_id", words(64)),
        MEMBER,
        Column("kind", choice(OrderKind)),
        *SERIES,
        Column("side", choice(Side, BUY="b kauf", SELL="s verkauf")),
        Column("quantity", Number(most=MAX_CONTRACTS, allows_zero=False), "qty menge"),
        Column("price", Number(8), "preis"),
        CURRENCY.optional(),
        Column("status", choice(OrderStatus)).optional(),
        STYLE,
        SERIES_ID,
    ),
    "fair_values": (
        DATE,
        *SERIES,
        Column("price", Number(8), "fair_value preis"),
        CURRENCY.optional(),
        STYLE,
        SERIES_ID,
    ),
}

KINDS = tuple(COLUMNS)
LAYOUTS = (*(Layout(kind, columns, ROWS[kind]) for kind, columns in COLUMNS.items()), *eurex.LAYOUTS)
