"""Positions and prices that come after the result that should have rested on them.

Ash's future goes from 40.50 to 38.475 and from size 100 to 105.2632, so an ex-day price of 39.475 is worth
105.2632 a contract. Its call goes from size 100 to 105, which pays the long 3.20 × 0.25 = 0.80 a contract.
"""

from datetime import date
from decimal import Decimal as D  # noqa: N817

import pytest
from django.db import IntegrityError

from corpactions.calc.corrections import CorrectionKind, Difference
from corpactions.models import Adjustment, CashFlow, FeedEvent, Message, UploadPart
from corpactions.queries.verification import audit_faults
from corpactions.services import drafting, signing
from corpactions.services.corrections import proposing
from corpactions.services.corrections.late_files import propose_late_file
from products.errors import Refusal, TooLate
from products.models import Position
from products.services.audit import operation
from tests.corrections import (
    CALL,
    FUTURE,
    REASON,
    carried_price,
    carry_out,
    cash,
    decide,
    propose_file,
    upload,
)
from tests.desk import fresh, shared_fixture, terms_of
from tests.members import BackOffice

TRUE_POSITIONS = f"2026-03-17,ALPHA,P1,{FUTURE},500,0\n2026-03-17,BRAVO,P1,{FUTURE},0,500"


@shared_fixture
def applied(desk):
    action = desk.run(desk.announce())
    desk.at("2026-03-18 00:30")
    return action


def settle(desk, price, day="2026-03-18", at=None):
    desk.at(at or f"{day} 19:00").load("settlement_prices", f"{day},{FUTURE},{price}")


def test_true_positions_half_an_hour_after_midnight_get_the_margin(desk, applied):
    action = propose_file(desk, "positions", TRUE_POSITIONS)
    assert action.proposal.correction.preview.differences == (
        Difference("ALPHA", "ASHF", 498, -7, 0, 0, "EUR"),
        Difference("BRAVO", "ASHF", -5, 500, 0, 0, "EUR"),
    )
    assert not Position.objects.filter(long=500).exists()

    carry_out(desk, action)
    settle(desk, "39.475")

    assert (cash("ALPHA"), cash("BRAVO")) == (D("52631.60"), D("-52631.60"))
    assert terms_of("ASHF") == (None, 0, D("105.2632"))
    assert audit_faults() == []


def test_cash_that_was_booked_stays_and_members_get_rows_that_name_it(desk, applied):
    settle(desk, "39.475")
    action = propose_file(desk, "positions", TRUE_POSITIONS)
    assert [d.amount for d in action.proposal.correction.preview.differences] == [
        D("53157.92"),
        D("-53157.92"),
    ]

    carry_out(desk, action)

    alpha = BackOffice("ALPHA")
    first, second = alpha.all("cash-flows/", kind="variation_margin")
    assert [
        (r["amount"], r["net"], r["circular"], r["corrects_circular"], r["corrects"]) for r in (first, second)
    ] == [
        ("-526.32", -5, "001/26", None, None),
        ("53157.92", 500, "002/26", "001/26", first["id"]),
    ]
    old, new = alpha.all("adjustments/", product="ASHF")
    assert (new["long"], new["short"], new["corrects"], new["corrects_circular"]) == (
        500,
        0,
        old["id"],
        "001/26",
    )
    assert len(alpha.all("adjustments/", product="ASH")) == 1
    kinds = list(FeedEvent.objects.order_by("id").values_list("kind", flat=True))
    assert kinds[-3:] == ["correction_announced", "corrected", "margin_booked"]
    published = f"{Message.objects.latest('id').documents}{action.circulars.latest('id').documents}"
    assert "002/26" in published
    assert "ALPHA" not in published


def test_a_late_snapshot_names_options_by_their_old_strikes_and_closes_what_it_omits(desk, applied):
    rows = f"""
        2026-03-17,CHARLIE,P1,{CALL},30,0
        2026-03-17,BRAVO,P1,{CALL},0,30
        2026-03-17,ALPHA,P1,{FUTURE},2,7
        2026-03-17,BRAVO,P1,{FUTURE},5,0
    """

    carry_out(desk, propose_file(desk, "positions", rows, snapshot=True))

    assert [cash(member, "equalisation") for member in ("ALPHA", "BRAVO", "CHARLIE")] == [0, -24, 24]
    assert Position.objects.get(account__member__code="CHARLIE").series.strike == 38


def test_a_wrong_price_of_the_book_day_is_replaced(desk, applied):
    settle(desk, "39.475")
    prices = f"2026-03-17,{CALL},6.40\n2026-03-17,{FUTURE},41.50"

    carry_out(desk, propose_file(desk, "settlement_prices", prices))

    assert (carried_price("ASH"), cash("ALPHA", "equalisation")) == (D("6.08"), 16)
    assert cash("ALPHA") == D("-26.32")  # (39.475 − 41.50 × 0.95) × 105.2632 × −5
    assert audit_faults() == []


def test_prices_that_a_reversal_overtook_still_get_their_margin(desk, applied):
    drafting.propose_reversal(
        **desk.by(), action_id=applied.pk, reason=REASON, effective_date=date(2026, 3, 19)
    )
    desk.approve(applied)
    desk.at("2026-03-19 00:00").sweep()

    carry_out(desk, propose_file(desk, "settlement_prices", f"2026-03-18,{FUTURE},39.475"))

    assert (cash("ALPHA"), cash("BRAVO")) == (D("-526.32"), D("526.32"))
    assert carried_price() == D("41.5526")  # the reversal now starts from 39.475 / 0.95
    settle(desk, "41.5526", "2026-03-19")
    assert cash("ALPHA") == D("-526.32")


def test_a_correction_is_itself_corrected(desk, applied):
    settle(desk, "39.475")
    carry_out(desk, propose_file(desk, "positions", TRUE_POSITIONS))

    carry_out(desk, propose_file(desk, "positions", TRUE_POSITIONS.replace("500", "50")))

    assert cash("ALPHA") == D("5263.16")


def test_a_file_that_says_nothing_new_is_no_correction(desk, applied):
    with pytest.raises(Refusal, match="nothing to correct"):
        propose_file(desk, "settlement_prices", f"2026-03-17,{CALL},3.20")


def test_only_a_file_that_was_too_late_can_be_proposed(desk, applied):
    faulty = upload(desk, "positions", "2026-03-18,ALPHA,P1,NONE,2026-12-18,,,0,1,0")

    with pytest.raises(Refusal, match="only a file that was refused as too late"):
        propose_late_file(**desk.by(), upload_id=faulty.pk, reason=REASON)


def test_one_signature_corrects_nothing(desk, applied):
    desk.approve(propose_file(desk, "positions", TRUE_POSITIONS), signatures=1)

    desk.sweep()

    assert not Position.objects.filter(long=500).exists()


def test_the_database_refuses_a_correcting_run_without_its_circular(desk, applied):
    run = Adjustment.objects.get()
    fields = {
        name: getattr(run, name)
        for name in ("action", "determination", "circular", "effective_date", "applied_at")
    }

    fields |= {"corrects_circular": "001/26", "product_codes": [], "identity_changes": []}

    with pytest.raises(IntegrityError, match="signed correction"), operation(**desk.by(), reason="by hand"):
        Adjustment.objects.create(**fields, restates=run)


def test_officers_do_not_sign_a_preview_that_the_book_has_overtaken(desk, applied):
    action = desk.approve(propose_file(desk, "positions", TRUE_POSITIONS), signatures=1)
    settle(desk, "39.475")
    stale = action.proposal

    with pytest.raises(Refusal, match="supervision renews it"):
        signing.sign(**desk.by(desk.officers[1]), revision_id=stale.pk, digest=stale.digest)

    carry_out(desk, proposing.renew(**desk.by(), revision_id=stale.pk))
    assert cash("ALPHA") == D("52631.60")


def test_a_file_that_was_swapped_after_signing_blocks_until_it_is_called_off(desk, applied):
    action = desk.approve(propose_file(desk, "positions", TRUE_POSITIONS))
    part = UploadPart.objects.get()
    UploadPart.objects.update(data=bytes(part.data).replace(b"500", b"900"))

    desk.sweep()

    action = fresh(action)
    assert "is not the file that was proposed" in action.blocked_reason
    assert not action.suspended
    assert not carry_out(desk, decide(desk, action, CorrectionKind.NO_CHANGE)).blocked_reason
    carry_out(desk, propose_file(desk, "positions", TRUE_POSITIONS))
    assert Position.objects.filter(long=500).exists()


class TestTheExDayPrice:
    def test_one_person_corrects_it_by_a_fifth_until_the_next_close(self, desk, applied):
        settle(desk, "40")

        settle(desk, "48", at="2026-03-19 17:59")

        assert cash("BRAVO") == D("5013.16")  # (48 − 38.475) × 105.2632 × 5
        first, second = CashFlow.objects.filter(
            account__member__code="BRAVO", kind="variation_margin"
        ).order_by("id")
        assert second.corrects == first

    def test_small_steps_add_up(self, desk, applied):
        settle(desk, "40")
        settle(desk, "47")

        with pytest.raises(TooLate, match=r"booked on 40 for 2026-03-18, and 49 is more than 20%"):
            settle(desk, "49")

    @pytest.mark.parametrize("at", ["2026-03-19 18:00", "2026-09-15 10:00"])
    def test_later_it_needs_a_correction(self, desk, applied, at):
        settle(desk, "39.475")

        with pytest.raises(TooLate, match="only until the close of 2026-03-19"):
            settle(desk, "40.475", at=at)

        assert cash("BRAVO") == D("526.32")
        carry_out(desk, propose_file(desk, "settlement_prices", f"2026-03-18,{FUTURE},40.475"))
        assert cash("BRAVO") == D("1052.63")
        assert CashFlow.objects.latest("id").change.adjustment.circular.number == "002/26"

    def test_a_first_price_that_looks_impossible_books_nothing_until_the_right_one_comes(self, desk, applied):
        settle(desk, "3947.5")
        assert (cash("BRAVO"), fresh(applied).held_margins) == (0, ["ASHF"])

        settle(desk, "39.475")

        assert (cash("BRAVO"), fresh(applied).alarms) == (D("526.32"), [])

    def test_officers_can_accept_such_a_price(self, desk, applied):
        settle(desk, "3.475")

        action = carry_out(desk, decide(desk, applied, CorrectionKind.BOOK_MARGIN))

        assert (cash("BRAVO"), action.alarms) == (D("-18421.06"), [])  # −35 × 105.2632 × 5
