"""The numbered circular: read by its labels and sense, and held against itself."""

import pytest

from products.errors import Refusal
from tests.unit.notices.samples import CIRCULAR, CIRCULAR_DE, STATED, as_pdf, picked, read, warned

SAVED = {
    "utf-8": lambda text: text.encode(),
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "paragraphs": lambda text: text.replace(":\n", ":\n\n").encode(),
    "one line": lambda text: text.replace("\n", " ").encode(),
    "hard spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "pdf": as_pdf,
}


@pytest.mark.parametrize("form", SAVED)
@pytest.mark.parametrize("text", [CIRCULAR, CIRCULAR_DE], ids=["en", "de"])
def test_a_circular_reads_the_same_however_it_was_saved(text, form):
    assert picked(read(SAVED[form](text)), STATED) == STATED


@pytest.mark.parametrize(
    ("said", "changed", "words"),
    [
        ("(ASH/ASHF)", "(AHS/ASHF)", ["products", "AHS", "ASH"]),
        ("will be March 18", "will be March 19", ["ex date", "2026-03-18", "2026-03-19"]),
        ("at EUR 1,030.50", "at EUR 1,003.50", ["subscription price", "1003.50", "1030.50"]),
        ("at EUR 1,030.50", "at CHF 1,030.50", ["currency", "CHF", "EUR"]),
        ("(1030.50 /", "(103.05 /", ["subscription price", "103.05", "formula"]),
        ("21 / 23", "21 / 24", ["ratio", "21:2", "21:3", "formula"]),
        ("up two new", "up three new", ["ratio", "21:3", "summary"]),
        ("Ratio: 21:2", "Ratio: 2:21", ["ratio", "2:21"]),
        ("Ratio: 21:2", "Ratio: 12:2", ["ratio", "12:2"]),
        ("price on March 17", "price on March 16", ["last cum day", "2026-03-16"]),
        ("company Ash & Alder", "company Ash & Adler", ["company", "Adler"]),
    ],
)
def test_parts_that_disagree_are_quoted_and_the_body_counts(said, changed, words):
    reading = read(CIRCULAR.replace(said, changed))

    assert [word for word in words if word not in warned(reading)] == []
    assert picked(reading, STATED) == STATED | {"warnings": reading["warnings"]}


def test_a_body_that_the_rest_outvotes_is_left_for_a_person():
    reading = read(CIRCULAR.replace("Price:\nEUR 1,030.50", "Price:\nEUR 1,300.50"))

    assert reading["terms"]["subscription_price"] is None
    assert "1300.50" in warned(reading)


@pytest.mark.parametrize(
    ("said", "changed", "field", "words"),
    [
        ("DE000ASH0001", "DE000ASH0002", "isin", "check digit"),
        ("DE000ASH0001", "DE000ASH001", "isin", "ISIN"),
        ("March 18, 2026", "to be announced", "ex_date", "ex date"),
        ("March 18, 2026", "03/04/2026", "ex_date", "day or the month"),
        ("March 18, 2026", "February 30, 2026", "ex_date", "ex date"),
    ],
)
def test_what_is_missing_or_unreadable_is_null_with_a_warning(said, changed, field, words):
    reading = read(CIRCULAR.replace(said, changed))

    assert reading[field] is None
    assert words in warned(reading)


def test_pounds_labelled_as_pence_are_pointed_out():
    text = CIRCULAR.replace("EUR 1,030.50", "2.00 pence").replace("1030.50", "200.00")

    assert "pounds and pence" in warned(read(text))


def test_a_contract_with_no_successor_winds_down():
    start, end = CIRCULAR.index("A new contract"), CIRCULAR.index("When the")
    reading = read(
        CIRCULAR[:start] + "Because of a takeover, no new futures contract is listed.\n" + CIRCULAR[end:]
    )

    assert (reading["successors"], reading["wind_down"]) == ([], ["ASHF"])


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"Dear all, the rights issue of the canteen's voucher is postponed.", "not a notice"),
        (b"date,isin,price\n2026-03-17,DE000ASH0001,40\n", "not a notice"),
        (bytes(range(256)), "not a notice"),
        (b"%PDF-1.7 and then nothing", "damaged"),
        (as_pdf(""), "scan"),
        ((CIRCULAR + CIRCULAR.replace("042/26", "043/26")).encode(), "more than one"),
        (b"circular 001/26\nDate: March 10, 2026\nTrading calendar: Holidays in May\n", "Holidays"),
        (b"x" * 200_000, "too long"),
        (b"x" * 10_000_001, "too large"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_notice_is_refused_with_the_cause(data, cause):
    with pytest.raises(Refusal, match=cause):
        read(data)


@pytest.mark.parametrize("name", ["Компания".encode("cp1251"), "Société".encode() + b" Zo\xeb"])
def test_a_name_in_another_code_page_is_refused_and_not_garbled(name):
    with pytest.raises(Refusal, match="Windows-1252"):
        read(CIRCULAR.encode("cp1252").replace(b"Ash", name))


def test_a_ruled_line_is_still_windows_1252():
    assert read(f"{CIRCULAR}\n{'—' * 20}".encode("cp1252"))["isin"] == STATED["isin"]
