"""A file as it is really saved gives what the clean one gives."""

import csv
from datetime import date
from decimal import Decimal

import pytest

from tests.desk import ASH
from tests.unit.files.tables import ROWS, as_csv, as_xlsx, marked, read, refusal, respelled, table

WRITTEN_OUT = {"C": "Call", "GBX": "GBp"}
CODES = ("ASH", "ASHF", "ALPHA", "P1", "XETR", "EUR", "C", ASH)
DATES = ("%d.%m.%Y", "%d.%m.%y", "%d/%m/%Y", "%m/%d/%Y", "%Y%m%d", "%d-%b-%y", "%B %d, %Y", "%F 00:00:00")
FORMS = {
    "clean": as_csv,
    "semicolons": lambda rows: as_csv(rows, ";"),
    "tabs in UTF-16": lambda rows: as_csv(rows, "\t", "utf-16"),
    "UTF-16 with no mark": lambda rows: as_csv(rows, "\t", "utf-16-le"),
    "a sep line": lambda rows: as_csv(rows, ";", above="sep=;\r\n"),
    "a byte-order mark": lambda rows: as_csv(rows, encoding="utf-8-sig"),
    "Windows-1252": lambda rows: as_csv(rows, ";", "cp1252"),
    "carriage returns": lambda rows: as_csv(rows, lineterminator="\r"),
    "all in quotes": lambda rows: as_csv(rows, quoting=csv.QUOTE_ALL),
    "columns reversed": lambda rows: as_csv(row[::-1] for row in rows),
    "headers in words": lambda rows: as_csv(
        [[f" {h.replace('_', ' ').title()}" for h in rows[0]], *rows[1:]]
    ),
    "a title": lambda rows: as_csv([["Export, 17 March"], [], *rows]),
    "empty rows": lambda rows: as_csv([rows[0], [], rows[1], [""] * len(rows[0]), rows[2], []]),
    "stray spaces": lambda rows: as_csv(
        respelled(rows, str | int | date, lambda cell: f" {cell}\u00a0"), ";"
    ),
    "lower case": lambda rows: as_csv(respelled(rows, str, lambda c: c.lower() if c in CODES else c)),
    "written out": lambda rows: as_csv(respelled(rows, str, lambda cell: WRITTEN_OUT.get(cell, cell))),
    "German numbers": lambda rows: as_csv(marked(rows, ".", ","), ";"),
    "Swiss numbers": lambda rows: as_csv(marked(rows, "’", "."), ";"),
    "British numbers": lambda rows: as_csv(marked(rows, ",", ".")),
    "xlsx": as_xlsx,
    "xlsx with a title and a cover": lambda rows: as_xlsx([["Read me"]], [["Export"], [], *rows]),
    **{f: lambda rows, f=f: as_csv(respelled(rows, date, lambda day: day.strftime(f))) for f in DATES},
}


@pytest.mark.parametrize("kind", ROWS)
@pytest.mark.parametrize("form", FORMS)
def test_every_kind_in_every_form(kind, form):
    assert read(kind, FORMS[form](table(kind))) == ROWS[kind]


def closes(*rows):
    return "date;isin;price;currency\n" + "".join(f"{day};{ASH};{price};EUR\n" for day, price in rows)


@pytest.mark.parametrize(
    ("cells", "option", "meaning"),
    [
        (("2026-04-03", "1,250"), {"decimal_mark": "comma"}, Decimal("1.25")),
        (("2026-04-03", "1,250"), {"decimal_mark": "point"}, Decimal(1250)),
        (("2026-04-03", "1.250"), {"decimal_mark": "comma"}, Decimal(1250)),
        (("03/04/2026", "7"), {"date_order": "dmy"}, date(2026, 4, 3)),
        (("03/04/2026", "7"), {"date_order": "mdy"}, date(2026, 3, 4)),
    ],
)
def test_what_is_ambiguous_is_refused_until_an_option_settles_it(cells, option, meaning):
    [(name, value)] = option.items()

    assert f"--{name.replace('_', '-')} {value}" in refusal("closing_prices", closes(cells))
    assert meaning in read("closing_prices", closes(cells), **option)[0]


def test_another_cell_of_the_column_settles_it():
    first = read("closing_prices", closes(("03/04/2026", "1,250"), ("13/04/2026", "0,5")))[0]

    assert first == (date(2026, 4, 3), ASH, Decimal("1.25"), "EUR")


@pytest.mark.parametrize(
    "rows", [[("13/04/2026", 1), ("04/14/2026", 1)], [(20260403, "1,5"), (20260404, "1.5")]]
)
def test_a_column_keeps_to_one_convention(rows):
    assert "is written another way than" in refusal("closing_prices", closes(*rows))


def test_the_case_of_sterling_is_never_folded():
    text = closes(("2026-04-03", "7"))

    assert [read("closing_prices", text.replace("EUR", c))[0][3] for c in ("GBp", "GBP")] == ["GBX", "GBP"]
    assert "currency" in refusal("closing_prices", text.replace("EUR", "gbp"))


def test_every_bad_row_is_named_with_its_line_and_column():
    rows = closes(("2026-02-30", 7), ("2026-04-03", 7), ("2026-04-03", "-1"), ("46000", "#N/A"))

    assert [fault.split(": ")[0] for fault in refusal("closing_prices", rows).splitlines()] == [
        "line 2, date",
        "line 4, price",
        "line 5, date",
        "line 5, price",
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        (f"date,isin,currency,price\n2026-04-03,{ASH},EUR,40,5", "a number or name with a comma needs"),
        (f'date,isin,price,currency\n2026-04-03,"{ASH},7,EUR\n', "quotation mark is not closed"),
        (f"date,isin,price\n2026-04-03,{ASH},7", "currency"),
        (closes(("2026-04-03", "1,2E+11")), "has an exponent"),
        (closes(("2026-04-02 23:00", 7)), "has a time of day"),
        ("one,two\n1,2", "closing_prices need the columns"),
        (as_csv(table("series")), "line 1: this is the header of series, not of closing_prices"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x05\x56\x81\x8d", "is not a CSV or xlsx file"),
    ],
)
def test_a_file_that_could_be_misread_is_refused(text, cause):
    assert cause in refusal("closing_prices", text)


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
def test_a_file_of_another_kind_is_named_though_it_shares_no_column(save):
    assert "this is the header of products, not of positions" in refusal("positions", save(table("products")))


def test_of_two_fitting_sheets_one_must_be_named():
    rows = table("series")
    book = as_xlsx(rows[:2], [rows[0], rows[2]])

    assert "--sheet" in refusal("series", book)
    assert read("series", book, sheet="sheet1") == ROWS["series"][1:]
