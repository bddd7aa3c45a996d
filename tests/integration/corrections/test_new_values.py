"""Corrections of a settlement. Each account ends with the cash that right inputs would have given."""

from datetime import date
from decimal import Decimal

import pytest

from corpactions.models import CashFlow
from corpactions.notices import read_notice
from corpactions.queries.fair_values import FairValues
from corpactions.queries.verification import audit_faults
from corpactions.services import fair_values
from corpactions.services.corrections import proposing
from products.errors import Refusal
from products.models import Position, Series, SettlementPrice
from tests.corrections import CALL, FUTURE, carry_out, cash, propose_file, propose_redo
from tests.desk import ASH, HEADERS, shared_fixture
from tests.takeover import confirm, enter, settle

PUT = "ASH,2026-12-18,P,36,0"


@shared_fixture
def action(desk):
    """ALPHA has had 6,250 for ten calls, and paid 2,600 for five short futures. The put has no value."""
    settled = settle(desk, {"C": "6.25", "": "45.70"})
    desk.at("2026-03-20 10:00")
    return settled


def propose(desk, action):
    return proposing.propose_new_values(**desk.by(), action_id=action.pk, reason="The offer was raised.")


def revalue(desk, action, share_price, values):
    fair_values.begin_revaluation(**desk.by(), action_id=action.pk, share_price=Decimal(share_price))
    enter(desk, action, values)
    confirm(desk, action)
    return propose(desk, action)


def test_a_raised_offer_pays_the_difference_once_it_is_signed(desk, action):
    booked = list(CashFlow.objects.order_by("id").values())

    action = revalue(desk, action, "45.59", {"C": "6.80", "": "46.30"})

    assert action.proposal.warnings == []
    differences = action.proposal.correction.preview.differences
    assert [(d.product, d.amount) for d in differences if d.member == "ALPHA"] == [
        ("ASH", 550),
        ("ASHF", -300),
    ]
    assert cash("ALPHA", "settlement") == 3650
    action = carry_out(desk, action)
    assert (cash("ALPHA", "settlement"), cash("BRAVO", "settlement")) == (3900, -3900)
    assert list(CashFlow.objects.order_by("id").values())[:4] == booked
    assert action.announcement.event.offer_price == Decimal("45.59")
    assert "['Offer price', 'EUR 45', 'EUR 45.59']" in str(action.circulars.latest("id").documents["en"])
    assert "'6.80'" in str(action.messages.get(kind="corrected").documents["en"])
    assert not FairValues(action).is_open
    assert audit_faults() == []


def test_a_delistings_correction_starts_from_the_confirmed_price_and_calls_none_indicative(desk):
    action = desk.announce(kind="delisting", terms={"reference_price": "45"}, successors=[])
    desk.at("2026-03-17 18:00").confirm(action, "44.80", "reference_price")
    enter(desk, action)
    confirm(desk, action)
    action = desk.run(action, close=None)
    desk.at("2026-03-20 10:00")

    action = carry_out(desk, revalue(desk, action, "45.59", {"C": "6.80", "": "46.30"}))

    first, correction = action.circulars.order_by("id")
    assert "EUR 45 (indicative)" in str(first.documents["en"])
    assert "['Reference price', 'EUR 44.8', 'EUR 45.59']" in str(correction.documents["en"])
    assert "indicative" not in str(correction.documents["en"])
    reading = read_notice(bytes(correction.pdf_en)).to_json()
    assert reading["terms"] == {"reference_price": "45.59"}
    # The reader reports every amount that is not a term, and so the former price.
    assert reading["warnings"] == ["Not understood: the amount “EUR 44.8”."]


def test_new_values_must_be_confirmed_and_complete(desk, action):
    fair_values.begin_revaluation(**desk.by(), action_id=action.pk, share_price=Decimal(46))
    enter(desk, action, {"C": "7"})
    with pytest.raises(Refusal, match="second person"):
        propose(desk, action)

    confirm(desk, action)

    with pytest.raises(Refusal, match="ASHF: no fair value"):
        propose(desk, action)


def test_late_positions_are_paid_at_the_values_in_force_and_closed(desk, action):
    late = f"2026-03-17,DELTA,P1,{PUT},3,0\n2026-03-17,BRAVO,P1,{PUT},0,3\n2026-03-17,ALPHA,P1,{CALL},8,0"
    late += f"\n2026-03-17,DELTA,P1,{CALL},2,0"
    with pytest.raises(Refusal, match="has no fair value"):
        propose_file(desk, "positions", late)
    carry_out(desk, revalue(desk, action, "45", {"P": "0.40"}))

    carry_out(desk, propose_file(desk, "positions", late))

    owed = {"ALPHA": 8 * 625 - 2600, "BRAVO": -6250 + 2600 - 3 * 40, "DELTA": 2 * 625 + 3 * 40}
    assert {member: cash(member, "settlement") for member in owed} == owed
    assert not Position.objects.on(date(2026, 3, 18)).open().exists()


def test_a_late_price_changes_what_a_future_is_paid(desk, action):
    carry_out(desk, propose_file(desk, "settlement_prices", f"2026-03-17,{FUTURE},45.50"))

    assert (cash("ALPHA", "settlement"), cash("ALPHA")) == (6250 - 5 * 100 * Decimal("0.20"), 0)
    assert not SettlementPrice.objects.exclude(adjusted_price=None).exists()


def test_a_redo_leaves_alone_the_dividends_that_were_paid_since(desk):
    series, header = "ASHD,2026-12-18,,,0", HEADERS["series"] + ",dividends_paid"
    desk.load("products", f"ASHD,dividend_future,{ASH},Ash AG,XETR,EUR,1000")
    desk.load("series", f"{series},0.56", header=header)
    desk.load("positions", f"2026-03-09,ALPHA,P1,{series},1,0\n2026-03-09,BRAVO,P1,{series},0,1")
    desk.load("settlement_prices", f"2026-03-17,{series},1.20")
    action = desk.run(desk.announce(products=["ASH", "ASHF", "ASHD"], successors=[]))
    desk.at("2026-03-18 09:00").load("series", f"{series},0.632", header=header, date="2026-03-18")

    carry_out(
        desk, propose_redo(desk, action, terms={"held": "4", "offered": "1", "subscription_price": "20"})
    )

    assert Series.objects.get(product__code="ASHD").dividends_paid == Decimal("0.604")  # 0.56 × 0.9 + 0.10


def test_officers_are_warned_of_a_new_price_far_from_the_one_that_was_booked(desk, action):
    action = revalue(desk, action, "0.46", {"C": "0", "": "0.47"})

    (warning,) = action.proposal.warnings
    assert "EUR 0.46 is more than 20% from EUR 45.00" in warning
