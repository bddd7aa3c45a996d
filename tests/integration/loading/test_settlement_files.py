"""Files before, for and after a settlement, and the columns that came with it."""

from datetime import date
from decimal import Decimal

import pytest

from corpactions.models import FairValueTable, Status
from corpactions.services import drafting
from products.errors import Refusal
from products.models import Order, Position, Product, Series, SettlementPrice
from tests.desk import ASH, HEADERS, OAK, fresh
from tests.takeover import CASH, OFFER, OPEN, confirm, settle, settlement_cash

CALL, FUTURE = "ASH,2026-12-18,C,40,0", "ASHF,2026-12-18,,,0"
TABLE = f"2026-03-17,{CALL},6.25\n2026-03-17,{FUTURE},45.70"


def load_values(desk, rows=TABLE):
    return desk.load("fair_values", rows, header=HEADERS["settlement_prices"])


def test_loaded_values_count_once_confirmed_and_loading_them_again_changes_nothing(desk):
    action = desk.announce(**OFFER)
    assert (load_values(desk).added, load_values(desk).unchanged) == (2, 2)
    assert "wait for a second person" in desk.run(action, close=None).blocked_reason

    confirm(desk, action)
    desk.sweep()

    assert settlement_cash() == CASH
    assert (load_values(desk).unchanged, FairValueTable.objects.count()) == (2, 1)
    with pytest.raises(Refusal, match="line 2, price: ASH has been settled"):
        load_values(desk, f"2026-03-17,{CALL},7")


@pytest.mark.parametrize(
    ("changes", "row", "fault"),
    [
        ({}, f"2026-03-16,{CALL},6", "line 4, date: is 2026-03-16, but ASH is valued for 2026-03-17"),
        ({}, f"2026-03-17,{CALL},6.26", "line 4: line 2 gives the same series other values"),
        ({}, "2026-03-17,ASH,2026-12-18,C,41,0,6", "line 4, series: the book has no"),
        ({}, "2026-03-17,ASH,2026-12-18,P,36,0,-1", "line 4, price"),
        ({"products": ["ASH"]}, "", "line 3, product: no circular in force settles ASHF"),
        (OPEN | {"conditional": True}, "", "has not fixed the last trading day"),
    ],
)
def test_a_file_with_a_wrong_row_enters_nothing(desk, changes, row, fault):
    desk.announce(**OFFER | changes)

    with pytest.raises(Refusal, match=fault):
        load_values(desk, f"{TABLE}\n{row}")
    assert not FairValueTable.objects.exists()


def test_no_series_is_added_while_the_offer_stands(desk):
    action, new = desk.announce(**OFFER, **OPEN, conditional=True), "ASH,2026-12-18,C,50,0"

    with pytest.raises(Refusal, match="no new series since 2026-03-10"):
        desk.load("series", new)
    assert desk.load("series", CALL).unchanged == 1
    assert desk.load("series", "ASH,2026-12-18,C,44,0", date="2026-03-02").added == 1

    desk.approve(drafting.propose_withdrawal(**desk.by(), action_id=action.pk, reason="It has lapsed."))
    assert desk.load("series", new).added == 1


def test_later_files_cannot_reopen_what_was_settled(desk):
    settle(desk)
    desk.at("2026-03-18 19:00")

    for kind, row, options in [
        ("positions", f"2026-03-18,ALPHA,P1,{CALL},10,0", {}),
        ("settlement_prices", f"2026-03-18,{FUTURE},45", {}),
        ("orders", f"2026-03-18,9,BRAVO,quote,{FUTURE},sell,5,41", {}),
        ("series", "ASH,2026-12-18,C,50,0", {"date": "2026-03-18"}),
    ]:
        with pytest.raises(Refusal, match="was settled at fair value"):
            desk.load(kind, row, **options)
    with pytest.raises(Refusal, match="before the adjustment"):
        desk.load("positions", f"2026-03-17,DELTA,P1,{CALL},10,0")
    assert desk.load("positions", f"2026-03-18,ALPHA,P1,{CALL},0,0").unchanged == 1


def test_the_nights_files_load_for_other_shares_though_they_still_name_settled_contracts(desk):
    desk.list_share("OAK", OAK, "Oak AG")
    settle(desk)
    desk.at("2026-03-18 19:00")
    both = (FUTURE, "OAKF,2026-12-18,,,0")

    for kind, rows, options in [
        ("positions", "2026-03-18,ALPHA,P1,{0},9,0\n2026-03-18,BRAVO,P1,{0},0,9", {"snapshot": True}),
        ("settlement_prices", "2026-03-18,{0},45", {}),
        ("orders", "2026-03-18,{0[0]}9,BRAVO,quote,{0},sell,5,41", {}),
    ]:
        report = desk.load(kind, "\n".join(rows.format(series) for series in both), **options)
        assert report.notes[0].startswith("Rows left out")
        assert report.notes[0].endswith("ASHF.")

    day = date(2026, 3, 18)
    for stored in (Position.objects.on(day).open(), SettlementPrice.objects, Order.objects):
        assert set(stored.filter(date=day).values_list("series__product__code", flat=True)) == {"OAKF"}
    assert settlement_cash() == CASH


def test_dividends_paid_grow_by_file_and_follow_an_adjustment_and_its_reversal(desk):
    def paid(amount=None, **options):
        if amount:
            desk.load("series", f"{series},{amount}", header=HEADERS["series"] + ",dividends_paid", **options)
        return Series.objects.get(product__code="ASHD").dividends_paid

    series = "ASHD,2026-12-18,,,0"
    desk.load("products", f"ASHD,dividend_future,{ASH},Ash AG,XETR,EUR,1000")
    assert (paid("0.20"), paid("0.56")) == (Decimal("0.20"), Decimal("0.56"))
    desk.load("positions", f"2026-03-09,ALPHA,P1,{series},1,0\n2026-03-09,BRAVO,P1,{series},0,1")
    desk.load("settlement_prices", f"2026-03-17,{series},1.20")

    action = desk.run(desk.announce(products=["ASH", "ASHF", "ASHD"], successors=[]))

    assert paid() == Decimal("0.532")  # R = 0.95
    with pytest.raises(Refusal, match="with --date"):
        paid("0.56")
    paid("0.632", date="2026-03-18")
    proposal = {"action_id": action.pk, "reason": "Cancelled.", "effective_date": date(2026, 3, 20)}
    desk.approve(drafting.propose_reversal(**desk.by(), **proposal))
    desk.at("2026-03-20 00:00").sweep()
    assert (fresh(action).status, paid()) == (Status.REVERSED, Decimal("0.66"))


def test_a_product_is_american_unless_its_row_says_otherwise(desk):
    header = HEADERS["products"] + ",exercise"
    desk.load("products", f"ASHE,option,{ASH},Ash AG,XETR,EUR,100,European", header=header)

    options = Product.objects.filter(type="option")
    assert dict(options.values_list("code", "exercise")) == {"ASH": "american", "ASHE": "european"}
    with pytest.raises(Refusal, match="a file does not change that"):
        desk.load("products", f"ASH,option,{ASH},Ash AG,XETR,EUR,100,european", header=header)


def test_a_stale_file_cannot_list_a_former_code_again(desk):
    desk.run(desk.announce(kind="code_change", terms={}, successors=[], new_codes={"ASH": "ROW"}), close=None)

    with pytest.raises(Refusal, match="former code"):
        desk.load("products", f"ASH,option,{ASH},Ash AG,XETR,EUR,100")
