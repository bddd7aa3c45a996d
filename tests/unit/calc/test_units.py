from decimal import Decimal

import pytest

from corpactions.calc.events import read_event
from corpactions.calc.units import unit_doubts

POUNDS_AS_PENCE, PENCE_AS_POUNDS = "pounds labelled as pence", "pence taken for pounds"


def rights(price):
    return "rights_issue", {"held": "18", "offered": "11", "subscription_price": price}


def dollars(rate):
    return "capital_repayment", {"cash": "1.04", "cash_currency": "USD", "fx_rate": rate}


def doubts(event, currency, close):
    return [str(doubt) for doubt in unit_doubts(read_event(*event, currency), currency, Decimal(close))]


@pytest.mark.parametrize(
    ("event", "currency", "close", "words"),
    [
        (
            rights("2.00"),
            "GBX",
            "319.25",
            f"GBX 2.00 beside a share price of GBX 319.25 looks like a figure in {POUNDS_AS_PENCE}",
        ),
        (rights("200"), "GBP", "3.1925", PENCE_AS_POUNDS),
        (("special_dividend", {"special_dividend": "0.05"}), "GBX", "136.75", POUNDS_AS_PENCE),
        (
            ("mixed_offer", {"shares_per_share": "1", "cash": "0.5", "acquirer_price": "900"}),
            "GBX",
            "950",
            POUNDS_AS_PENCE,
        ),
        (dollars("1.27"), "GBX", "1674", "the exchange rate must be in USD per GBX"),
    ],
)
def test_a_figure_in_the_wrong_unit_is_doubted(event, currency, close, words):
    (doubt,) = doubts(event, currency, close)

    assert words in doubt


@pytest.mark.parametrize(
    ("event", "currency", "close"),
    [
        (rights("200"), "GBX", "319.25"),
        (rights("113.60"), "GBX", "67.5"),
        (rights("2.00"), "GBP", "3.1925"),
        (rights("2.00"), "EUR", "319.25"),
        (dollars("0.0127"), "GBX", "1674"),
    ],
)
def test_plausible_figures_pass(event, currency, close):
    assert doubts(event, currency, close) == []
