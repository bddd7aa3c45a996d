"""Eurex's layouts, with rows of our own."""

from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest

from products.files import Options
from products.files.reading import reading
from tests.desk import ASH
from tests.unit.files.tables import read, refusal

PRODUCT_LIST = f"""\
PRODUCT_ID;PRODUCT_TYPE;PRODUCT_NAME;CURRENCY;CONTRACT_SIZE;UNDERLYING_ISIN;CASH_MARKET_ID
ASH ; OSTK;Ash AG;EUR;100;{ASH};XETR;a cell with no header
FIDX;FINX;An index;EUR;25;;
ASHF;FSTK;Ash AG;EUR;100;{ASH};XETR
"""
SHORT = """\
Product ID,Contract Date,Call Put Flag,Exercise Price,Version Number,Net LS Balance
ASHF,20261218,,,,40
ASH,20261218,C,7.00,1,-25
"""
LONG = """\
Short Balance,Long Balance,Product ID,Expiry Year,Expiry Month,Expiry Day,Call Put Flag,Exercise Price,Version Number
0,40,ASHF,2026,12,18,,0,
25,0,ASH,2026,12,18,C,7,1
"""  # noqa: E501
HOLDER = {"member": "ALPHA", "account": "P1", "date": "2026-03-17"}


def test_the_product_list_skips_and_counts_what_we_do_not_adjust():
    with reading("products", BytesIO(PRODUCT_LIST.encode()), Options()) as file:
        rows = [(row.code, row.type, row.contract_size) for row in file.rows()]

    assert rows == [("ASH", "option", 100), ("ASHF", "future", 100)]
    assert file.notes[-1] == "Skipped 1 of type FINX, which we do not adjust."


@pytest.mark.parametrize("text", [SHORT, LONG])
def test_both_prisma_files(text):
    holder, expiry = (date(2026, 3, 17), "ALPHA", "P1"), date(2026, 12, 18)

    assert read("positions", text, **HOLDER) == [
        (*holder, "ASHF", expiry, None, None, 0, 40, 0),
        (*holder, "ASH", expiry, "C", Decimal(7), 1, 0, 25),
    ]
    assert "give --member" in refusal("positions", text)
