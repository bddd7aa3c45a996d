from datetime import date
from decimal import Decimal

import pytest
from django.db import IntegrityError, transaction

from corpactions.calc import plan
from corpactions.models import FairValueConfirmation, Status
from corpactions.queries.exports import EXPORTS
from corpactions.queries.verification import audit_faults
from corpactions.services import drafting, settling
from products.errors import Refusal
from products.models import Order, Position, Product, Series
from products.services.audit import operation
from tests.desk import OAK, RIGHTS, fresh
from tests.takeover import CASH, OFFER, OPEN, VALUES, confirm, enter, settle, settlement_cash, valued

CALL = "ASH,2026-12-18,C,40,0"


def amend(desk, action, **changes):
    content = RIGHTS | OFFER | changes
    return desk.approve(drafting.revise(**desk.by(), action_id=action.pk, content=content, reason="News."))


def held(day):
    return Position.objects.on(date.fromisoformat(day)).open().count()


def test_every_position_is_paid_and_closed_and_the_products_end(desk):
    action = settle(desk)

    assert (action.status, action.blocked_reason) == (Status.APPLIED, "")
    assert settlement_cash() == CASH
    assert (held("2026-03-17"), held("2026-03-18")) == (4, 0)
    assert set(Product.objects.values_list("status", "settled_date")) == {("discontinued", date(2026, 3, 18))}
    assert (Order.objects.get().status, Series.objects.count()) == ("deleted", 3)
    kinds = ["announced", "determined", "orders_deleted", "applied", "discontinued"]
    assert list(action.events.order_by("id").values_list("kind", flat=True)) == kinds
    result = action.messages.get(kind="determined").documents
    assert ["2026-12-18", "C", "40,00", "0", "100", "6,25"] in result["de"]["blocks"][3]["rows"]
    export = EXPORTS["settlements"]
    first = dict(zip(export.header, map(str, next(export.rows())), strict=True))
    assert [first[name] for name in ("strike", "fair_value", "amount")] == ["40.00", "6.25", "6250.00"]
    assert audit_faults() == []


def test_pence_are_paid_in_pounds_and_rounded_by_position(empty_desk):
    desk, call, future = empty_desk, "OAK,2026-12-18,C,800,1", "OAKF,2026-12-18,,,0"
    desk.load(
        "products", "\n".join(f"{p},{OAK},Oak plc,XLON,GBX,1000" for p in ("OAK,option", "OAKF,future"))
    )
    sized = "product,expiry,call_put,strike,version,contract_size"
    desk.load("series", f"{call},1165.0727\n{future},1165.0727", header=sized)
    rows = [
        f"2026-03-09,{side},{s},{n}" for s in (call, future) for side, n in (("A,P1", "7,0"), ("B,P1", "0,7"))
    ]
    desk.load("positions", "\n".join(rows))
    desk.load("settlement_prices", f"2026-03-17,{future},851.25")
    offer = {"isin": OAK, "currency": "GBP", "terms": {"offer_price": "8.50"}, "products": ["OAK", "OAKF"]}

    action = settle(desk, {"C": "61.37", "": "850.10"}, **offer)

    assert action.announcement.event.offer_price == 850
    # 61.37p × 1165.0727 × 7 = £5005.0358…, and −1.15p × 1165.0727 × 7 = −£93.7883…
    assert settlement_cash() == [
        ("A", "", "-93.79"),
        ("A", "C", "5005.04"),
        ("B", "", "93.79"),
        ("B", "C", "-5005.04"),
    ]


def test_a_conditional_offer_waits_until_an_amendment_fixes_its_dates(desk):
    action = desk.announce(**OFFER, **OPEN, conditional=True)
    with pytest.raises(Refusal, match="fixed the last trading day"):
        enter(desk, action)
    desk.at("2026-03-16 23:00").sweep()
    assert (fresh(action).status, fresh(action).blocked_at, action.ex_date) == (Status.ANNOUNCED, None, None)

    action = amend(desk, action)
    enter(desk, action)
    confirm(desk, action)

    assert desk.run(action, close=None).status == Status.APPLIED
    assert settlement_cash() == CASH


def test_an_offer_that_lapses_changes_nothing(desk):
    action = desk.announce(**OFFER, **OPEN, conditional=True)

    desk.approve(drafting.propose_withdrawal(**desk.by(), action_id=action.pk, reason="It has lapsed."))
    desk.at("2026-06-01 09:00").sweep()

    assert (fresh(action).status, held("2026-06-01"), settlement_cash()) == (Status.WITHDRAWN, 4, [])
    assert "will not be settled" in action.circulars.latest("id").documents["en"]["summary"]


def test_an_adjustment_during_the_offer_lists_no_series_and_voids_the_values(desk):
    later = {"last_cum_date": "2026-04-14", "ex_date": "2026-04-15"}
    offer = valued(desk, **later)

    assert desk.run(desk.announce(successors=[])).status == Status.APPLIED

    assert Series.objects.count() == 3
    assert "no fair value for 2026-12-18 C 38" in desk.run(offer, close=None).blocked_reason


def test_a_missing_value_blocks_but_only_in_a_series_that_is_held(desk):
    action = settle(desk, {"": VALUES[""]})
    assert action.blocked_reason == "ASH: no fair value for 2026-12-18 C 40 on 2026-03-17"

    enter(desk, action, {"C": VALUES["C"]})
    desk.sweep()
    assert "wait for a second person" in fresh(action).blocked_reason
    confirm(desk, action)
    desk.sweep()

    assert settlement_cash() == CASH


def test_a_raised_offer_needs_new_values(desk):
    action = amend(desk, valued(desk), terms={"offer_price": "46"})

    assert "entered for another share price" in desk.run(action, close=None).blocked_reason


def test_new_values_after_the_result_give_a_new_result(desk):
    action = valued(desk, VALUES | {"C": "6"})
    desk.at("2026-03-17 18:00").sweep()

    enter(desk, action)
    confirm(desk, action)
    desk.run(action, close=None)

    assert (action.determinations.count(), settlement_cash()) == (2, CASH)


def test_a_delisting_rests_on_the_reference_price_that_two_people_confirm(desk):
    action = valued(desk, kind="delisting", terms={"reference_price": "45"})
    desk.at("2026-03-17 18:00").sweep()
    assert "reference price of 2026-03-17 has not been entered" in fresh(action).blocked_reason
    desk.confirm(action, "44.80", "reference_price")
    desk.sweep()
    assert "another share price" in fresh(action).blocked_reason

    enter(desk, action)
    confirm(desk, action)

    assert desk.run(action, close=None).determination.terms == {"reference_price": "44.8"}
    assert settlement_cash() == CASH


def test_nobody_confirms_their_own_values_even_under_anothers_edit(desk):
    action, second = desk.announce(**OFFER), desk.officers[0]
    second.groups.set(desk.supervisor.groups.all())
    enter(desk, action)
    table = enter(desk, action, {"P": "0.45"}, user=second)

    for author in (desk.supervisor, second):
        with pytest.raises(Refusal, match="someone else"):
            confirm(desk, action, author)
        refused = pytest.raises(IntegrityError, match="nobody confirms")
        with refused, transaction.atomic(), operation(**desk.by(author), reason="forged"):
            FairValueConfirmation.objects.create(table=table, confirmed_by=author, confirmed_at=desk.now)
    confirm(desk, action, desk.officers[1])

    enter(desk, action, {"P": "0.50"}, user=second)
    confirm(desk, action, desk.supervisor)


def test_the_check_stops_wrong_cash(desk, monkeypatch):
    owed = plan.owed_per_contract
    monkeypatch.setattr(plan, "owed_per_contract", lambda *args, **_: owed(*args, is_option=True))

    assert "ASHF 2026-12-18: the cash of a position differs" in settle(desk).blocked_reason
    assert (settlement_cash(), held("2026-03-18")) == ([], 4)


def test_the_check_stops_positions_that_stay_open(desk, monkeypatch):
    monkeypatch.setattr(settling, "close_positions", lambda *args: None)

    assert "a position is still open" in settle(desk).blocked_reason
    assert set(Product.objects.values_list("status", flat=True)) == {"active"}


@pytest.mark.parametrize(("long", "status"), [(10, Status.APPLIED), (11, Status.DETERMINED)])
def test_a_late_settlement_closes_later_rows_unless_they_show_trading(desk, long, status):
    action = valued(desk)
    desk.at("2026-03-19 18:00").load("positions", f"2026-03-19,ALPHA,P1,{CALL},{long},0")

    desk.sweep()

    assert fresh(action).status == status
    assert held("2026-03-19") == (0 if status == Status.APPLIED else 4)


def test_what_is_settled_stays_settled(desk):
    action = settle(desk)

    with pytest.raises(Refusal, match="cannot be reopened"):
        drafting.propose_reversal(
            **desk.by(), action_id=action.pk, reason="No.", effective_date=date(2026, 3, 20)
        )
    with pytest.raises(Refusal, match="need a correction"):
        enter(desk, action, {"C": Decimal(7)})
    with pytest.raises(Refusal, match="ASH was settled on 2026-03-18"):
        desk.draft(last_cum_date="2026-04-14", ex_date="2026-04-15")


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        (OFFER | OPEN | {"conditional": True}, "settles ASH, ASHF already"),
        ({"last_cum_date": "2026-04-14", "ex_date": "2026-04-15"}, "ends ASH, ASHF on 2026-03-18"),
        (OFFER | {"conditional": True}, "must stay empty while the action is conditional"),
        (OPEN | {"conditional": True}, "does not belong to a rights issue"),
        (OFFER | {"wind_down": ["ASHF"]}, "does not belong to a takeover for cash"),
    ],
)
def test_terms_that_do_not_fit_an_announced_offer_are_refused(desk, changes, fault):
    desk.announce(**OFFER)

    with pytest.raises(Refusal, match=fault):
        desk.draft(**changes)


def test_a_late_settlement_does_not_announce_that_trading_resumes(desk):
    action = desk.run(desk.announce(**OFFER), close=None)
    assert action.suspended

    enter(desk, action)
    confirm(desk, action)
    desk.sweep()

    kinds = set(action.messages.values_list("kind", flat=True))
    assert "applied" in kinds
    assert "resumed" not in kinds
    assert not fresh(action).suspended
