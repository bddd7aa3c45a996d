"""Bad terms are refused with their cause, and leave nothing behind."""

import pytest

from corpactions.models import CorporateAction
from corpactions.services import drafting
from products.errors import Refusal
from tests.desk import OAK, RIGHTS


def successor(**changes):
    return {"successors": [RIGHTS["successors"][0] | changes]}


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"products": ["ASH", "ASHF", "NONE"]}, "products: the book has no product NONE"),
        ({"products": ["ASHF", "OAK"]}, "OAK is a product on Oak AG, not on Ash AG"),
        ({"isin": "GB0007547838"}, "isin: the book has no share"),
        ({"terms": {"held": "0", "offered": "1", "subscription_price": "30"}}, "held: must be above zero"),
        (
            {"terms": {"held": "4", "offered": "1", "subscription_price": "-3"}},
            "subscription_price: must be above",
        ),
        ({"ex_date": "2026-03-17"}, "not after the last cum day"),
        ({"currency": "CHF"}, "currency: the terms are in CHF"),
        (successor(replaces="ASH"), "is an option"),
        (successor(code="OAKF"), "taken by a product on Oak AG"),
        ({"new_isin": OAK}, "is the ISIN of Oak AG"),
    ],
)
def test_terms_that_do_not_fit(desk, changes, cause):
    desk.list_share("OAK", OAK, "Oak AG")

    with pytest.raises(Refusal, match=cause):
        desk.draft(**changes)

    assert not CorporateAction.objects.exists()


def test_the_same_event_twice_is_held_until_a_note_says_why(desk, announced):
    again = {"last_cum_date": "2026-03-19", "ex_date": "2026-03-20"}

    with pytest.raises(Refusal, match="looks like circular 001/26 captured twice"):
        desk.draft(**again)

    assert desk.announce(**again, review_note="A second tranche.").circular == "002/26"


def test_a_discarded_draft_makes_room(desk):
    drafting.discard(**desk.by(), revision_id=desk.draft().proposal_id)

    assert desk.announce().sequence == 1
    assert CorporateAction.objects.earliest("id").status == "discarded"


def test_calendars_warn_and_the_signed_dates_rule(desk):
    action = desk.draft(last_cum_date="2026-04-29", ex_date="2026-05-01", products=["ASHF"])

    assert action.proposal.warnings == [
        "The last cum day is 2026-04-29, but the trading day before the ex date is 2026-04-30.",
        "The ex date 2026-05-01 is not a trading day of XETR.",
        "The ex date 2026-05-01 is not a trading day of the exchange.",
        "ASH on the same share will not be adjusted.",
    ]


def test_an_action_cannot_slip_in_before_one_that_has_been_applied(desk, applied):
    with pytest.raises(Refusal, match="001/26 comes later"):
        desk.draft(last_cum_date="2026-03-02", ex_date="2026-03-03")


def test_only_supervision_drafts(desk):
    with pytest.raises(Refusal, match="lacks the role"):
        drafting.capture(**desk.by(desk.officers[0]), content=RIGHTS)
