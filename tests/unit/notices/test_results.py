"""The result that a notice prints settles what its words leave open, and checks the rest."""

import pytest

from tests.unit.notices.samples import WEB, picked, read, warned

# (50 - 1 - 4) / (50 - 1) = 0.918367346..., and 100 / 0.91836735 = 108.88888...
DIVIDEND = """Ash AG pays a special dividend of EUR 4.00 beside its regular dividend of EUR 1.00.
Adjustment results:
Closing price Ash: 50,00 EUR
R-Factor: 0,91836735
Adjusted contract size ASH
Version 0: 100.0000 -> Version 1: 108.8889
LEPO Version 0: 100.0000 -> LEPO Version 1: 108.8908
Adjusted series:
4000 0 -> 3673 1   5000 0 -> 4592 1
Adjusted settlement prices
ASHF DEC26: 50.1000 --> 46.0102
No adjustment in A2SH, ASHW due to no open interest
"""


def web(measure, story):
    return read(WEB["en"].format(measure, story))


def test_a_result_that_fits_gives_the_products_and_no_doubt():
    reading = web("Special Dividend", DIVIDEND)

    assert (reading["products"], reading["unread"]) == (["ASH", "ASHF"], [])
    assert "A2SH, ASHW" in warned(reading)
    assert "R-factor" not in warned(reading)


@pytest.mark.parametrize(
    ("said", "changed", "words"),
    [
        (" beside its regular dividend of EUR 1.00", "", ["“0,91836735”", "give 0.92000000", "50,00 EUR"]),
        ("0,91836735", "0,91836753", ["“0,91836753”", "give 0.91836735"]),
        ("108.8889", "108.8898", ["contract size", "108.8898"]),
        ("3673", "3763", ["strike", "4000 0 -> 3763 1"]),
        ("46.0102", "46.1002", ["settlement price", "46.1002"]),
        ("Closing price Ash: 50,00 EUR", "", ["cannot be checked"]),
    ],
)
def test_a_figure_that_does_not_follow_from_the_terms_is_quoted(said, changed, words):
    warnings = warned(web("Special Dividend", DIVIDEND.replace(said, changed)))

    assert [word for word in words if word not in warnings] == []


def test_a_new_size_alone_is_held_against_the_standard_sizes():
    story = "Each share is divided into 3 shares. Adjustment result: New contract size ASH: {}"

    assert "contract size" not in warned(web("Stock Split", story.format("300.0000")))
    assert "“400.0000”" in warned(web("Stock Split", story.format("400.0000")))


@pytest.mark.parametrize(
    ("measure", "story", "terms"),
    [
        (
            "Stock Split",
            "The ratio is 4:1. Contract size ASH: 100 -> 400",
            {"shares_before": "1", "shares_after": "4"},
        ),
        (
            "Stock Split",
            "The ratio is 1:4. Adjusted series: 800 0 -> 200 1",
            {"shares_before": "1", "shares_after": "4"},
        ),
        ("Reverse Split", "It has the ratio 7:1.", {"shares_before": "7", "shares_after": "1"}),
        ("Reverse Split", "It has the ratio 1:7.", {"shares_before": "7", "shares_after": "1"}),
        (  # 3/4 * (1 - 6/10) + 6/10 = 0.9
            "Rights Issue",
            "The ratio is 1:3, and the subscription price is EUR 6. Closing price: EUR 10.00 R-Factor: "
            "0.90000000",
            {"held": "3", "offered": "1", "subscription_price": "6"},
        ),
        (  # (20 - 2.5 * 4/5) / 20 * 5/4 = 1.125
            "Capital Repayment and Consolidation",
            "Ash AG repays EUR 2.50 per share and consolidates 5:4. Closing price: 20.00 R-Factor: "
            "1.12500000",
            {"cash": "2.50", "shares_before": "5", "shares_after": "4", "cash_per": "new_share"},
        ),
        (  # 1 / (0.5 + 12/40) = 1.25
            "Takeover",
            "Holders get 0.5 Oak shares and EUR 12 in cash per share. Closing price Oak: EUR 40 R-Factor: "
            "1.25000000",
            {"shares_per_share": "0.5", "cash": "12", "acquirer_price": "40"},
        ),
    ],
    ids=range(7),
)
def test_what_settles_a_term(measure, story, terms):
    reading = web(measure, story)

    assert reading["terms"] == terms
    assert "R-factor" not in warned(reading)


@pytest.mark.parametrize(("printed", "is_doubted"), [("1.2500", False), ("0.8000", True)])
def test_cash_in_another_currency_than_the_close_takes_the_rate(printed, is_doubted):
    # (40 - 5 / 1.25) / 40 = 0.9
    story = f"It returns USD 5.00 per share. Closing price: CHF 40.00 FX rate: {printed} R-Factor: 0.90000000"
    reading = web("Return of Capital", story)

    assert (reading["currency"], reading["terms"]["cash_currency"]) == ("CHF", "USD")
    assert float(reading["terms"]["fx_rate"]) == 1.25
    assert ("exchange rate" in warned(reading)) is is_doubted


def test_pounds_become_pence_where_the_close_is_in_pence():
    expected = {"currency": "GBX", "terms": {"special_dividend": "12"}}
    reading = web("Special Dividend", "A special dividend of GBP 0.12 is paid. Closing price: GBp 240.00")

    assert picked(reading, expected) == expected
