from datetime import date
from decimal import Decimal

import pytest

from corpactions.services.winding_down import announce_first_day
from products.errors import Refusal
from products.models import Product
from tests.desk import ASH, HEADERS, RIGHTS, terms_of

FROM_EX_DATE = [RIGHTS["successors"][0] | {"trading_from": "2026-03-18"}]


def statuses():
    return dict(Product.objects.filter(type="future").values_list("code", "status"))


def close_out(desk, day):
    desk.load(
        "positions", "\n".join(f"{day},{member},P1,ASHF,2026-12-18,,,0,0,0" for member in ("ALPHA", "BRAVO"))
    )


def test_the_successor_lists_the_live_expiries_at_the_standard_size(desk):
    desk.run(desk.announce(successors=FROM_EX_DATE))

    successor = Product.objects.get(code="ASHG")
    assert (successor.status, successor.predecessor.code) == ("active", "ASHF")
    assert list(successor.series.values_list("expiry", "contract_size")) == [(date(2026, 12, 18), 100)]
    with pytest.raises(Refusal, match="ASHF"):
        desk.load("series", "ASHF,2027-03-19,,,0", date=date(2026, 3, 18))


def test_halt_waits_for_the_successor_and_the_end_for_the_next_exchange_day(desk, applied):
    close_out(desk, "2026-03-20")
    desk.at("2026-03-31 19:00").sweep()
    assert statuses() == {"ASHF": "active", "ASHG": "pending"}

    announce_first_day(**desk.by(), action_id=applied.pk, code="ASHG", first_date=date(2026, 4, 2))
    desk.at("2026-04-01 23:59").sweep()
    assert statuses()["ASHG"] == "pending"
    desk.at("2026-04-02 00:00").sweep()
    assert statuses() == {"ASHF": "halted", "ASHG": "active"}

    desk.at("2026-04-06 12:00").sweep()  # Easter Monday
    assert statuses()["ASHF"] == "halted"
    desk.at("2026-04-07 00:00").sweep()
    assert statuses()["ASHF"] == "discontinued"
    kinds = applied.messages.order_by("id").values_list("kind", flat=True)
    assert list(kinds)[2:] == ["first_day_announced", "product_introduced", "halted", "discontinued"]


def test_expiry_empties_a_contract(desk):
    desk.run(desk.announce(successors=FROM_EX_DATE))

    desk.at("2026-12-18 17:00").sweep()
    assert statuses()["ASHF"] == "active"
    desk.at("2026-12-18 18:00").sweep()
    assert statuses()["ASHF"] == "halted"


def test_a_signed_first_day_cannot_be_moved_by_one_person(desk):
    action = desk.announce(successors=FROM_EX_DATE)

    with pytest.raises(Refusal, match="not a successor of this action whose first day is open"):
        announce_first_day(**desk.by(), action_id=action.pk, code="ASHG", first_date=date(2026, 4, 2))


def test_a_wind_down_with_no_successor_goes_ahead_unadjusted_but_not_before_the_ex_date(desk):
    close_out(desk, "2026-03-10")
    action = desk.announce(products=["ASHF"], successors=[], wind_down=["ASHF"])
    desk.at("2026-03-17 18:00").confirm(action)
    desk.sweep()
    assert statuses() == {"ASHF": "active"}

    desk.at("2026-03-18 00:00").sweep()

    assert statuses() == {"ASHF": "halted"}


def test_a_successor_set_up_beforehand_can_itself_be_adjusted(desk):
    desk.load(
        "products", f"ASHG,future,{ASH},Ash AG,XETR,EUR,100,pending", header=HEADERS["products"] + ",status"
    )
    desk.run(desk.announce(successors=FROM_EX_DATE))
    desk.load("positions", "2026-06-16,ALPHA,P1,ASHG,2026-12-18,,,0,4,0")
    desk.load("settlement_prices", "2026-06-16,ASHG,2026-12-18,,,0,40")

    desk.run(
        desk.announce(products=["ASHG"], successors=[], last_cum_date="2026-06-16", ex_date="2026-06-17")
    )

    assert terms_of("ASHG") == terms_of("ASHF") == (None, 0, Decimal("105.2632"))


def test_a_successor_can_be_named_before_it_exists(desk, announced):
    later = desk.announce(products=["ASHG"], successors=[], last_cum_date="2026-06-16", ex_date="2026-06-17")

    assert later.status == "announced"
