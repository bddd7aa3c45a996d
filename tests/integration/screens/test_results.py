"""What the pages of an action and of a contract say has happened."""

from datetime import date
from decimal import Decimal

import pytest

from corpactions.admin.actions import overview
from corpactions.models import CashFlow
from corpactions.services import drafting
from products.models import Product, Series
from tests.corrections import FUTURE, REASON, carry_out, propose_catch_up, propose_file, propose_redo
from tests.desk import OAK, RIGHTS
from tests.staff import ACTIONS, client_of
from tests.takeover import settle

HELD = f"2026-03-17,ALPHA,P1,{FUTURE},{{0}},0\n2026-03-17,BRAVO,P1,{FUTURE},0,{{0}}"
ADJUSTED = '<span class="badge good">Adjusted</span>'


def page_of(desk, action, **query):
    return client_of(desk.supervisor).get(f"{ACTIONS}/{action.pk}/change/", query)


def future_on(page):
    """Old and new size, and old and new price."""
    (row,) = next(rows for p, _, rows in page.context["result"].series_changes() if p.code == "ASHF")
    return tuple(f"{f.normalize():f}" for f in (row.old_size, row.new_size, row.old_price, row.new_price))


def margins_on(page):
    cash = page.context["cash"]
    return {line.member: str(line.amounts[cash.kinds.index("Variation margin")]) for line in cash.members}


def open_interest_on(page):
    return {product["code"]: product["open_interest_now"] for product in page.context["outcomes"]}


def chart_of(desk):
    return client_of(desk.supervisor).get(
        f"/admin/products/product/{Product.objects.get(code='ASHF').pk}/change/"
    )


def rows_of(desk, model, *labels, **query):
    """Whether each row of a list is marked as a reversal, and the figures in these columns."""
    table = client_of(desk.supervisor).get(f"/admin/corpactions/{model}/", query).context["table"]
    rows = [{column.label: str(value) for column, value in cells} for _, cells in table]
    return [("Reversal" in row["Effective"], *(row[label].split()[0] for label in labels)) for row in rows]


def reverse(desk, action):
    drafting.propose_reversal(
        **desk.by(), action_id=action.pk, reason=REASON, effective_date=date(2026, 3, 19)
    )


@pytest.fixture
def applied(desk):
    """At R = 0.95, with ALPHA 5 futures short, whose price goes from 38.475 to 38.60 on the ex day."""
    action = desk.run(desk.announce())
    desk.at("2026-03-18 19:00").load("settlement_prices", f"2026-03-18,{FUTURE},38.60")
    return action


def test_nothing_is_called_adjusted_before_it_is(desk):
    action = desk.announce()
    announced = page_of(desk, action).text
    desk.at("2026-03-17 18:00").confirm(action)
    desk.sweep()

    assert "Taken from the front future ASHF 2026-12-18 on 2026-03-17." in announced
    assert "Taken from" not in page_of(desk, action, price="41").text
    for page in (announced, page_of(desk, action).text):
        assert ("To be adjusted" in page, ADJUSTED in page, ">New</th>" in page) == (True, False, False)


def test_an_applied_action_shows_old_beside_new_and_the_cash(desk, applied, monkeypatch):
    page = page_of(desk, applied)

    assert future_on(page) == ("100", "105.2632", "40.5", "38.475")
    assert margins_on(page) == {"ALPHA": "-65.79", "BRAVO": "65.79"}  # 0.125 × 105.2632 × 5
    assert [line.total for line in page.context["cash"].totals] == [0]
    assert '<td class="num">40.00</td>\n' in page.text
    assert ADJUSTED in page.text
    assert "system:" not in page.text
    assert "is booked once" not in page.text
    assert "rounded to whole shares" in page.text

    monkeypatch.setattr(overview, "MEMBERS_A_PAGE", 1)
    assert [line.member for line in page_of(desk, applied, page=2).context["cash_page"]] == ["BRAVO"]


def test_late_files_change_open_interest_price_and_cash(desk, applied):
    carry_out(desk, propose_file(desk, "positions", HELD.format(20)))
    carry_out(desk, propose_file(desk, "settlement_prices", f"2026-03-17,{FUTURE},40.00"))
    page = page_of(desk, applied)

    assert open_interest_on(page) == {"ASH": 10, "ASHF": 20}
    assert "(7 before a late file)" in page.text
    assert future_on(page) == ("100", "105.2632", "40", "38")
    assert margins_on(page) == {"ALPHA": "1263.16", "BRAVO": "-1263.16"}  # 0.60 × 105.2632 × 20
    assert [mark["step"].new_price for mark in chart_of(desk).context["chart"]["marks"]] == [38]


def test_a_missed_product_shows_its_open_interest_and_then_its_catch_up(desk):
    desk.load("positions", HELD.format(0))
    action = desk.run(desk.announce())
    desk.load("positions", HELD.format(5))
    assert open_interest_on(page_of(desk, action))["ASHF"] == 5

    carry_out(desk, propose_catch_up(desk, action, "ASHF"))

    assert [p.code for p, *_ in page_of(desk, action).context["result"].series_changes()] == ["ASH", "ASHF"]


def test_a_redo_shows_the_right_terms_and_is_one_mark_on_the_chart(desk):
    action = desk.run(desk.announce(), close="36")
    carry_out(desk, propose_redo(desk, action, close="40"))
    contract = chart_of(desk)

    assert future_on(page_of(desk, action))[:2] == ("100", "105.2632")
    assert [(m["step"].circular, m["step"].new_size) for m in contract.context["chart"]["marks"]] == [
        ("001/26", Decimal("103.4483")),
        ("002/26", Decimal("105.2632")),
    ]
    assert '<a href="/circulars/002-26/">\n      <text' in contract.text

    history = client_of(desk.supervisor).get(f"{ACTIONS}/{action.pk}/history/").text
    assert "Signed correction yet to run: revision 2 → <strong>none</strong>" in history

    # At R = 29/30 the call got 103 shares, and at 0.95 it gets 105. ALPHA holds 10, at 3.20.
    assert rows_of(desk, "cashflow", "Strike now", "Amount", member_code="ALPHA") == [
        (False, "38.00", "8.00"),  # 32 × (100 − 105 × 0.95)
        (True, "38.00", "-13.87"),
        (False, "38.00", "13.87"),  # 32 × (100 − 103 × 29/30)
    ]
    assert rows_of(desk, "seriesadjustment", "New size", product_code="ASHF") == [
        (False, "105.2632"),
        (True, "100.0000"),
        (False, "103.4483"),
    ]


def test_the_chart_labels_the_present_size(desk, applied):
    carry_out(desk, propose_redo(desk, applied, close="36"))

    labels = [size for _, size in chart_of(desk).context["chart"]["sizes"]]

    assert labels == ["100", "103.4483", "105.2632"]  # 100 × 30/29, and 100 / 0.95


def test_a_redo_keeps_the_cash_of_two_actions_apart(desk):
    first = desk.run(desk.announce(successors=[]), close="36")
    desk.load("settlement_prices", "2026-03-19,ASH,2026-12-18,C,38.67,1,3\n" + f"2026-03-19,{FUTURE},39")
    days = {"last_cum_date": "2026-03-19", "ex_date": "2026-03-20"}
    dividend = {"kind": "special_dividend", "terms": {"special_dividend": "3"}, "successors": []}
    second = desk.run(desk.announce(**days, **dividend), close="39")
    carry_out(desk, propose_redo(desk, first, close="40"))

    for action in (first, second):
        flows = CashFlow.objects.filter(change__adjustment__action=action, account__member__code="ALPHA")
        assert flows.count() >= 3
        assert page_of(desk, action).context["cash"].members[0].total == sum(flow.amount for flow in flows)


def test_a_reversal_is_shown_as_one(desk, applied):
    reverse(desk, applied)
    assert "To be reversed" in page_of(desk, applied).text
    desk.approve(applied)
    desk.at("2026-03-19 00:00").sweep()
    page = page_of(desk, applied)

    assert future_on(page)[:2] == ("105.2632", "100")
    assert ("What the reversal changed" in page.text, ADJUSTED in page.text) == (True, False)


def test_a_merger_shows_the_new_underlying(desk):
    terms = {"shares_before": "2", "shares_after": "3"}
    action = desk.run(desk.announce(kind="merger", terms=terms, new_isin=OAK, new_name="Oak AG"))

    assert ("Underlying of ASHF", "Ash AG", "Oak AG") in page_of(desk, action).context[
        "result"
    ].identity_changes()


def test_a_settlement_shows_its_fair_values_and_cash(desk):
    page = page_of(desk, settle(desk))

    assert future_on(page)[2:] == ("40.5", "45.7")
    assert [(line.member, line.total) for line in page.context["cash"].members] == [
        ("ALPHA", 3650),
        ("BRAVO", -3650),
    ]
    assert ("Closed at" in page.text, "New size" in page.text) == (True, False)


def test_worthless_rights_show_no_changes(desk):
    page = page_of(desk, desk.run(desk.announce(terms=RIGHTS["terms"] | {"subscription_price": "41"}))).text

    assert ("Rights are worthless" in page, "What changed" in page) == (True, False)


def test_a_series_is_drawn_before_any_adjustment_unless_it_has_no_price(desk):
    desk.load("series", "ASH,2026-12-18,C,44,0")
    client = client_of(desk.supervisor)
    priced, bare = (Series.objects.get(strike=strike) for strike in (40, 44))

    charts = [client.get(f"/admin/products/series/{s.pk}/change/").context["chart"] for s in (priced, bare)]

    future = Series.objects.get(product__code="ASHF")
    pages = [client.get(f"/admin/products/series/{s.pk}/change/").text for s in (priced, future)]

    assert [("<dt>Call/put" in page, "<dt>Strike" in page) for page in pages] == [
        (True, True),
        (False, False),
    ]
    assert (len(charts[0]["price"]["dots"]), charts[0]["marks"], charts[1]) == (1, [], None)
