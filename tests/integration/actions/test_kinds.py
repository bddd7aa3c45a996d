"""Every kind, from the draft to the book and back. The close is 40; the call is 40 on 100 shares."""

from datetime import date
from decimal import Decimal as D  # noqa: N817

import pytest

from corpactions.calc.events import KINDS
from corpactions.models import CashFlow, SeriesAdjustment, Status
from corpactions.queries.verification import audit_faults
from corpactions.services import drafting
from products.errors import Refusal
from products.models import Product, Series, Underlying
from tests.desk import ASH, HEADERS, OAK, fresh, terms_of

NEW, BASKET = "DE000NEW0003", "DE000BSK0005"


def ratio(before, after):
    return {"shares_before": str(before), "shares_after": str(after)}


SPIN_OFF = {"new_isin": BASKET, "distributed_isin": NEW, "distributed_name": "Twig AG"}
# kind: terms, further fields, confirmed values, then the call's strike and size and the future's size
CASES = {
    "rights_issue": (
        {"held": "4", "offered": "1", "subscription_price": "30"},
        {},
        {},
        "38",
        105,
        "105.2632",
    ),
    "bonus_issue": (ratio(10, 11), {}, {}, "36.36", 110, "110"),
    "split": (ratio(1, 3), {}, {}, "13.33", 300, "300"),
    "reverse_split": (ratio(8, 1), {}, {}, "320", 13, "12.5"),
    # (40 − 2 − 3.8) / 38 = 0.9
    "special_dividend": (
        {"special_dividend": "3.8", "ordinary_dividend": "2"},
        {},
        {},
        "36",
        111,
        "111.1111",
    ),
    # (40 − 10 / 1.25) / 40 × 5 / 4 = 1, at the confirmed rate
    "capital_repayment": (
        {"cash": "10", "cash_currency": "USD", "fx_rate": "1.2", **ratio(5, 4)},
        {},
        {"fx_rate": "1.25"},
        "40",
        100,
        "100",
    ),
    "merger": (ratio(2, 5), {"new_isin": NEW}, {}, "16", 250, "250"),
    # 1 / (0.5 + 15 / 50) = 1.25
    "mixed_offer": (
        {"shares_per_share": "0.5", "cash": "15", "acquirer_price": "48"},
        {"new_isin": NEW},
        {"acquirer_price": "50"},
        "50",
        80,
        "80",
    ),
    # (40 − 0.5 × 16) / 40 = 0.8
    "distribution": (
        {"shares_per_share": "0.5", "distributed_price": "15"},
        {},
        {"distributed_price": "16"},
        "32",
        125,
        "125",
    ),
    "spin_off_basket": ({"shares_per_share": "0.5"}, SPIN_OFF, {}, "40", 100, "100"),
    "isin_change": ({}, {"new_isin": NEW}, {}, "40", 100, "100"),
    "name_change": ({}, {"new_name": "Rowan AG"}, {}, "40", 100, "100"),
}


def test_every_kind_has_a_case_here_or_tests_of_its_own():
    tested_elsewhere = {"cash_offer", "delisting", "size_conversion", "code_change"}
    assert set(KINDS) - set(CASES) == tested_elsewhere, "add it to CASES"


def carry_out(desk, kind, **changes):
    terms, fields, confirmed, *_ = CASES[kind]
    action = desk.announce(**{"kind": kind, "terms": terms, "successors": [], **fields, **changes})
    for term, value in confirmed.items():
        desk.at("2026-03-17 18:00").confirm(action, value, term)
    return desk.run(action)


def book():
    contracts = Series.objects.filter(listed_date=None).order_by("id")
    return list(
        contracts.values_list(
            "strike", "contract_size", "product__underlying__isin", "product__underlying__name"
        )
    )


@pytest.mark.parametrize("kind", CASES)
def test_it_is_applied_and_can_be_reversed_exactly(desk, kind):
    strike, option_size, future_size = map(D, CASES[kind][3:])
    desk.load(
        "series",
        "ASH,2026-12-18,C,0.01,0,lepo\nASH,2026-12-18,P,37.1234,0,flexible",
        header=HEADERS["series"] + ",style",
    )
    before = book()

    action = carry_out(desk, kind)

    assert (action.status, action.blocked_reason) == (Status.APPLIED, "")
    assert terms_of("ASH", "C") == (strike, int(KINDS[kind].rescales), option_size)
    assert terms_of("ASHF") == (None, 0, future_size)

    drafting.propose_reversal(
        **desk.by(), action_id=action.pk, reason="Cancelled.", effective_date=date(2026, 3, 20)
    )
    desk.approve(action)
    desk.at("2026-03-20 00:00").sweep()

    assert (fresh(action).status, fresh(action).blocked_reason) == (Status.REVERSED, "")
    assert book() == before
    assert sum(CashFlow.objects.values_list("amount", flat=True)) == 0
    assert audit_faults() == []


def test_a_lepo_keeps_its_strike_and_a_flexible_option_four_places(desk):
    desk.load(
        "series",
        "ASH,2026-12-18,C,1,0,lepo\nASH,2026-12-18,P,37.1234,0,flexible",
        header=HEADERS["series"] + ",style",
    )

    carry_out(desk, "split")

    special = Series.objects.exclude(style="standard").order_by("id")
    # 100 × (40 − 1) / (13.3333332 − 1) = 316.2
    assert list(special.values_list("strike", "contract_size")) == [(1, 316), (D("12.3745"), 300)]


def test_a_split_of_futures_alone_needs_no_price(desk):
    action = desk.announce(kind="split", terms=ratio(1, 2), products=["ASHF"])

    assert desk.run(action, close=None).status == Status.APPLIED


def test_a_rate_must_be_confirmed_too(desk):
    action = desk.announce(kind="capital_repayment", terms=CASES["capital_repayment"][0])

    assert desk.run(action).blocked_reason == "the exchange rate of 2026-03-17 has not been entered"


def test_a_payout_at_the_price_is_blocked(desk):
    action = desk.announce(kind="special_dividend", terms={"special_dividend": "40"})

    assert "at or above the closing price" in desk.run(action).blocked_reason


def test_a_merger_moves_the_products_and_the_successor_to_the_acquirer(desk):
    desk.list_share("OAK", OAK, "Oak AG")
    successors = [{"replaces": "ASHF", "code": "ASHG", "contract_size": "50"}]

    carry_out(desk, "merger", new_isin=OAK, successors=successors, standard_sizes={"ASH": "50"})

    on_oak = Product.objects.filter(underlying__isin=OAK, code__startswith="ASH")
    assert dict(on_oak.values_list("code", "contract_size")) == {"ASH": 50, "ASHF": 100, "ASHG": 50}
    assert set(Series.objects.filter(product__code="ASH", version=0).values_list("contract_size")) == {(50,)}


def test_an_options_isin_follows_the_shares_and_a_futures_does_not(desk):
    rows = f"ASHO,option,{ASH},Ash AG,XETR,EUR,100,{ASH}\nASHX,future,{ASH},Ash AG,XETR,EUR,100,{ASH}"
    desk.load("products", rows, header=HEADERS["products"] + ",product_isin")

    carry_out(desk, "isin_change")

    assert Underlying.objects.get().isin == NEW
    assert dict(Product.objects.exclude(isin="").values_list("code", "isin")) == {"ASHO": NEW, "ASHX": ASH}


def test_a_basket_holds_the_share_and_the_one_spun_off(desk):
    carry_out(desk, "spin_off_basket")

    basket = Product.objects.get(code="ASH").underlying
    assert basket.isin == BASKET
    assert dict(basket.components.values_list("share__isin", "quantity")) == {ASH: 1, NEW: D("0.5")}


def test_colliding_strikes_both_live_on(desk):
    desk.load("series", "ASH,2026-12-18,C,0.05,0\nASH,2026-12-18,C,0.06,0")

    carry_out(desk, "split")

    assert Series.objects.filter(strike=D("0.02"), version=1).count() == 2


def test_two_actions_of_one_day_run_in_their_signed_order(desk):
    split = desk.announce(kind="split", terms=ratio(1, 2))
    bonus = desk.announce(kind="bonus_issue", terms=ratio(1, 2))
    desk.load("settlement_prices", "2026-03-18,ASHF,2026-12-18,,,0,10.25")

    desk.run(split)

    assert (bonus.revision.content["sequence"], fresh(bonus).determination.close) == (2, 20)
    assert bonus.determinations.count() == 1
    assert (terms_of("ASH", "C"), terms_of("ASHF")) == ((10, 2, 400), (None, 0, 400))
    assert SeriesAdjustment.objects.count() == 6
    listed = Series.objects.filter(product__code="ASH", version=0).values_list("strike", flat=True)
    assert (len(listed), min(listed), max(listed)) == (14, D("9.25"), D("10.75"))
    # (10.25 − 10.125) × 400 × 5, once
    assert sorted(CashFlow.objects.filter(kind="variation_margin").values_list("amount", flat=True)) == [
        -250,
        250,
    ]


def test_the_second_action_of_a_day_sees_the_price_that_the_first_leaves(desk):
    split = desk.announce(kind="split", terms=ratio(1, 2))
    dividend = desk.announce(kind="special_dividend", terms={"special_dividend": "2"})

    desk.run(split)

    assert fresh(dividend).determination.r_factor == D("0.9")  # (20 − 2) / 20


def test_a_place_in_the_days_order_is_given_once_and_a_merger_comes_last(desk):
    desk.announce(kind="merger", terms=ratio(1, 2), new_isin=NEW)

    with pytest.raises(Refusal, match="place 1 on 2026-03-18 is taken"):
        desk.draft(sequence=1)
    with pytest.raises(Refusal, match="it is the day's last"):
        desk.draft()
