import pytest

from products.models import Series
from tests.desk import HEADERS
from tests.members import BackOffice
from tests.takeover import OFFER, OPEN, valued


@pytest.fixture
def alpha(desk):
    return BackOffice("ALPHA")


def foreseen(office, action, **body):
    answer = office.post(f"corporate-actions/{action.pk}/what-if/", body).json()
    return {row["call_put"]: row["settlement"] for row in answer["results"]}


def test_a_conditional_offer_has_no_dates_and_a_what_if_at_any_price(desk, alpha):
    desk.load("settlement_prices", "2026-03-09,ASHF,2026-12-18,,,0,44")
    action = desk.announce(**OFFER, **OPEN, conditional=True, public_date="2026-03-02")
    call = Series.objects.get(call_put="C").pk

    (row,) = alpha.all("corporate-actions/")

    assert (row["ex_date"], row["conditional"], row["public_date"]) == (None, True, "2026-03-02")
    assert b"VEVENT" not in alpha.get("ex-dates.ics").content
    assert foreseen(alpha, action) == {"C": "5000.00", None: "-500.00"}
    assert foreseen(alpha, action, prices={"offer_price": "47"}) == {"C": "7000.00", None: "-1500.00"}
    assert foreseen(alpha, action, fair_values={call: "6.10"}) == {"C": "6100.00", None: "-500.00"}
    assert (
        alpha.post(f"corporate-actions/{action.pk}/what-if/", {"fair_values": {"0": "1"}}).status_code == 400
    )


def test_members_see_the_values_with_the_result_and_the_book_before_with_as_of(desk, alpha):
    action = valued(desk)
    assert foreseen(alpha, action)["C"] == "5000.00"
    desk.at("2026-03-17 18:00").sweep()
    assert foreseen(alpha, action) == {"C": "6250.00", None: "-2600.00"}

    desk.run(action, close=None)

    assert alpha.column("amount", "cash-flows/", kind="settlement") == ["6250.00", "-2600.00"]
    assert alpha.column("new_price", "adjustments/") == ["6.2500", "45.7000"]
    assert alpha.all("positions/") == []
    assert alpha.column("long", "positions/", as_of="2026-03-17") == [10, 2]
    assert alpha.column("settled_date", "products/") == ["2026-03-18"] * 2
    assert alpha.column("conditional", "corporate-actions/") == [False]


def test_one_exercised_contract_delivers_whole_shares_and_cash(desk, alpha):
    desk.load("series", "ASH,2026-12-18,C,40.46,1,108.7413", header=HEADERS["series"] + ",contract_size")
    call, future = Series.objects.get(version=1).pk, Series.objects.get(strike=None).pk

    answer = alpha.get(f"series/{call}/delivery/", share_price="50").json()

    names = ("shares", "strike_amount", "fraction", "fraction_amount")
    assert [answer[name] for name in names] == [108, "-4369.68", "0.7413", "7.07"]  # 0.7413 × 9.54
    assert alpha.get(f"series/{call}/delivery/").status_code == 400
    assert alpha.get(f"series/{future}/delivery/", share_price="50").status_code == 409
