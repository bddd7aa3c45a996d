from decimal import Decimal

import pytest

from corpactions.calc import wording
from corpactions.calc.events import read_event
from products.errors import Refusal

RIGHTS = {"held": "4", "offered": "1", "subscription_price": "4.50"}
FOREIGN = {"cash": "2.50", "cash_currency": "USD", "fx_rate": "1.25"}


def ratio(before, after):
    return {"shares_before": before, "shares_after": after}


def r_factor(kind, terms, close=None, currency="EUR"):
    return read_event(kind, terms, currency).r_factor(close and Decimal(close))


@pytest.mark.parametrize(
    ("kind", "terms", "close", "expected"),
    [
        ("rights_issue", RIGHTS, "9", "0.9"),
        ("rights_issue", RIGHTS | {"dividend_disadvantage": "0.50"}, "10", "0.9"),
        ("rights_issue", RIGHTS | {"dividend_disadvantage": "0"}, "9", "0.9"),
        ("split", ratio("1", "512"), None, "0.00195313"),  # 0.001953125 is a tie
        ("special_dividend", {"special_dividend": "2"}, "10", "0.8"),
        ("special_dividend", {"special_dividend": "2", "ordinary_dividend": "2"}, "10", "0.75"),
        ("capital_repayment", {"cash": "2", **ratio("2", "1")}, "10", "1.6"),
        ("capital_repayment", {"cash": "2", "cash_per": "new_share", **ratio("2", "1")}, "10", "1.8"),
        ("capital_repayment", FOREIGN, "10", "0.8"),
        ("distribution", {"shares_per_share": "0.5", "distributed_price": "4", "cash": "1"}, "10", "0.7"),
        ("mixed_offer", {"shares_per_share": "2", "cash": "5", "acquirer_price": "10"}, None, "0.4"),
    ],
)
def test_r_factor(kind, terms, close, expected):
    assert r_factor(kind, terms, close) == Decimal(expected)


@pytest.mark.parametrize(
    ("close", "more"), [("4.50", {}), ("4", {}), ("5", {"dividend_disadvantage": "0.5"})]
)
def test_rights_are_worthless_unless_the_close_is_above_their_cost(close, more):
    assert r_factor("rights_issue", RIGHTS | more, close) is None


@pytest.mark.parametrize(
    ("kind", "terms", "message"),
    [
        ("rights_issue", RIGHTS | {"held": "0"}, "held: must be above zero"),
        ("rights_issue", RIGHTS | {"offered": "-1"}, "offered: must be above zero"),
        ("rights_issue", RIGHTS | {"subscription_price": "-4.50"}, "subscription_price: must be above zero"),
        ("rights_issue", RIGHTS | {"subscription_price": "4,50"}, "'4,50' is not a decimal number"),
        ("rights_issue", RIGHTS | {"subscription_price": 4.5}, "'4.5' is not a decimal number"),
        ("rights_issue", RIGHTS | {"held": "NaN"}, "held: 'NaN' is not a decimal number"),
        ("rights_issue", RIGHTS | {"dividend_disadvantage": "-1"}, "must not be negative"),
        ("rights_issue", {"held": "4"}, "offered: is missing\nsubscription_price: is missing"),
        ("rights_issue", RIGHTS | {"cash": "1"}, "cash: is not a term of rights_issue"),
        ("name_change", ratio("1", "2"), "shares_before: is not a term of name_change"),
        ("split", ratio("2", "1"), "a share split leaves more shares than before"),
        ("bonus_issue", ratio("1", "1"), "a bonus issue leaves more shares than before"),
        ("reverse_split", ratio("1", "10"), "a reverse split leaves fewer shares than before"),
        ("split", ratio("1", "1000000000"), "R rounds to zero"),
        ("special_dividend", {"ordinary_dividend": "1"}, "an ordinary dividend alone is never adjusted"),
        ("ordinary_dividend", {}, "an ordinary dividend is never adjusted"),
        ("tender", {}, "kind: 'tender' is not one of rights_issue"),
        ("special_dividend", {"special_dividend": "10"}, "payout of 10 a share is at or above the closing"),
        ("special_dividend", {"special_dividend": "6", "ordinary_dividend": "5"}, "payout of 11 a share"),
        ("capital_repayment", FOREIGN | {"cash": "12.50"}, "cash: the payout of 10 a share"),
        ("distribution", {"shares_per_share": "2", "distributed_price": "4", "cash": "2"}, "payout of 10"),
        ("capital_repayment", {"cash": "1", "shares_before": "2"}, "shares_after: is missing"),
        ("capital_repayment", {"cash": "1", "cash_per": "new_share"}, "no new share without a consolidation"),
        ("capital_repayment", {"cash": "1", "cash_per": "share"}, "must be old_share or new_share"),
        ("capital_repayment", {"cash": "1", "cash_currency": "USD"}, "fx_rate: is missing: give USD per EUR"),
        ("capital_repayment", {"cash": "1", "fx_rate": "1.1"}, "needs a cash_currency other than EUR"),
    ],
)
def test_bad_terms_are_refused_with_the_cause(kind, terms, message):
    with pytest.raises(Refusal) as refusal:
        r_factor(kind, terms, "10")

    assert message in str(refusal.value)


def test_an_r_that_depends_on_the_close_needs_it():
    with pytest.raises(Refusal, match="cum_price: is missing"):
        r_factor("rights_issue", RIGHTS)


def test_cash_in_pounds_is_converted_for_a_share_in_pence():
    assert r_factor("capital_repayment", {"cash": "2", "cash_currency": "GBP"}, "1000", "GBX") == Decimal(
        "0.8"
    )


@pytest.mark.parametrize(
    ("kind", "terms"),
    [
        ("rights_issue", RIGHTS | {"dividend_disadvantage": "0.25"}),
        ("special_dividend", {"special_dividend": "2", "ordinary_dividend": "1"}),
        ("capital_repayment", {"cash": "2"}),
        ("capital_repayment", {"cash": "2", "cash_currency": "GBP"}),
        ("capital_repayment", {"cash": "200", "cash_currency": "GBX"}),
        ("capital_repayment", FOREIGN),
        ("distribution", {"shares_per_share": "0.5", "distributed_price": "4", "cash": "1"}),
        ("mixed_offer", {"shares_per_share": "2", "cash": "5", "acquirer_price": "10"}),
    ],
)
def test_r_is_the_same_in_pounds_and_in_pence(kind, terms):
    in_pounds = read_event(kind, terms, "GBP")

    in_pence = in_pounds.converted("GBP", "GBX")

    assert in_pence.r_factor(Decimal(1000)) == in_pounds.r_factor(Decimal(10))
    assert read_event(kind, in_pence.to_json(), "GBX") == in_pence
    assert in_pence.converted("GBX", "GBP") == in_pounds


def test_terms_keep_their_digits_as_typed():
    assert read_event("merger", ratio("1.00", "0.4347"), "EUR").to_json() == ratio("1.00", "0.4347")


def test_market_prices_and_rates_are_left_to_be_confirmed():
    assert [term.name for term in read_event("capital_repayment", FOREIGN, "EUR").to_confirm()] == ["fx_rate"]
    assert read_event("capital_repayment", {"cash": "1"}, "EUR").to_confirm() == []


def test_a_ratio_is_put_in_words_that_settle_its_direction():
    event = read_event("rights_issue", RIGHTS, "EUR")

    assert wording.sentence(event, "EUR") == (
        "For every 4 shares held, shareholders may buy 1 share at EUR 4.50 each."
    )
    assert (
        wording.formula(event, Decimal("6.80"), "de") == "R = 4 / (4 + 1) × (1 − 4,50 / 6,80) + 4,50 / 6,80"
    )
