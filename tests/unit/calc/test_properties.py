"""What must hold for every kind under both rulebooks. The yardstick is the shareholder's wealth, not R."""

import ast
import operator
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from corpactions.calc import wording
from corpactions.calc.events import KINDS, read_event
from corpactions.calc.request import calculate
from corpactions.calc.rulebooks import FRACTIONAL, WHOLE_SHARES
from corpactions.calc.series import Adjuster, Terms
from products.figures import as_decimal
from products.vocabulary import ProductType, Style

EX_DATES = {FRACTIONAL: "2025-11-13", WHOLE_SHARES: "2025-11-14"}
SERIES = [("option", style) for style in Style] + [("future", "standard"), ("dividend_future", "standard")]
OPERATORS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv}


def figures(low, high, places=2):
    return st.integers(int(low * 10**places), high * 10**places).map(lambda n: Decimal(n).scaleb(-places))


def half(places):
    return Fraction(5, 10 ** (places + 1))


def terms_of(optional=None, **required):
    return st.fixed_dictionaries(required, optional=optional)


CLOSE, PAYOUT, FEW, MANY = figures(100, 2000), figures(1, 15), figures(1, 4, 4), figures(5, 9, 0)
CONSOLIDATION = {
    "shares_before": MANY,
    "shares_after": FEW,
    "cash_per": st.sampled_from(["old_share", "new_share"]),
}
FOREIGN = {"cash_currency": st.just("USD"), "fx_rate": figures(0.5, 2, 4)}
TERMS = {
    "rights_issue": terms_of(
        {"dividend_disadvantage": PAYOUT}, held=MANY, offered=FEW, subscription_price=figures(1, 80)
    ),
    "bonus_issue": terms_of(shares_before=FEW, shares_after=MANY),
    "split": terms_of(shares_before=FEW, shares_after=MANY),
    "reverse_split": terms_of(shares_before=MANY, shares_after=FEW),
    "special_dividend": st.one_of(
        terms_of({"ordinary_dividend": PAYOUT}, special_dividend=PAYOUT, **more) for more in ({}, FOREIGN)
    ),
    "capital_repayment": st.one_of(
        terms_of(cash=PAYOUT, **more) for more in ({}, CONSOLIDATION, CONSOLIDATION | FOREIGN)
    ),
    "merger": terms_of(shares_before=FEW, shares_after=FEW),
    "mixed_offer": terms_of(shares_per_share=FEW, cash=PAYOUT, acquirer_price=figures(10, 500)),
    "distribution": terms_of({"cash": PAYOUT}, shares_per_share=FEW, distributed_price=PAYOUT),
    "spin_off_basket": terms_of(shares_per_share=FEW),
    "isin_change": terms_of(),
    "name_change": terms_of(),
}


def test_every_kind_that_has_a_ratio_is_drawn():
    assert {kind for kind, event in KINDS.items() if event.rescales} <= set(TERMS), (
        "add it to TERMS, and a case to share_prices"
    )


def share_prices(kind, terms, close):
    """A share's worth before and after, where its holder neither gains nor loses."""
    t = {name: Fraction(value) for name, value in terms.items() if isinstance(value, Decimal)}
    before, after = t.get("shares_before", 1), t.get("shares_after", 1)
    match kind:
        case "rights_issue":
            paid_in = t["offered"] * (t["subscription_price"] + t.get("dividend_disadvantage", 0))
            return close, (t["held"] * close + paid_in) / (t["held"] + t["offered"])
        case "special_dividend":
            close -= t.get("ordinary_dividend", 0) / t.get(
                "fx_rate", Fraction(1)
            )  # which the contracts have priced in
            return close, close - t["special_dividend"] / t.get("fx_rate", 1)
        case "capital_repayment":
            paid_on = after if terms.get("cash_per") == "new_share" else before
            return close, (before * close - paid_on * t["cash"] / t.get("fx_rate", 1)) / after
        case "mixed_offer":
            return t["shares_per_share"] * t["acquirer_price"] + t["cash"], t["acquirer_price"]
        case "distribution":
            return close, close - t["shares_per_share"] * t["distributed_price"] - t.get("cash", 0)
    return close, close * before / after


def evaluated(node):
    if isinstance(node, ast.BinOp):
        return OPERATORS[type(node.op)](evaluated(node.left), evaluated(node.right))
    return Fraction(str(node.value))


@st.composite
def series(draw):
    type_, style = draw(st.sampled_from(SERIES))
    strike = Decimal(1) if style == "lepo" else draw(figures(10, 3000, 0)) if type_ == "option" else None
    size, price = draw(figures(10, 5000, 4)), draw(figures(0, 500, 3))
    return (
        ProductType(type_),
        Style(style),
        Terms(strike, draw(st.integers(0, 3)) if strike else 0, size, price),
    )


@pytest.mark.parametrize("kind", TERMS)
@settings(max_examples=30)
@given(data=st.data(), close=CLOSE)
def test_r_is_the_ratio_of_the_share_prices_and_the_printed_formula_gives_it(kind, data, close):
    terms = data.draw(TERMS[kind])
    event = read_event(kind, terms, "EUR")
    before, after = share_prices(kind, terms, Fraction(close))

    printed = wording.formula(event, close).removeprefix("R = ").replace("×", "*").replace("−", "-")

    assert abs(Fraction(event.r_factor(close)) - after / before) <= half(8)
    assert evaluated(ast.parse(printed, mode="eval").body) == after / before


@pytest.mark.parametrize("rulebook", EX_DATES, ids=lambda rulebook: rulebook.name)
@pytest.mark.parametrize("kind", TERMS)
class TestEveryKind:
    @staticmethod
    @settings(max_examples=40)
    @given(data=st.data(), close=CLOSE, one=series(), currency=st.sampled_from(["EUR", "GBX"]))
    def test_value_is_conserved_within_rounding(kind, rulebook, data, close, one, currency):
        type_, style, old = one
        terms, units = data.draw(TERMS[kind]), 100 if currency == "GBX" else 1
        stated = {"type": type_, "style": style, "strike": old.strike, "contract_size": old.size}
        request = {"kind": kind, "terms": terms, "currency": currency, "cum_price": close}

        result = calculate(
            request | {"ex_date": EX_DATES[rulebook], "series": [stated | {"settlement_price": old.price}]}
        )

        new = {name: Fraction(value or 0) for name, value in result["series"][0].items()}
        size, price, strike = Fraction(old.size), Fraction(old.price), Fraction(old.strike or 0)
        new_size, r = new["contract_size"], Fraction(result["r_factor"])
        is_whole = type_ == "option" and rulebook is WHOLE_SHARES and KINDS[kind].rescales
        half_size = half(0 if is_whole else 4)
        assert not is_whole or new_size.denominator == 1

        # At its settlement price. Under whole shares, cash makes up for the size.
        slack = half(3 if type_ == "dividend_future" else 4) * new_size
        slack += half(2) * units if is_whole else half_size * (new["settlement_price"] + half(3))
        assert abs(new["settlement_price"] * new_size + new["equalisation"] * units - price * size) <= slack

        # In what the contract delivers and costs.
        if style == "lepo":
            worth = Fraction(close) * r - strike
            assert new["strike"] == strike
            slack = half_size * (worth + half(8)) + half(8) * new_size
            assert abs(worth * new_size - (Fraction(close) - strike) * size) <= slack
        else:
            assert abs(new_size * r - size) <= half_size * r
            half_strike = half(4 if style == "flexible" else 0 if currency == "GBX" else 2)
            slack = half_strike * new_size + half_size * strike * r
            assert abs(new["strike"] * new_size - strike * size) <= slack

    @staticmethod
    @settings(max_examples=30)
    @given(data=st.data(), close=CLOSE, one=series(), latest=figures(0, 500, 3))
    def test_reversal_restores_strike_and_size_exactly(kind, rulebook, data, close, one, latest):
        type_, style, old = one
        r_factor = read_event(kind, data.draw(TERMS[kind]), "EUR").r_factor(close)
        adjuster = Adjuster(rulebook, type_, "EUR", 2, r_factor, close)
        adjusted = adjuster.adjust(old, style).new._replace(price=latest)

        _, new, _, equalisation = adjuster.reverse(adjusted, old, style)

        assert (new.strike, new.size) == (old.strike, old.size)
        assert new.version == old.version + (2 if type_ == "option" else 0)
        slack = half(3 if type_ == "dividend_future" else 4) * Fraction(old.size)
        slack += half(4) * Fraction(latest) if equalisation is None else half(2)
        assert abs(new.price * new.size + (equalisation or 0) - latest * adjusted.size) <= slack


@given(st.fractions(-1000, 1000, max_denominator=10**12), st.integers(-(2**31), 2**31))
@example(Fraction(1, 600), 3)  # half a cent, from a fraction that has no end as a decimal
@example(Fraction(-1, 1400), 7)
@example(Fraction(1, 200 * 2**31) - Fraction(1, 10**30), 2**31)  # just short of half a cent
def test_the_decimal_that_the_ledger_is_given_rounds_as_the_fraction_does(owed, net):
    def half_up(value, places):
        return int(abs(value) * 10**places + Fraction(1, 2)) * (1 if value >= 0 else -1)

    given_to_sql = Fraction(as_decimal(owed))

    assert half_up(given_to_sql * net, 2) == half_up(owed * net, 2)
    assert half_up(given_to_sql, 16) == half_up(owed, 16)
