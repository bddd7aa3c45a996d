"""Wordings that could pass for a plain event, and lose or bend a term without a word."""

from decimal import Decimal

import pytest

from corpactions.notices.replacing import replaced
from tests.desk import RIGHTS
from tests.unit.notices.samples import WEB, mt564, read, warned

SPLIT = "Each old share is divided into 3 new shares."
DIVIDEND = "Ash AG pays a special dividend of {}."


def web(title, story):
    return read(WEB["en"].format(title, story))


@pytest.mark.parametrize(
    ("written", "figure", "currency"),
    [
        ("80 euro cents", "0.80", "EUR"),
        ("80 Eurocent", "0.80", "EUR"),
        ("EUR 80 cents", "0.80", "EUR"),
        ("12.5 US cents", "0.125", "USD"),
        ("45 Rappen", "0.45", "CHF"),
        ("45 cents", "0.45", None),
    ],
)
def test_cents_are_hundredths(written, figure, currency):
    reading = web("Special Dividend", DIVIDEND.format(written))

    assert (Decimal(reading["terms"]["special_dividend"]), reading["currency"]) == (Decimal(figure), currency)


@pytest.mark.parametrize(
    "written",
    ["EUR 0.80 cents", "EUR 6.50 per ten shares", "USD 6.50 per ADR", "EUR 0.65 per share net of tax"],
)
def test_an_amount_that_may_not_be_one_shares_is_left_for_a_person(written):
    reading = web("Special Dividend", DIVIDEND.format(written))

    assert reading["terms"]["special_dividend"] is None
    assert "terms.special_dividend" in reading["unsettled"]


def test_a_comma_before_three_digits_may_be_a_decimal_one():
    assert "“EUR 1,125” is read as EUR 1125" in warned(web("Special Dividend", DIVIDEND.format("EUR 1,125")))


@pytest.mark.parametrize(
    "story",
    [
        "There is a final bonus dividend of EUR 0.40 beside a final ordinary dividend of EUR 1.10.",
        "Ash AG pays a dividend of EUR 1.50. Of it, EUR 0.40 is treated as special dividend and "
        "EUR 1.10 is treated as regular dividend.",
    ],
)
def test_the_parts_of_a_dividend_are_told_apart(story):
    reading = web("Special Dividend", story)

    assert reading["terms"] == {"special_dividend": "0.40", "ordinary_dividend": "1.10"}
    assert reading["unread"] == []


def test_an_ordinary_dividend_of_another_day_is_in_doubt():
    story = f"{DIVIDEND.format('EUR 2.00')} The ordinary dividend of EUR 1.00 goes ex a week later."

    assert "Check that “EUR 1.00” is a term" in warned(web("Special Dividend", story))


def test_a_dividend_in_another_companys_shares_is_a_distribution():
    story = "It is a special dividend in the form of Oak SE shares: 1 Oak SE share for every 8 shares held."
    reading = web("Special Dividend", story)

    assert (reading["kind"], reading["terms"]["shares_per_share"]) == ("distribution", "0.125")


@pytest.mark.parametrize(
    "sentence",
    [
        "The board has since thought better of it.",
        "On 9 March 2026, the board decided to give up the plan.",
        "A court has stopped the measure.",
        "Der Vorstand hat davon Abstand genommen.",
    ],
)
def test_a_sentence_that_gives_nothing_is_reported_whole(sentence):
    assert f"the sentence “{sentence}”" in warned(web("Stock Split", f"{SPLIT} {sentence}"))


@pytest.mark.parametrize(
    "story",
    [
        "The options (ASH) are adjusted, whereas the futures (ASHF) remain unchanged.",
        "The options (ASH) will be adjusted but the future (ASHF) will not.",
        "The options (ASH) are adjusted and the future (ASHF) is out of scope.",
        "Die Option (ASH) wird angepasst. Der Future (ASHF) bleibt unberührt.",
        "The options (ASH) are adjusted. No adjustment in ASHF due to no open interest.",
    ],
)
def test_a_product_that_is_not_adjusted_is_excluded(story):
    reading = web("Stock Split", f"{SPLIT} {story}")

    assert (reading["products"], reading["excluded_products"]) == (["ASH"], ["ASHF"])
    assert reading["sources"]["excluded_products"]["text"] == "ASHF"


def test_a_product_is_not_excluded_for_keeping_one_feature():
    reading = web("Stock Split", f"{SPLIT} The product ISIN of the future (ASHF) remains unchanged.")

    assert (reading["products"], reading.get("excluded_products")) == (["ASHF"], None)


def test_a_replacement_moves_a_product_to_the_other_side():
    earlier = RIGHTS | {"products": ["ASH", "ASHF"]}
    later = replaced(earlier, {"excluded_products": ["ASHF"]})

    assert (later["products"], later["excluded_products"]) == (["ASH"], ["ASHF"])
    assert replaced(later, {"products": ["ASH", "ASHF"]})["excluded_products"] == []


# 100 * (60 - 0.01) / (57 - 0.01) = 105.26408
@pytest.mark.parametrize("line", ["LEPO Version 0: 100.0000 -> LEPO Version 1: {}", "Lepo ASH: {}"])
@pytest.mark.parametrize(("size", "is_wrong"), [("105.2641", False), ("105.2632", True)])
def test_the_size_of_a_lepo_is_checked_by_its_own_factor(line, size, is_wrong):
    result = (
        f"Adjustment result:\nClosing price: EUR 60.00\nR-Factor: 0.95000000\nAdjusted contract size {line}"
    )
    reading = web("Special Dividend", f"{DIVIDEND.format('EUR 3.00')}\n{result.format(size)}")

    assert ("size of a LEPO" in warned(reading), reading["unread"]) == (is_wrong, [])


@pytest.mark.parametrize(
    ("title", "story"),
    [
        ("Stock Split", f"{SPLIT} The shares trade on a split-adjusted basis from 18 March 2026."),
        ("Stock Split", f"{SPLIT} Die Maßnahme wird am 18. März 2026 wirksam."),
        (
            "Takeover",
            "Oak SE offers EUR 20.00 per share. Settlement of the futures contracts will take place "
            "effective 18 March 2026.",
        ),
    ],
)
def test_further_words_for_the_ex_date(title, story):
    assert web(title, story)["ex_date"] == "2026-03-18"


def test_a_split_that_leaves_fewer_shares_is_in_doubt():
    assert "leaves fewer shares" in warned(read(mt564("SPLF", ":92D::NEWO//1,/3,")))


def test_the_day_of_settlement_is_no_sure_ex_date():
    story = "Oak SE bids EUR 20.00. Settlement of the contracts will take place effective 19 March 2026."
    halted = web("Takeover", f"{story} Trading is halted on 17 March 2026 after the close of the market.")

    assert "ex_date" not in halted["sources"]
    assert halted["last_cum_date"] == "2026-03-17"
    assert "read from the day of settlement" in warned(web("Takeover", story))


def test_a_close_in_pence_turns_pounds_into_pence():
    reading = web("Special Dividend", f"{DIVIDEND.format('GBP 0.25')}\nClosing price: GBp: 410.00")

    assert (reading["currency"], Decimal(reading["terms"]["special_dividend"])) == ("GBX", 25)


def test_a_close_of_hundreds_of_pounds_may_be_pence():
    assert "may be pence" in warned(
        web("Special Dividend", f"{DIVIDEND.format('USD 0.25')}\nClosing price: GBP 410.00")
    )


@pytest.mark.parametrize(
    ("more", "is_wrong"), [("Equalisation payments\nASH JUN26 50 C = 3", False), ("", True)]
)
def test_a_size_may_be_rounded_to_whole_shares_where_the_difference_is_paid(more, is_wrong):
    result = "Closing price: EUR 60.00\nAdjusted contract size ASH: 100.0000 -> 105.0000"
    reading = web("Special Dividend", f"{DIVIDEND.format('EUR 3.00')}\n{result}\n{more}")

    assert ("does not follow" in warned(reading), reading["unread"]) == (is_wrong, [])
