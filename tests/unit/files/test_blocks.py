"""Where one block of a file ends and the next begins must make no difference."""

import pytest

from products.files import delimited
from tests.desk import ASH, HEADERS
from tests.unit.files.tables import read, refusal

TERMS = "XETR,EUR,100"
PRODUCTS = f"""A title
{HEADERS["products"]}
ASH,option,{ASH},"Ash
and
Sons",{TERMS}

ASHF,future,{ASH},"Ash, ""the"" AG" ,{TERMS}
{HEADERS["products"]}
ASHG,future,{ASH},Ash AG,{TERMS},,
"""


@pytest.fixture(autouse=True, params=[1, 30, 100, 1000])
def block_size(request, monkeypatch):
    monkeypatch.setattr(delimited, "CHARACTERS_A_BLOCK", request.param)


def test_the_rows():
    rows = read("products", PRODUCTS + "\x1a")

    assert [(row[0], row[3]) for row in rows] == [
        ("ASH", "Ash and Sons"),
        ("ASHF", 'Ash, "the" AG'),
        ("ASHG", "Ash AG"),
    ]


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        (f"ASHH,swap,{ASH},Ash AG,{TERMS}", "line 10, type"),
        (f'ASHH,future,{ASH},"Ash AG,{TERMS}\nmore', "line 10: a quotation mark is not closed"),
        ('ASHH,"' + "long\n" * 20_000, "line 10: a row is longer than"),
        (f"ASHH,future,{ASH},Ash, AG,{TERMS}", "line 10: has 8 cells"),
    ],
    ids=["value", "quote", "endless", "wide"],
)
def test_the_line_of_a_fault(row, fault):
    assert refusal("products", PRODUCTS + row).startswith(fault)
