"""R = 0.9375 turns a size of 100 into 107: at a price of 2.35 the long pays 0.734375 a contract."""

from datetime import date
from decimal import Decimal

import pytest

from corpactions.calc.announcement import Announcement
from corpactions.calc.events import Text
from corpactions.calc.rulebooks import Rulebook
from corpactions.documents.phrases import adjustment as say
from corpactions.models import CashFlow, SeriesAdjustment
from corpactions.queries.plans import indicative_plan
from corpactions.queries.what_if import effect_on_member
from corpactions.services import drafting
from products.errors import Refusal
from products.models import Member
from tests.desk import RIGHTS, fresh, terms_of

D = Decimal
CALL = "ASH,2026-12-18,C,40,0"
TERMS = {"held": "4", "offered": "1", "subscription_price": "27.50"}


@pytest.fixture
def desk(desk):
    held = {"ALPHA": "1000,0", "BRAVO": "0,999", "DELTA": "0,1"}
    desk.load("positions", "\n".join(f"2026-03-10,{member},P1,{CALL},{n}" for member, n in held.items()))
    desk.load("settlement_prices", f"2026-03-17,{CALL},2.35")
    return desk


def announce_per_contract(desk):
    """With the sentence that circulars had while the payment was rounded per contract."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            say, "EQUALISATION", Text("It is rounded per contract to {places} places.", "Je Kontrakt.")
        )
        return desk.announce(terms=TERMS)


def paid(*, is_reversal=False):
    flows = CashFlow.objects.filter(kind="equalisation", change__adjustment__is_reversal=is_reversal)
    return [str(amount) for amount in flows.order_by("account").values_list("amount", flat=True)]


def foreseen(action):
    effects = effect_on_member(indicative_plan(action, D(40)), Member.objects.get(code="ALPHA").pk)
    return [str(row["equalisation"]) for row in effects if row["call_put"]]


def reverse(desk, action):
    desk.at("2026-03-18 19:00").load("settlement_prices", "2026-03-18,ASH,2026-12-18,C,37.50,1,2.20")
    proposal = {"action_id": action.pk, "reason": "Cancelled.", "effective_date": date(2026, 3, 19)}
    desk.approve(drafting.propose_reversal(**desk.by(), **proposal))
    desk.at("2026-03-19 00:00").sweep()
    return str(action.circulars.latest("id").documents["en"])


def test_a_position_is_rounded_once(desk):
    action = desk.announce(terms=TERMS)
    assert foreseen(action) == ["-734.38"]

    desk.run(action)

    change = SeriesAdjustment.objects.get(series__call_put="C")
    assert (change.equalisation, change.exact_equalisation) == (D("-0.73"), D("-0.734375"))
    assert paid() == ["-734.38", "733.64", "0.73"]
    assert "rounded once for each net position" in reverse(desk, action)
    assert paid(is_reversal=True) == ["733.33", "-732.60", "-0.73"]  # 2.20 × (107 − 100 / 0.9375)


def test_a_circular_that_says_per_contract_is_carried_out_and_reversed_as_it_says(desk):
    action = announce_per_contract(desk)
    assert foreseen(action) == ["-730.00"]

    desk.run(action)

    assert paid() == ["-730.00", "729.27", "0.73"]
    assert "rounded per contract" in reverse(desk, action)
    assert paid(is_reversal=True) == ["730.00", "-729.27", "-0.73"]


def test_an_amendment_announces_todays_rounding_whatever_its_reason_says(desk):
    action = announce_per_contract(desk)
    content = RIGHTS | {"terms": TERMS, "high_priority": True}
    amended = drafting.revise(
        **desk.by(), action_id=action.pk, content=content, reason="rounded per contract"
    )

    desk.run(desk.approve(amended))

    assert paid()[0] == "-734.38"


def test_the_value_check_stops_cash_that_is_rounded_the_wrong_way(desk, monkeypatch):
    monkeypatch.setattr(Rulebook, "equalisation_owed", lambda _, exact: round(exact, 2))

    action = desk.run(desk.announce(terms=TERMS))

    assert "the equalisation of a position differs" in action.blocked_reason
    assert paid() == []


def test_signed_terms_run_after_validation_has_been_tightened(desk, monkeypatch):
    def refuse(_):
        raise Refusal("is no longer allowed")

    action = desk.announce(terms=TERMS)
    monkeypatch.setattr(Announcement, "_check", refuse)
    monkeypatch.setattr(type(action.announcement.event), "check", refuse)

    assert desk.run(fresh(action)).status == "applied"
    assert terms_of("ASH", "C") == (D("37.50"), 1, 107)
    with pytest.raises(Refusal, match="no longer allowed"):
        desk.draft()
