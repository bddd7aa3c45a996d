"""One small table of each kind, and the ways in which people save one."""

import csv
from datetime import date, datetime
from decimal import Decimal
from io import BytesIO, StringIO

import pytest
from openpyxl import Workbook

from products.errors import Refusal
from products.files import Options, read_rows
from tests.desk import ASH, HEADERS

DAY, EXPIRY = date(2026, 3, 17), date(2026, 12, 18)
CALL, FUTURE = ("ASH", EXPIRY, "C", Decimal("1250.5"), 1), ("ASHF", EXPIRY, None, None, 0)
ROWS = {
    "products": [
        ("ASH", "option", ASH, "Äsch; Söhne, AG", "XETR", "EUR", Decimal("134.6185")),
        ("ASHF", "future", ASH, "Äsch; Söhne, AG", "XETR", "GBX", Decimal("1165.0727")),
    ],
    "series": [CALL, FUTURE],
    "positions": [(DAY, "ALPHA", "P1", *CALL, 1_250_000, 0), (DAY, "BRAVO", "A2", *FUTURE, 3, 12)],
    "settlement_prices": [(DAY, *CALL, Decimal("0.07")), (DAY, *FUTURE, Decimal("1234.5678"))],
    "closing_prices": [(DAY, ASH, Decimal("1609.6"), "GBX"), (EXPIRY, ASH, Decimal("5.85"), "GBP")],
    "orders": [
        (DAY, "o-1", "ALPHA", "order", *CALL, "buy", 5, Decimal("2.35")),
        (DAY, "q-2", "BRAVO", "quote", *FUTURE, "sell", 1_200_300, Decimal("41")),
    ],
}


def table(kind):
    return [HEADERS[kind].split(","), *map(list, ROWS[kind])]


def as_csv(rows, separator=",", encoding="utf-8", above="", **dialect):
    text = StringIO()
    csv.writer(text, delimiter=separator, **dialect).writerows(rows)
    return (above + text.getvalue()).encode(encoding)


def as_xlsx(*sheets):
    """Numbers are binary fractions, a little off, as a formula leaves them."""
    book, stream = Workbook(write_only=True), BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in respelled(rows, Decimal, lambda number: float(number) * (1 + 2**-52)):
            sheet.append([datetime.fromisoformat(str(c)) if isinstance(c, date) else c for c in row])
    book.save(stream)
    return stream.getvalue()


def respelled(rows, type_, spell):
    return [[spell(cell) if isinstance(cell, type_) else cell for cell in row] for row in rows]


def marked(rows, thousands, decimal):
    marks = str.maketrans({",": thousands, ".": decimal})
    return respelled(rows, Decimal | int, lambda number: f"{number:,}".translate(marks))


def read(kind, data, **options):
    """The values of the needed columns."""
    data = data.encode() if isinstance(data, str) else data
    return [row[1 : len(ROWS[kind][0]) + 1] for row in read_rows(kind, BytesIO(data), Options(**options))]


def refusal(kind, data, **options):
    with pytest.raises(Refusal) as raised:
        read(kind, data, **options)
    return str(raised.value)
