"""Open dates, foreign dividends, whole shares, dividends paid and new codes."""

from datetime import date
from decimal import Decimal

import pytest

from corpactions.calc.request import calculate
from corpactions.models import CashFlow, Status
from corpactions.services import drafting
from corpactions.validation.readiness import checklist
from products.errors import Refusal
from products.models import Product, Series
from tests.desk import HEADERS, RIGHTS, fresh, terms_of
from tests.takeover import OPEN

D = Decimal
LATER = {"last_cum_date": "2026-04-14", "ex_date": "2026-04-15", "successors": []}


def reverse(desk, action):
    proposal = {"action_id": action.pk, "reason": "Cancelled.", "effective_date": date(2026, 3, 20)}
    desk.approve(drafting.propose_reversal(**desk.by(), **proposal))
    desk.at("2026-03-20 00:00").sweep()
    assert (fresh(action).status, fresh(action).blocked_reason) == (Status.REVERSED, "")


def test_an_action_with_an_open_date_holds_nothing_up_and_runs_once_it_has_one(desk):
    action = desk.announce(**OPEN, dates_to_follow=True)
    desk.at("2026-03-16 19:00").load("settlement_prices", "2026-03-16,ASH,2026-12-18,C,40,0,3.10")
    desk.sweep()
    assert (fresh(action).status, fresh(action).blocked_at) == (Status.ANNOUNCED, None)
    with pytest.raises(Refusal, match="captured twice"):
        desk.draft()

    action = desk.approve(drafting.revise(**desk.by(), action_id=action.pk, content=RIGHTS, reason="Fixed."))

    assert desk.run(action).status == Status.APPLIED
    assert terms_of("ASH", "C") == (38, 1, 105)


def test_a_foreign_dividend_takes_the_confirmed_rate_for_both_amounts(desk):
    terms = {
        "special_dividend": "4.75",
        "ordinary_dividend": "2.50",
        "cash_currency": "USD",
        "fx_rate": "1.20",
    }
    action = desk.announce(kind="special_dividend", terms=terms)
    desk.at("2026-03-17 18:00").confirm(action, "1.25", "fx_rate")

    assert desk.run(action).determination.r_factor == D("0.9")  # (40 − 2 − 3.80) / (40 − 2)


def test_a_mixed_offer_that_is_mostly_cash_is_proposed_as_a_cash_offer(desk):
    terms = {"shares_per_share": "0.25", "cash": "30", "acquirer_price": "40"}

    warnings = desk.draft(kind="mixed_offer", terms=terms).proposal.warnings

    assert any("75.0% of this offer" in warning and "EUR 40.00" in warning for warning in warnings)


def test_a_conversion_rounds_fractional_options_and_nothing_else(desk):
    old, lepo = "ASH,2026-12-18,C,40.46,1", "ASH,2026-12-18,C,0.01,1"
    header = HEADERS["series"] + ",contract_size,style"
    desk.load("series", f"{old},108.7413,standard\n{lepo},107.25,lepo", header=header)
    desk.load("positions", f"2026-03-09,ALPHA,P1,{old},30,0\n2026-03-09,BRAVO,P1,{old},0,30")
    desk.load("settlement_prices", f"2026-03-17,{old},2.50")

    def book():
        return list(Series.objects.order_by("id").values_list("strike", "version", "contract_size"))

    before = book()
    action = desk.run(desk.announce(kind="size_conversion", terms={}, successors=[]), close=None)

    assert book() == [*before[:3], (D("40.46"), 1, 109), (D("0.01"), 1, 107)]
    assert [p["outcome"] for p in action.determination.products] == ["adjusted", "nothing_to_convert"]
    # 2.50 × (108.7413 − 109) × 30 = −19.4025
    assert list(CashFlow.objects.order_by("account").values_list("amount", flat=True)) == [
        D("-19.40"),
        D("19.40"),
    ]
    reverse(desk, action)
    assert book() == before


def test_a_conversions_checklist_asks_only_for_the_prices_of_fractional_series(desk):
    old = "ASH,2026-12-18,C,40.46,1"
    desk.load("series", f"{old},108.7413", header=HEADERS["series"] + ",contract_size")
    desk.load("positions", f"2026-03-09,ALPHA,P1,{old},30,0\n2026-03-09,BRAVO,P1,{old},0,30")
    action = desk.announce(kind="size_conversion", terms={}, **LATER)
    desk.at("2026-04-14 20:00")

    assert [check.lines for check in checklist(action, desk.now).lacking] == [
        ["ASH: no price of 2026-04-14 for 1 held series."]
    ]
    desk.load("settlement_prices", f"2026-04-14,{old},2.50")
    assert checklist(action, desk.now).lacking == []


def test_series_and_positions_carry_on_under_a_new_code(desk):
    action = desk.run(desk.announce(successors=[], new_codes={"ASH": "ROW"}))

    assert terms_of("ROW", "C") == (38, 1, 105)
    assert Series.objects.filter(product__code="ROW", version=0).count() == 14
    with pytest.raises(Refusal, match="ASH is now called ROW"):
        desk.draft(**LATER)
    reverse(desk, action)
    assert terms_of("ROW", "C") == (40, 2, 100)


def test_a_code_changes_without_open_interest_and_is_never_one_that_is_taken(desk):
    desk.load("products", f"ASHD,dividend_future,{RIGHTS['isin']},Ash AG,XETR,EUR,1000")
    change = {"kind": "code_change", "terms": {}, "successors": [], "products": ["ASHD"]}
    with pytest.raises(Refusal, match="ASHF is taken"):
        desk.draft(**change, new_codes={"ASHD": "ASHF"})
    action = desk.announce(**change, new_codes={"ASHD": "ROWD"})
    with pytest.raises(Refusal, match="gives ASHD a new code first"):
        desk.draft(**LATER, products=["ASH", "ASHF", "ASHD"])

    assert desk.run(action, close=None).status == Status.APPLIED
    assert Product.objects.get(type="dividend_future").code == "ROWD"


def test_a_what_if_multiplies_the_dividends_paid_by_r():
    series = {"type": "dividend_future", "contract_size": "1000", "dividends_paid": "0.56"}
    terms = {"shares_before": "0.37870492", "shares_after": "1"}

    result = calculate(
        {"kind": "merger", "ex_date": "2025-09-09", "currency": "EUR", "terms": terms, "series": [series]}
    )

    assert result["series"][0]["dividends_paid"] == "0.2120747552"
