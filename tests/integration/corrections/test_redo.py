"""Redoing an action, catching up a product, and lifting a halt or a suspension."""

from datetime import date
from decimal import Decimal as D  # noqa: N817

import pytest

from corpactions.calc.corrections import CorrectionKind, Preview
from corpactions.models import FeedEvent, Status
from corpactions.notices import read_notice
from corpactions.queries.verification import audit_faults
from corpactions.services import drafting
from corpactions.services.corrections import proposing
from products.errors import Refusal
from products.models import ClosingPrice, Product, Series
from tests.corrections import (
    CALL,
    FUTURE,
    REASON,
    carried_price,
    carry_out,
    cash,
    decide,
    propose_catch_up,
    propose_redo,
)
from tests.desk import OAK, RIGHTS, fresh, terms_of

CHEAP = {"held": "4", "offered": "1", "subscription_price": "20"}  # R = 0.9 at a close of 40
EMPTY = f"2026-03-17,ALPHA,P1,{FUTURE},0,0\n2026-03-17,BRAVO,P1,{FUTURE},0,0"
HELD = f"2026-03-17,ALPHA,P1,{FUTURE},2,7\n2026-03-17,BRAVO,P1,{FUTURE},5,0"
LATER = {"last_cum_date": "2026-03-24", "ex_date": "2026-03-25"}


def settle(desk, day, price):
    desk.at(f"{day} 19:00").load("settlement_prices", f"{day},{FUTURE},{price}")


def reverse(desk, action, day):
    drafting.propose_reversal(
        **desk.by(), action_id=action.pk, reason=REASON, effective_date=date.fromisoformat(day)
    )
    desk.approve(action)
    desk.at(f"{day} 00:00").sweep()
    return fresh(action)


def next_margins(action):
    rows = action.proposal.correction.preview.differences
    return {(row.member, row.product): row.next_margin for row in rows if row.next_margin}


def run_without_futures(desk):
    desk.load("positions", EMPTY)
    action = desk.run(desk.announce())
    desk.at("2026-03-18 00:30")
    return action


def test_a_redo_takes_r_from_the_old_close_and_applies_it_to_the_latest_price(desk):
    action = desk.run(desk.announce(terms=CHEAP))
    settle(desk, "2026-03-18", "38.475")
    listed = list(Series.objects.filter(product__code="ASH", version=0).order_by("id").values())

    action = propose_redo(desk, action, terms=RIGHTS["terms"])
    assert terms_of("ASHF") == (None, 0, D("111.1111"))
    assert ("ASHF", None, None, D("111.1111"), D("105.2632")) in action.proposal.correction.preview.new_terms
    # (38.475 − 40.6125) × 105.2632 × −5, which takes back the (38.475 − 36.45) × 111.1111 × −5 of the ex day.
    assert next_margins(action) == {("ALPHA", "ASHF"): D("1125.00"), ("BRAVO", "ASHF"): D("-1125.00")}
    action = carry_out(desk, action)

    assert (action.determination.r_factor, carried_price()) == (D("0.95"), D("40.6125"))
    assert (terms_of("ASHF"), terms_of("ASH", "C")) == ((None, 0, D("105.2632")), (38, 3, 105))
    assert action.announcement.event.subscription_price == 30
    assert list(Series.objects.filter(pk__in=[row["id"] for row in listed]).order_by("id").values()) == listed
    settle(desk, "2026-03-19", "38.475")
    assert (cash("ALPHA"), cash("ALPHA", "equalisation")) == (0, 8)  # as if it had been right at once
    assert audit_faults() == []


def test_a_preview_that_was_stored_without_the_next_margin_can_still_be_signed():
    def preview(*figures):
        row = ["ALPHA", "ASHF", 0, 0, 5, *figures]
        return Preview.from_stored({"differences": [row], "new_terms": [], "circulars": [], "r_factor": None})

    trial = preview("0", "EUR", "-211.61")

    assert preview("0", "EUR").agrees_with(trial)
    assert not preview("1", "EUR").agrees_with(trial)
    assert not preview("0", "EUR", "0").agrees_with(trial)


def test_a_redo_waits_for_the_start_of_its_day(desk):
    action = desk.run(desk.announce(terms=CHEAP))

    desk.approve(propose_redo(desk.at("2026-03-18 19:00"), action, terms=RIGHTS["terms"]))
    desk.sweep()
    settle(desk, "2026-03-18", "38.475")  # the evening's files still load

    assert terms_of("ASHF")[2] == D("111.1111")
    desk.at("2026-03-19 00:00").sweep()
    assert carried_price() == D("40.6125")


def test_a_reversed_action_is_redone_and_can_be_reversed_again(desk):
    action = desk.run(desk.announce(terms=CHEAP))
    settle(desk, "2026-03-18", "38.475")
    action = reverse(desk, action, "2026-03-19")

    with pytest.raises(Refusal, match="Put it right"):
        desk.draft(ex_date="2026-03-19", review_note="Again.")
    action = carry_out(desk, propose_redo(desk, action, terms=RIGHTS["terms"]))

    assert (action.status, carried_price()) == (Status.APPLIED, D("40.6125"))
    assert reverse(desk, action, "2026-03-20").status == Status.REVERSED
    assert (terms_of("ASHF"), terms_of("ASH", "C")) == ((None, 0, 100), (40, 4, 100))


def test_a_mistyped_close_that_made_the_rights_worthless_is_redone(desk):
    action = desk.run(desk.announce(terms=RIGHTS["terms"] | {"subscription_price": "35"}), close="34.05")
    assert action.status == Status.NOT_ADJUSTED

    action = carry_out(desk, propose_redo(desk, action, close="43.05"))

    # R = 0.8 + 0.2 × 35 / 43.05 = 0.96260163, and 100 / R = 103.8851
    assert (action.status, action.determination.r_factor) == (Status.APPLIED, D("0.96260163"))
    assert terms_of("ASHF") == (None, 0, D("103.8851"))
    assert ClosingPrice.objects.get().confirmed_price == D("43.05")
    assert Product.objects.get(code="ASHG").predecessor.code == "ASHF"
    assert Series.objects.filter(product__code="ASH", version=0).count() == 14


def test_a_redo_can_find_that_nothing_was_to_be_adjusted(desk):
    action = carry_out(desk, propose_redo(desk, desk.run(desk.announce()), close="29"))

    assert (action.status, terms_of("ASHF"), carried_price()) == (
        Status.NOT_ADJUSTED,
        (None, 0, 100),
        D("40.5"),
    )
    assert cash("ALPHA", "equalisation") == 0
    assert not Product.objects.get(code="ASHF").winds_down


def test_a_split_that_went_the_wrong_way_round_becomes_a_reverse_split(desk):
    action = desk.run(desk.announce(kind="split", terms={"shares_before": "1", "shares_after": "2"}))

    carry_out(
        desk,
        propose_redo(desk, action, kind="reverse_split", terms={"shares_before": "2", "shares_after": "1"}),
    )

    assert (fresh(action).kind, terms_of("ASH", "C"), carried_price()) == ("reverse_split", (80, 3, 50), 81)


def test_later_actions_are_applied_again_in_their_order(desk):
    first = desk.run(desk.announce(terms=CHEAP, successors=[]))
    settle(desk, "2026-03-24", "38")
    bonus = {"kind": "bonus_issue", "terms": {"shares_before": "10", "shares_after": "11"}, "successors": []}
    second = desk.run(desk.announce(**bonus, **LATER, products=["ASHF"]), close=None)

    first = propose_redo(desk, first, terms=RIGHTS["terms"])
    assert set(first.proposal.correction.preview.circulars) == {"001/26", "002/26"}
    carry_out(desk, first)

    assert terms_of("ASHF")[2] == D("115.7895")  # 105.2632 / 0.90909091
    assert FeedEvent.objects.filter(kind="corrected", action=second).exists()
    reverse(desk, second, "2026-03-26")
    assert terms_of("ASHF")[2] == D("105.2632")


def test_a_new_close_reaches_every_action_of_that_night(desk):
    dividend = desk.announce(kind="special_dividend", terms={"special_dividend": "4"}, successors=[])
    rights = desk.announce(successors=[])
    desk.run(dividend, close="44")

    carry_out(desk, propose_redo(desk, fresh(rights), close="40"))

    # 36 / 40, and then 0.8 + 0.2 × 30 / 36
    assert [fresh(a).determination.r_factor for a in (dividend, rights)] == [D("0.9"), D("0.96666667")]
    assert terms_of("ASHF")[2] == D("114.9425")


def test_a_merger_is_redone_with_its_move_to_the_acquirer(desk):
    desk.list_share("OAK", OAK, "Oak AG")
    merger = {"kind": "merger", "new_isin": OAK, "new_name": "Oak AG", "successors": []}
    action = desk.run(desk.announce(**merger, terms={"shares_before": "1", "shares_after": "2"}))

    carry_out(desk, propose_redo(desk, action, terms={"shares_before": "1", "shares_after": "4"}))

    assert (terms_of("ASHF")[2], Product.objects.get(code="ASHF").underlying.isin) == (400, OAK)
    assert terms_of("OAKF")[2] == 100


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"ex_date": "2026-03-19"}, "ex_date: cannot be corrected"),
        ({"products": ["ASH", "ASHF", "NONE"]}, "NONE is not a product on Ash AG"),
        ({"terms": {"held": "4"}}, "offered: is missing"),
    ],
)
def test_a_redo_refuses_what_it_cannot_carry_out(desk, applied, changes, cause):
    with pytest.raises(Refusal, match=cause):
        propose_redo(desk, applied, **changes)
    assert fresh(applied).revisions.count() == 1


def test_a_redo_cannot_reach_into_the_past(desk, applied):
    settle(desk, "2026-03-18", "38.475")

    with pytest.raises(Refusal, match="2026-03-19 or later"):
        proposing.propose_redo(
            **desk.by(), action_id=applied.pk, reason=REASON, effective_date=date(2026, 3, 18)
        )


def test_the_circular_of_a_correction_reads_back(desk):
    action = carry_out(desk, propose_redo(desk, desk.run(desk.announce(terms=CHEAP)), terms=RIGHTS["terms"]))
    circular = action.circulars.latest("id")

    for pdf in (circular.pdf_en, circular.pdf_de):
        read = read_notice(bytes(pdf)).to_json()
        assert (read["function"], read["amends"], read["terms"]) == ("correct", "001/26", RIGHTS["terms"])


class TestCatchingUp:
    def test_late_open_interest_raises_an_alarm(self, desk, mailoutbox, django_capture_on_commit_callbacks):
        action = run_without_futures(desk)
        desk.supervisor.email = "supervision@exchange.example"
        desk.supervisor.save()

        with django_capture_on_commit_callbacks(execute=True):
            report = desk.load("positions", HELD)

        assert fresh(action).missed_products == ["ASHF"]
        assert any("ASHF had open interest on 2026-03-17" in note for note in report.notes)
        assert "Alarm" in mailoutbox[-1].subject
        desk.load("positions", EMPTY)
        assert fresh(action).alarms == []

    def test_positions_opened_after_the_ex_date_raise_none(self, desk):
        action = run_without_futures(desk)

        desk.at("2026-03-18 19:00").load("positions", HELD.replace("03-17", "03-18"))

        assert fresh(action).alarms == []
        with pytest.raises(Refusal, match="no open interest in ASHF on 2026-03-17"):
            propose_catch_up(desk, action, "ASHF")

    def test_the_product_gets_the_actions_r_and_the_others_are_left_alone(self, desk):
        action = run_without_futures(desk)
        desk.load("positions", HELD)

        with pytest.raises(Refusal, match="Put it right"):  # it would start from 38, and give 104.3956
            desk.draft(products=["ASHF"], review_note="For the future.")
        action = carry_out(desk, propose_catch_up(desk, action, "ASHF"))

        assert (terms_of("ASHF"), terms_of("ASH", "C")) == ((None, 0, D("105.2632")), (38, 1, 105))
        assert (action.alarms, [p["outcome"] for p in action.determination.products]) == (
            [],
            ["adjusted"] * 2,
        )
        settle(desk, "2026-03-18", "39.475")
        assert cash("BRAVO") == D("526.32")
        reverse(desk, action, "2026-03-19")
        assert (terms_of("ASHF"), terms_of("ASH", "C")) == ((None, 0, 100), (40, 2, 100))
        assert audit_faults() == []

    def test_a_day_later_the_margin_makes_up_for_the_day_at_the_old_size(self, desk):
        action = run_without_futures(desk)
        desk.load("positions", HELD)
        settle(desk, "2026-03-18", "39.475")  # the clearing house books BRAVO (39.475 − 40.50) × 100 × 5

        carry_out(desk, propose_catch_up(desk, action, "ASHF"))
        settle(desk, "2026-03-19", "39.475")

        assert abs(cash("BRAVO") - D("512.50") - D("526.32")) <= D("0.05")

    def test_an_option_that_was_never_named_gets_its_new_series(self, desk):
        action = desk.run(desk.announce(products=["ASHF"]))

        action = carry_out(desk, propose_catch_up(desk, action, "ASH"))

        assert (terms_of("ASH", "C"), cash("ALPHA", "equalisation")) == ((38, 1, 105), 8)
        assert Series.objects.filter(product__code="ASH", version=0).count() == 14
        assert action.announcement.products == ("ASHF", "ASH")

    def test_officers_can_close_the_alarm_instead(self, desk):
        action = run_without_futures(desk)
        desk.load("positions", HELD)

        action = carry_out(desk, decide(desk, action, CorrectionKind.NO_CHANGE))

        assert (action.alarms, terms_of("ASHF")[2]) == ([], 100)


class TestLifting:
    def halted(self, desk):
        action = desk.run(desk.announce(successors=[], wind_down=["ASHF"]))
        desk.at("2026-03-18 19:00").load("positions", EMPTY.replace("03-17", "03-18"))
        desk.sweep()
        assert Product.objects.get(code="ASHF").status == "halted"
        return action

    def test_a_contract_that_a_wrong_file_emptied_trades_again_and_still_winds_down(self, desk):
        action = self.halted(desk)
        desk.at("2026-03-19 00:00").sweep()
        desk.load("positions", HELD.replace("03-17", "03-18"))
        assert Product.objects.get(code="ASHF").status == "discontinued"

        carry_out(desk, decide(desk, action, CorrectionKind.LIFT_HALT))

        assert (Product.objects.get(code="ASHF").status, action.wind_downs.get().stage) == (
            "active",
            "running",
        )
        assert FeedEvent.objects.latest("id").kind == "resumed"

    def test_an_empty_contract_is_not_halted_again(self, desk):
        action = carry_out(desk, decide(desk, self.halted(desk), CorrectionKind.LIFT_HALT))
        desk.sweep()

        assert (Product.objects.get(code="ASHF").status, action.wind_downs.get().stage) == (
            "active",
            "cancelled",
        )

    def test_a_suspension_is_lifted_and_the_action_made_up_for_on_later_prices(self, desk):
        action = desk.run(desk.announce(), close=None)
        assert action.suspended

        action = carry_out(desk, decide(desk, action, CorrectionKind.LIFT_SUSPENSION))
        desk.sweep()

        action = fresh(action)
        assert (action.suspended, action.blocked_at, action.missed_products) == (False, None, ["ASH", "ASHF"])
        assert FeedEvent.objects.latest("id").kind == "resumed"
        desk.at("2026-03-18 19:00").load(
            "settlement_prices", f"2026-03-18,{CALL},2.00\n2026-03-18,{FUTURE},38"
        )
        with pytest.raises(Refusal, match="close: is missing"):
            propose_redo(desk, action)
        action = propose_redo(desk, action, close="40")
        assert action.proposal.warnings == []
        assert next_margins(action)["BRAVO", "ASHF"] == 1000  # (38 − 36.10) × 105.2632 × 5
        action = carry_out(desk, action)
        assert (action.alarms, terms_of("ASH", "C"), carried_price()) == ([], (38, 1, 105), D("36.1"))

    def test_there_must_be_something_to_lift(self, desk, applied):
        with pytest.raises(Refusal, match="no cause to lift the suspension"):
            decide(desk, applied, CorrectionKind.LIFT_SUSPENSION)
