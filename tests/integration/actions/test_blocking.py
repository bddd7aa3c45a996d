"""An action that is due and lacks something adjusts nothing, says so, and goes on once that is mended."""

from decimal import Decimal

import pytest
from django.contrib.auth.models import User

from corpactions.calc.series import Adjuster
from corpactions.models import FeedEvent, Message, SeriesAdjustment, Status
from corpactions.services import applying, drafting, signing
from products.errors import Refusal
from products.models import Order
from products.services import bulk
from tests.desk import OAK, fresh, terms_of


def test_a_missing_price_blocks_then_suspends_then_lets_go(
    desk, mailoutbox, django_capture_on_commit_callbacks
):
    action = desk.announce()
    User.objects.filter(pk=desk.supervisor.pk).update(email="desk@exchange.example")

    with django_capture_on_commit_callbacks(execute=True):
        desk.at("2026-03-17 18:00").sweep()
        desk.sweep()
    assert fresh(action).blocked_reason == "the closing price of 2026-03-17 has not been entered"
    assert [mail.subject for mail in mailoutbox] == ["[exdate] Blocked: Ash AG: Rights issue, ex 2026-03-18"]
    assert Order.objects.get().status == "open"

    desk.at("2026-03-18 00:00").sweep()
    desk.sweep()
    assert (fresh(action).suspended, Order.objects.get().status) == (True, "deleted")
    assert terms_of("ASHF") == (None, 0, 100)

    desk.at("2026-03-18 07:30").confirm(action)
    desk.sweep()
    action = fresh(action)
    assert (action.status, action.blocked_reason, action.suspended) == ("applied", "", False)
    kinds = action.messages.order_by("id").values_list("kind", flat=True)
    assert list(kinds) == ["suspended", "determined", "applied", "resumed"]


def test_missing_settlement_prices_are_named(empty_desk):
    desk = empty_desk
    desk.list_share(priced=False)

    assert desk.run(desk.announce()).blocked_reason.splitlines() == [
        "ASH: no settlement price for 2026-12-18 C 40 on 2026-03-17",
        "ASHF: no settlement price for 2026-12-18 on 2026-03-17",
    ]


def test_option_rows_of_the_ex_date_wait_for_the_adjustment(desk):
    desk.run(desk.announce(), close=None)

    with pytest.raises(Refusal, match="2026-03-18"):
        desk.load("positions", "2026-03-18,ALPHA,P1,ASH,2026-12-18,C,40,0,1,0")


def test_a_missing_signature_suspends_without_showing_the_action(desk):
    action = desk.run(desk.approve(desk.draft(), signatures=1))

    assert action.blocked_reason == "the proposal to announce it has 1 of 2 signatures"
    assert set(FeedEvent.objects.values_list("action", "circular")) == {(None, None)}
    assert "Rights" not in str(Message.objects.get().documents)

    signing.sign(**desk.by(desk.officers[1]), revision_id=action.proposal_id, digest=action.proposal.digest)
    desk.sweep()
    assert fresh(action).status == Status.APPLIED


def test_submitting_an_old_action_does_not_stop_trading(desk):
    action = desk.at("2026-03-20 10:00").approve(desk.draft(), signatures=0)

    desk.sweep()

    assert (bool(fresh(action).blocked_reason), fresh(action).suspended) == (True, False)
    assert Order.objects.get().status == "open"


def test_an_action_that_nobody_signed_raises_the_alarm_and_suspends_nothing(desk):
    draft = desk.at("2026-03-17 23:55").draft(kind="name_change", terms={}, new_name="Elm AG", successors=[])
    action = desk.approve(draft, signatures=0)

    desk.at("2026-03-18 00:00").sweep()

    assert fresh(action).blocked_reason == "the proposal to announce it has 0 of 2 signatures"
    assert (fresh(action).suspended, Order.objects.get().status, Message.objects.count()) == (
        False,
        "open",
        0,
    )


def test_discarding_the_half_signed_action_lifts_the_suspension(desk):
    action = desk.run(desk.approve(desk.draft(), signatures=1))

    drafting.discard(**desk.by(), revision_id=action.proposal_id)
    desk.sweep()

    assert list(Message.objects.order_by("id").values_list("kind", flat=True)) == ["suspended", "resumed"]


def test_a_strike_that_rounds_to_zero_blocks(desk):
    desk.load("series", "ASH,2026-12-18,C,0.02,0")
    split = desk.announce(kind="split", terms={"shares_before": "1", "shares_after": "10"})

    assert desk.run(split).blocked_reason == "ASH 2026-12-18 C 0.02, strike: the strike 0.02 rounds to zero"


def test_terms_changed_by_direct_sql_are_not_carried_out(desk, announced):
    bulk.execute("SET LOCAL session_replication_role = replica")
    bulk.execute("""UPDATE corpactions_revision SET content = jsonb_set(content, '{terms,held}', '"5"')""")
    bulk.execute("SET LOCAL session_replication_role = origin")

    assert "not what two officers signed" in desk.run(announced).blocked_reason


def test_a_failure_rolls_all_back_and_holds_up_no_other_share(desk, monkeypatch):
    desk.list_share("OAK", OAK, "Oak AG")
    failing, other = desk.announce(), desk.announce(isin=OAK, products=["OAKF"], successors=[])
    finish_day = applying.finish_day
    monkeypatch.setattr(
        applying,
        "finish_day",
        lambda op, share, day: finish_day(op, share, day) if share == other.underlying_id else 1 / 0,
    )
    desk.at("2026-03-17 18:00").confirm(other)

    failing = desk.run(failing)

    assert (failing.status, fresh(other).status) == ("determined", "applied")
    assert "ZeroDivisionError" in failing.blocked_reason
    assert terms_of("ASHF") == (None, 0, 100)
    monkeypatch.undo()
    desk.sweep()
    assert (fresh(failing).status, terms_of("ASHF")[2]) == ("applied", Decimal("105.2632"))


def off_by(field, amount):
    def spoil(change):
        value = getattr(change.new, field)
        return (
            change
            if value is None
            else change._replace(new=change.new._replace(**{field: value + Decimal(amount)}))
        )

    return spoil


@pytest.mark.parametrize(
    ("spoil", "breach"),
    [
        (off_by("size", "0.0002"), "ASHF 2026-12-18: its value in shares differs"),
        (off_by("strike", "0.50"), "its exercise value differs"),
        (off_by("price", "0.0002"), "its value at the settlement price differs"),
        (lambda change: change._replace(equalisation=None), "its value at the settlement price differs"),
    ],
)
def test_the_value_check_stops_a_wrong_calculation(desk, monkeypatch, spoil, breach):
    adjust = Adjuster.adjust
    monkeypatch.setattr(Adjuster, "adjust", lambda *args: spoil(adjust(*args)))

    action = desk.run(desk.announce())

    assert breach in action.blocked_reason
    assert (terms_of("ASH", "C"), SeriesAdjustment.objects.count()) == ((40, 0, 100), 0)
