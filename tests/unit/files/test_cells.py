"""Figures typed into a form, and cells on their way to a spreadsheet."""

import csv
from decimal import Decimal
from io import StringIO

import pytest

from products.errors import Refusal
from products.files.numbers import typed_decimal
from products.files.writing import csv_chunks, unescaped


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("4,50", "4.50"), ("5.854", "5.854"), ("1.234,5", "1234.5"), ("1'250", "1250"), ("0,250", "0.250")],
)
def test_a_typed_figure(typed, meant):
    assert str(typed_decimal(typed)) == meant


@pytest.mark.parametrize("typed", ["1,250", "1.250", "1e3", "NaN", "4,5,0", ""])
def test_a_typed_figure_that_is_unclear(typed):
    with pytest.raises(Refusal):
        typed_decimal(typed)


def exported(value):
    return list(csv.reader(StringIO("".join(csv_chunks(["cell"], [[value]])))))[1][0]


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1+1", "@SUM(A1)", " =1", "'=1"])
def test_text_never_becomes_a_formula_and_loads_again_as_it_was(text):
    assert (exported(text), unescaped(exported(text))) == (f"'{text}", text)


def test_nor_does_it_where_the_spreadsheet_splits_at_semicolons():
    assert exported("Ash;=1") == "Ash;'=1"


@pytest.mark.parametrize("number", [Decimal("-12.50"), "-12.50", -3, Decimal("0.00000001")])
def test_numbers_stay_numbers(number):
    assert exported(number) == f"{Decimal(number):f}"
