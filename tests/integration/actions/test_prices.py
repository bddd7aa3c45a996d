from decimal import Decimal

import pytest
from django.db import IntegrityError

from corpactions.models import PriceConfirmation, Status
from corpactions.services import pricing
from products.errors import Refusal
from products.models import ClosingPrice
from products.services.audit import operation
from tests.desk import ASH, fresh, shared_fixture, terms_of

YEW = "GB000YEW0009"


@shared_fixture
def action(desk):
    action = desk.announce()
    desk.at("2026-03-17 18:00")
    return action


def enter(desk, action, value, **more):
    return pricing.enter_price(**desk.by(), action_id=action.pk, value=Decimal(value), **more)


def confirm(desk, action, value, user=None, **more):
    by = desk.by(user or desk.officers[0])
    return pricing.confirm_price(**by, action_id=action.pk, value=Decimal(value), **more)


def test_whoever_entered_a_price_cannot_confirm_it(desk, action):
    entry = enter(desk, action, "40")

    with pytest.raises(Refusal, match="someone else must confirm"):
        confirm(desk, action, "40", desk.supervisor)
    with pytest.raises(IntegrityError, match="second person"), operation(**desk.by(), reason="forged"):
        PriceConfirmation.objects.create(
            entry=entry, value=40, confirmed_by=desk.supervisor, confirmed_at=desk.now
        )


def test_a_different_value_is_refused_without_showing_the_first(desk, action):
    enter(desk, action, "40.17")

    with pytest.raises(Refusal, match="differs from what supervisor entered") as refusal:
        confirm(desk, action, "40.71")

    assert "40.17" not in str(refusal.value)
    assert ClosingPrice.objects.get().confirmed_by is None


def test_a_loaded_price_counts_only_once_it_is_typed_again(desk, action):
    desk.load("closing_prices", f"2026-03-17,{ASH},40.00,EUR")
    desk.sweep()
    assert (
        fresh(action).blocked_reason
        == "the closing price of 2026-03-17 waits for a second person to confirm it"
    )

    confirm(desk, action, "40")
    desk.sweep()

    assert (fresh(action).status, ClosingPrice.objects.get().confirmed_by) == ("determined", desk.officers[0])


@pytest.mark.parametrize("value", ["0", "-40", "40.000000001"])
def test_an_impossible_price_is_refused(desk, action, value):
    with pytest.raises(Refusal, match=r"^value: "):
        enter(desk, action, value)


def test_a_price_cannot_be_entered_before_its_day(desk):
    with pytest.raises(Refusal, match="cannot be known yet"):
        enter(desk, desk.announce(), "40")


def test_a_price_far_from_the_front_future_needs_a_reason(desk, action):
    enter(desk, action, "32")  # 20% below 40.50 is 32.40

    with pytest.raises(Refusal, match=r"more than 20% from the front future ASHF 2026-12-18.*EUR 40\.5"):
        confirm(desk, action, "32")
    assert confirm(desk, action, "32", reason="Profit warning in the auction.").value == 32


def test_a_price_that_later_prices_put_in_doubt_is_held_until_a_reason_is_given(empty_desk):
    desk = empty_desk
    desk.list_share(priced=False)
    action = desk.announce(products=["ASHF"])
    desk.at("2026-03-17 18:00").confirm(action, "400")
    desk.load("settlement_prices", "2026-03-17,ASHF,2026-12-18,,,0,40.50")
    desk.sweep()
    assert "must be confirmed again with a reason" in fresh(action).blocked_reason

    confirm(desk, action, "400", reason="The future is stale.")
    desk.sweep()

    assert fresh(action).status == Status.DETERMINED


@pytest.fixture
def in_pence(empty_desk):
    desk = empty_desk
    desk.load("products", f"YEWF,future,{YEW},Yew plc,XLON,GBX,1000")
    desk.load("series", "YEWF,2026-12-18,,,0")
    desk.load("positions", "2026-03-09,ALPHA,P1,YEWF,2026-12-18,,,0,3,0")
    return {"isin": YEW, "products": ["YEWF"], "successors": [], "currency": "GBX"}


def test_pounds_labelled_as_pence_are_refused_whatever_the_reason(empty_desk, in_pence):
    desk = empty_desk
    action = desk.announce(**in_pence, terms={"held": "4", "offered": "1", "subscription_price": "400"})
    desk.at("2026-03-17 18:00").load("settlement_prices", "2026-03-17,YEWF,2026-12-18,,,0,609.60")

    with pytest.raises(Refusal, match="pounds labelled as pence"):
        desk.confirm(action, "5.854", reason="As in the file.")


def test_pounds_are_converted_for_a_product_in_pence_and_the_margin_is_paid_in_pounds(empty_desk, in_pence):
    desk = empty_desk
    terms = {"held": "4", "offered": "1", "subscription_price": "3.00"}
    action = desk.announce(**in_pence | {"currency": "GBP"}, terms=terms)
    desk.load("settlement_prices", "2026-03-17,YEWF,2026-12-18,,,0,400\n2026-03-18,YEWF,2026-12-18,,,0,390")
    desk.at("2026-03-17 18:00").load("closing_prices", f"2026-03-17,{YEW},4.00,GBP")
    confirm(desk, action, "400")

    action = desk.run(action, close=None)

    assert action.revision.content["terms"]["subscription_price"] == "300"
    # (390 − 380) × 1052.6316 × 3 = 31578.948p
    flow = action.adjustments.get().series.get().cash_flows.get()
    assert (flow.amount, flow.currency) == (Decimal("315.79"), "GBP")


def test_terms_in_pounds_labelled_as_pence_are_held_once_a_price_is_known(empty_desk, in_pence):
    desk = empty_desk
    mislabelled = in_pence | {"terms": {"held": "4", "offered": "1", "subscription_price": "3.00"}}
    action = desk.announce(**mislabelled)
    desk.load("settlement_prices", "2026-03-17,YEWF,2026-12-18,,,0,400")

    assert "pounds labelled as pence" in desk.run(action, "400").blocked_reason
    with pytest.raises(Refusal, match=r"subscription_price: .* pounds labelled as pence"):
        desk.draft(**mislabelled, last_cum_date="2026-06-16", ex_date="2026-06-17")


def test_a_confirmed_price_is_replaced_under_four_eyes_and_the_result_published_again(desk, action):
    desk.confirm(action, "39")
    desk.sweep()
    with pytest.raises(Refusal, match="say why"):
        enter(desk, action, "40")

    enter(desk, action, "40", reason="The auction was corrected.")
    assert ClosingPrice.objects.get().price == 39
    confirm(desk, action, "40")
    desk.sweep()

    # 4/5 × (1 − 30/39) + 30/39 = 62/65
    results = action.determinations.order_by("id").values_list("r_factor", flat=True)
    assert list(results) == [Decimal("0.95384615"), Decimal("0.95")]
    desk.at("2026-03-18 00:00").sweep()
    assert terms_of("ASH", "C") == (38, 1, 105)
    with pytest.raises(Refusal, match="can no longer change"):
        enter(desk, action, "41", reason="Too late.")


def test_a_replacement_that_waits_holds_the_action_until_it_is_taken_back(desk, action):
    desk.confirm(action, "40")
    desk.sweep()
    enter(desk, action, "41", reason="Perhaps.")
    desk.at("2026-03-18 00:00").sweep()
    assert fresh(action).blocked_reason.startswith("a replacement of the closing price")

    enter(desk, action, "40")
    desk.sweep()

    assert fresh(action).status == Status.APPLIED
