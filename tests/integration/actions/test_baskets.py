"""An action on a share changes its quantity in the baskets that hold it."""

from datetime import date
from decimal import Decimal

import pytest

from corpactions.services import drafting
from products.errors import Refusal
from products.models import BasketComponent
from tests.desk import ASH, OAK, fresh, terms_of

BASKET, YEW = "DE0007164600", "DE0007236101"
SPIN_OFF = {
    "kind": "spin_off_basket",
    "terms": {"shares_per_share": "0.5"},
    "new_isin": BASKET,
    "distributed_isin": OAK,
    "distributed_name": "Oak AG",
    "successors": [],
}
OAK_SPLIT = {
    "company": "Oak AG",
    "isin": OAK,
    "kind": "split",
    "terms": {"shares_before": "1", "shares_after": "2"},
    "last_cum_date": "2026-03-24",
    "ex_date": "2026-03-25",
    "products": ["OAK", "OAKF"],
    "successors": [],
}


@pytest.fixture
def two_shares(desk):
    desk.list_share("OAK", OAK, "Oak AG", day="2026-03-24")
    return desk


@pytest.fixture
def basket(two_shares):
    """Ash's products are on one Ash and half an Oak."""
    two_shares.run(two_shares.announce(**SPIN_OFF), close=None)
    return two_shares


def contents():
    held = BasketComponent.objects.filter(basket__isin=BASKET, quantity__gt=0)
    return dict(held.values_list("share__isin", "quantity"))


def test_a_split_doubles_the_quantity_and_leaves_the_series(basket):
    action = basket.run(basket.announce(**OAK_SPLIT))

    assert contents() == {ASH: 1, OAK: 1}
    assert (terms_of("ASH", "C"), terms_of("OAK", "C")) == ((40, 0, 100), (20, 1, 200))
    assert "ASH, ASHF are added: they are on a basket that holds the share." in action.revision.warnings
    assert "is a basket that holds the share" in str(action.circulars.get().documents["en"])


def test_a_share_that_is_only_in_a_basket_has_actions_too(basket):
    ash = OAK_SPLIT | {"company": "Ash AG", "isin": ASH, "products": ["ASH"]}
    ash |= {"kind": "special_dividend", "terms": {"special_dividend": "2"}}

    assert basket.run(basket.announce(**ash)).status == "applied"
    assert contents() == {ASH: Decimal("1.052632"), OAK: Decimal("0.5")}  # 40 / 38


@pytest.mark.parametrize(
    ("changes", "after"),
    [
        ({"kind": "merger", "new_isin": YEW}, {ASH: 1, YEW: 1}),
        ({"kind": "merger", "new_isin": ASH}, {ASH: 2}),
        (
            SPIN_OFF | {"new_isin": "DE0008404005", "distributed_isin": YEW, "distributed_name": "Yew AG"},
            {ASH: 1, OAK: Decimal("0.5"), YEW: Decimal("0.25")},
        ),
    ],
)
def test_the_basket_gets_what_a_holder_gets_and_a_reversal_takes_it_back(basket, changes, after):
    action = basket.run(basket.announce(**OAK_SPLIT | changes))
    assert contents() == after

    by = basket.by()
    drafting.propose_reversal(**by, action_id=action.pk, reason="Void.", effective_date=date(2026, 3, 26))
    basket.approve(action)
    basket.at("2026-03-26 00:00").sweep()

    assert (fresh(action).status, contents()) == ("reversed", {ASH: 1, OAK: Decimal("0.5")})


def test_only_a_baskets_latest_change_can_be_reversed(basket):
    only_basket = OAK_SPLIT | {"products": ["ASH", "ASHF"]}
    first = basket.run(basket.announce(**only_basket), close=None)
    later = {"kind": "bonus_issue", "last_cum_date": "2026-03-25", "ex_date": "2026-03-26"}
    basket.run(basket.announce(**only_basket | later), close=None)

    with pytest.raises(Refusal, match="has changed Ash AG basket again: reverse that one first"):
        drafting.propose_reversal(
            **basket.by(), action_id=first.pk, reason="Void.", effective_date=date(2026, 3, 27)
        )


def test_a_basket_is_excluded_whole_or_not_at_all(basket):
    with pytest.raises(Refusal, match="ASH is on the same basket as ASHF"):
        basket.draft(**OAK_SPLIT, excluded_products=["ASH"])

    basket.run(basket.announce(**OAK_SPLIT, excluded_products=["ASH", "ASHF"]))

    assert contents() == {ASH: 1, OAK: Decimal("0.5")}


def test_a_draft_may_name_a_basket_that_is_still_to_come(two_shares):
    desk = two_shares
    spin_off = desk.announce(**SPIN_OFF)
    split = desk.announce(**OAK_SPLIT | {"products": ["OAK", "OAKF", "ASH", "ASHF"]})

    desk.run(spin_off, close=None)
    desk.run(split)

    assert (contents(), terms_of("ASHF")) == ({ASH: 1, OAK: 1}, (None, 0, 100))
