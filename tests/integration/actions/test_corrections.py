"""Amending, withdrawing and reversing, each by a circular that refers to the first."""

import json
from datetime import date
from decimal import Decimal as D  # noqa: N817

import pytest

from corpactions.models import CashFlow, FeedEvent, SeriesAdjustment, Status
from corpactions.services import drafting, signing
from products.errors import Refusal
from products.models import Product, Series, SettlementPrice
from tests.desk import RIGHTS, fresh, terms_of

DEARER = RIGHTS | {"terms": {"held": "4", "offered": "1", "subscription_price": "20"}}  # R = 0.9
LATER = {"last_cum_date": "2026-03-24", "ex_date": "2026-03-25"}


def amend(desk, action, content):
    return drafting.revise(**desk.by(), action_id=action.pk, content=content, reason="The company says so.")


def reverse(desk, action, day):
    reason = "The issue was called off."
    drafting.propose_reversal(
        **desk.by(), action_id=action.pk, reason=reason, effective_date=date.fromisoformat(day)
    )
    return desk.approve(action)


def test_an_amendment_takes_effect_with_its_second_signature(desk):
    action = amend(desk, desk.announce(), DEARER)
    assert action.announcement.event.subscription_price == 30

    action = desk.run(desk.approve(action))

    assert terms_of("ASH", "C") == (36, 1, 111)
    amendment = action.circulars.latest("id")
    assert (action.circular, amendment.number) == ("001/26", "002/26")
    assert "001/26" in json.dumps(amendment.documents["en"])
    assert Series.objects.get(product__code="ASHF").history.latest().history_circular == "002/26"


def test_an_amendment_that_is_pending_when_due_blocks_until_it_is_rejected(desk):
    action = desk.approve(amend(desk, desk.announce(), DEARER), signatures=1)

    assert desk.run(action).blocked_reason == "the proposal to amend it has 1 of 2 signatures"

    signing.reject(**desk.by(desk.officers[1]), revision_id=action.proposal_id, reason="No.")
    desk.sweep()
    assert terms_of("ASH", "C") == (38, 1, 105)


def test_moving_the_dates_after_the_result_puts_the_action_off(desk, announced):
    action = announced
    desk.at("2026-03-17 18:00").confirm(action)
    desk.sweep()

    desk.approve(amend(desk, action, RIGHTS | LATER))
    desk.at("2026-03-18 00:00").sweep()

    action = fresh(action)
    assert (action.status, action.ex_date, action.determination) == ("announced", date(2026, 3, 25), None)
    assert terms_of("ASHF") == (None, 0, 100)


def test_an_amendment_must_change_something_and_say_why(desk, announced):
    with pytest.raises(Refusal, match="nothing is amended"):
        amend(desk, announced, RIGHTS)
    with pytest.raises(Refusal, match="reason: is missing"):
        drafting.revise(**desk.by(), action_id=announced.pk, content=DEARER)


def test_a_withdrawn_action_never_runs(desk, announced):
    action = announced
    drafting.propose_withdrawal(**desk.by(), action_id=action.pk, reason="Called off.")

    action = desk.run(desk.approve(action), close=None)

    assert (action.status, terms_of("ASHF")) == (Status.WITHDRAWN, (None, 0, 100))
    assert list(FeedEvent.objects.order_by("id").values_list("kind", flat=True)) == ["announced", "withdrawn"]


def test_withdrawing_the_days_second_action_lets_the_first_list_its_series(desk, announced):
    second = desk.announce(kind="split", terms={"shares_before": "1", "shares_after": "2"})
    drafting.propose_withdrawal(**desk.by(), action_id=second.pk, reason="Called off.")
    desk.run(announced)
    assert not Series.objects.filter(product__code="ASH", version=0).exists()

    desk.approve(second)

    assert Series.objects.filter(product__code="ASH", version=0).count() == 14


def test_what_has_been_applied_can_be_neither_edited_nor_withdrawn(desk, applied):
    with pytest.raises(Refusal, match="can no longer be edited"):
        amend(desk, applied, DEARER)
    with pytest.raises(Refusal, match="too late to withdraw"):
        drafting.propose_withdrawal(**desk.by(), action_id=applied.pk, reason="Called off.")


def test_a_reversal_restores_terms_takes_r_out_of_the_latest_prices_and_pays_back(desk, applied):
    prices = "2026-03-19,ASH,2026-12-18,C,38,1,1.90\n2026-03-19,ASHF,2026-12-18,,,0,38.00"
    desk.at("2026-03-19 19:00").load("settlement_prices", prices)
    reverse(desk, applied, "2026-03-20")
    desk.sweep()
    assert fresh(applied).status == Status.APPLIED

    desk.at("2026-03-20 00:00").sweep()

    assert (terms_of("ASH", "C"), terms_of("ASHF")) == ((40, 2, 100), (None, 0, 100))
    assert sorted(
        SettlementPrice.objects.filter(date="2026-03-19").values_list("adjusted_price", flat=True)
    ) == [2, 40]
    # 1.90 × (105 − 100 / 0.95) = −0.50 a contract
    alpha = CashFlow.objects.filter(account__member__code="ALPHA").order_by("id")
    assert list(alpha.values_list("amount", flat=True)) == [D("8.00"), D("-5.00")]
    assert SeriesAdjustment.objects.count() == 6
    assert Series.objects.filter(product__code="ASH", version=0).count() == 14
    assert (applied.wind_downs.get().stage, Product.objects.get(code="ASHF").winds_down) == (
        "cancelled",
        False,
    )


def test_only_the_latest_adjustment_can_be_reversed(desk, applied):
    desk.load("settlement_prices", "2026-03-24,ASHF,2026-12-18,,,0,38")
    split = {"kind": "split", "terms": {"shares_before": "1", "shares_after": "2"}, "products": ["ASHF"]}
    second = desk.run(desk.announce(**split, **LATER), close=None)

    with pytest.raises(Refusal, match="circular 002/26 has adjusted ASHF since"):
        reverse(desk, applied, "2026-03-26")

    reverse(desk, second, "2026-03-26")
    desk.at("2026-03-26 00:00").sweep()
    reverse(desk, applied, "2026-03-27")
    desk.at("2026-03-27 00:00").sweep()
    assert terms_of("ASHF") == (None, 0, 100)


@pytest.mark.parametrize(
    ("day", "cause"), [("2026-03-18", "after the ex date"), ("2026-03-19", "has closed")]
)
def test_a_reversal_cannot_reach_into_the_past(desk, applied, day, cause):
    with pytest.raises(Refusal, match=cause):
        reverse(desk.at("2026-03-20 10:00"), applied, day)


def test_a_wrong_adjustment_is_reversed_and_the_right_one_applied_in_one_night(desk):
    wrong = desk.run(desk.announce(products=["ASHF"]))
    desk.at("2026-03-24 10:00").load("settlement_prices", "2026-03-24,ASHF,2026-12-18,,,0,38")
    reverse(desk, wrong, "2026-03-25")

    right = desk.run(desk.announce(**DEARER | LATER | {"products": ["ASHF"]}))

    assert (fresh(wrong).status, right.status) == ("reversed", "applied")
    assert terms_of("ASHF") == (None, 0, D("111.1111"))
    assert SettlementPrice.objects.get(date="2026-03-24").adjusted_price == 36
