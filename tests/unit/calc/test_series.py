from datetime import date
from decimal import Decimal

import pytest

from corpactions.calc.rulebooks import FRACTIONAL, WHOLE_SHARES, rulebook_for
from corpactions.calc.series import Adjuster, Terms, ex_price, variation_margin
from products.errors import Refusal
from products.vocabulary import ProductType, Style


def terms(strike, version, size, price=None):
    return Terms(strike and Decimal(strike), version, Decimal(size), price and Decimal(price))


def adjuster(r_factor, rulebook=FRACTIONAL, type="option", currency="EUR", close=None):
    decimals = 0 if currency == "GBX" else 2
    return Adjuster(
        rulebook, ProductType(type), currency, decimals, Decimal(r_factor), close and Decimal(close)
    )


def test_whole_shares_begin_with_the_ex_date_of_14_november_2025():
    assert rulebook_for(date(2025, 11, 13)) is FRACTIONAL
    assert rulebook_for(date(2025, 11, 14)) is WHOLE_SHARES


@pytest.mark.parametrize("rulebook", [FRACTIONAL, WHOLE_SHARES])
@pytest.mark.parametrize(("type", "price"), [("future", "1.1111"), ("dividend_future", "1.111")])
def test_futures_keep_their_version_and_a_fractional_size(rulebook, type, price):
    change = adjuster("0.9", rulebook, type).adjust(terms(None, 0, "100", "1.2345"))

    assert change.new == terms(None, 0, "111.1111", price)
    assert change.equalisation is None


@pytest.mark.parametrize(
    ("currency", "style", "old", "new"),
    [
        ("EUR", "standard", "10.25", "5.13"),
        ("GBX", "standard", "105", "53"),
        ("EUR", "flexible", "10.2501", "5.1251"),
    ],
)
def test_a_strike_on_a_tie_rounds_up(currency, style, old, new):
    change = adjuster("0.5", currency=currency).adjust(terms(old, 1, "100"), Style(style))

    assert change.new == terms(new, 2, "200")


@pytest.mark.parametrize(
    ("r_factor", "currency", "price", "size", "payment"),
    [
        ("0.9", "EUR", "2.50", "111", "0.25"),
        ("0.9", "GBX", "250", "111", "0.25"),
        ("0.9", "EUR", "0", "111", "0.00"),
        ("8", "EUR", "2.50", "13", "-10.00"),  # 12.5 shares round up, and the long pays for the half
        ("0.98058252", "EUR", "0.01", "102", "0.00"),  # not -0.00
    ],
)
def test_what_rounding_to_whole_shares_takes_is_paid_in_cash(r_factor, currency, price, size, payment):
    change = adjuster(r_factor, WHOLE_SHARES, currency=currency).adjust(terms("40", 0, "100", price))

    assert (str(change.new.size), str(change.equalisation)) == (size, payment)


def test_a_lepo_keeps_its_strike_and_has_its_own_factor():
    change = adjuster("0.5", close="11").adjust(terms("1", 0, "100", "10"), Style.LEPO)

    assert change.new == terms("1", 1, "222.2222", "4.5")  # (5.5 − 1) / (11 − 1) = 0.45


@pytest.mark.parametrize(
    ("adjusting", "old", "style", "message"),
    [
        (adjuster("0.1"), terms("0.04", 0, "100"), "standard", "strike: the strike 0.04 rounds to zero"),
        (adjuster("250", WHOLE_SHARES), terms("1", 0, "100"), "standard", "size 100 rounds to zero"),
        (adjuster("3000000"), terms("1", 0, "100"), "standard", "size 100 rounds to zero"),
        (adjuster("0.5"), terms("0.01", 0, "100"), "lepo", "cum_price: is missing"),
        (adjuster("0.5", close="0.02"), terms("0.01", 0, "100"), "lepo", "not below the share price 0.01"),
    ],
)
def test_a_series_that_cannot_be_adjusted_is_refused(adjusting, old, style, message):
    with pytest.raises(Refusal, match=message):
        adjusting.adjust(old, Style(style))


def test_a_second_action_starts_from_what_the_first_leaves():
    series = terms("40", 0, "100")
    for _ in ("split", "bonus issue"):
        series = adjuster("0.5").adjust(series).new

    assert series == terms("10", 2, "400")
    assert ex_price(Decimal("40.05"), Decimal("0.33333333")) == Decimal("13.34999987")


def test_a_reversal_restores_the_terms_and_equalises_on_the_latest_price():
    change = adjuster("0.9", WHOLE_SHARES).reverse(
        terms("9.05", 1, "111", "4.50"), terms("10.05", 0, "100", "2")
    )

    assert change.new == terms("10.05", 2, "100", "5")
    assert change.equalisation == Decimal("-0.50")  # 111 × 4.50 has become 100 × 5.00


@pytest.mark.parametrize(
    ("net", "currency", "amount"), [(3, "EUR", "150.02"), (-3, "EUR", "-150.02"), (3, "GBX", "1.50")]
)
def test_variation_margin_is_rounded_per_position_with_ties_away_from_zero(net, currency, amount):
    prices = {"settlement": Decimal("10.5"), "adjusted": Decimal(10)}

    assert variation_margin(**prices, size=Decimal("100.01"), net=net, currency=currency) == Decimal(amount)
