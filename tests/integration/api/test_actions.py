from datetime import date

import pytest
from icalendar import Calendar

from corpactions.services import drafting
from tests.desk import ASH, OAK, RIGHTS
from tests.members import BackOffice


@pytest.fixture
def alpha(desk):
    return BackOffice("ALPHA")


def test_an_unsigned_action_shows_nowhere_even_while_it_suspends_trading(desk, alpha):
    action = desk.approve(desk.draft(), signatures=1)
    desk.at("2026-03-18 00:00").sweep()
    assert alpha.all("corporate-actions/") == alpha.all("circulars/") == []
    assert alpha.get(f"corporate-actions/{action.pk}/").status_code == 404
    assert alpha.post(f"corporate-actions/{action.pk}/what-if/", {"closing_price": "40"}).status_code == 404
    assert b"VEVENT" not in alpha.get("ex-dates.ics").content
    for route in ("messages/", "events/"):
        assert set(alpha.column("action", route)) == {None}
        assert alpha.all(route, action=action.pk) == alpha.all(route, isin=ASH) == []


def test_an_amendment_shows_only_once_it_is_signed(desk, alpha):
    action = desk.announce()
    before = alpha.all("corporate-actions/")
    content = RIGHTS | {"terms": RIGHTS["terms"] | {"subscription_price": "29"}}
    drafting.revise(**desk.at("2026-03-11 09:00").by(), action_id=action.pk, content=content, reason="Typo.")
    assert alpha.all("corporate-actions/") == before
    desk.approve(action)
    [amended] = alpha.all("corporate-actions/", changed_since="2026-03-11")
    assert (amended["terms"]["subscription_price"], amended["circulars"]) == ("29", ["001/26", "002/26"])


@pytest.mark.parametrize(
    ("name", "hit", "miss"),
    [
        ("isin", ASH, OAK),
        ("product", "ashf", "ASHG"),
        ("status", "announced", "applied"),
        ("kind", "rights_issue", "split"),
        ("ex_date", "2026-03-18", "2026-03-17"),
        ("ex_date_from", "2026-03-18", "2026-03-19"),
        ("ex_date_to", "2026-03-18", "2026-03-17"),
        ("changed_since", "2026-03-10T08:00:00Z", "2026-03-10T09:00:01+01:00"),
    ],
)
def test_filters(desk, alpha, name, hit, miss):
    desk.announce()
    assert [len(alpha.all("corporate-actions/", **{name: value})) for value in (hit, miss)] == [1, 0]


@pytest.mark.parametrize(
    "query",
    [
        "colour=red",
        "status=draft",
        "isin=DE000ASH0002",
        "ex_date=18.03.2026",
        "product=A%00",
        "product=ASH&product=ASHF",
        "changed_since=0001-01-01",
        "cursor=x",
        "page_size=0",
        "format=csv",
    ],
)
def test_a_bad_filter_is_refused_by_name(alpha, query):
    problem = alpha.client.get(f"/api/v1/corporate-actions/?{query}").json()
    assert (problem["status"], problem["invalid_params"][0]["name"]) == (400, query.partition("=")[0])


def test_the_what_if_is_what_is_then_applied(desk, alpha):
    action = desk.announce()
    answer = alpha.post(f"corporate-actions/{action.pk}/what-if/", '{"closing_price": 40.00}').json()
    assert (answer["indicative"], answer["r_factor"]) == (True, "0.95000000")
    call, future = answer["results"]
    # 100 / 0.95 = 105.26; the long gets 3.20 × (100 − 105 × 0.95) = 0.80 on each of ten contracts.
    assert (call["new_strike"], call["new_size"], call["equalisation"]) == ("38.00", "105.0000", "8.00")
    assert (future["new_size"], future["new_price"]) == ("105.2632", "38.4750")
    desk.run(action)
    shared = [name for name in call if name != "equalisation"]
    booked = sorted(alpha.all("adjustments/"), key=lambda row: row["series_id"])
    assert [[row[name] for name in shared] for row in booked] == [
        [row[name] for name in shared] for row in (call, future)
    ]
    assert alpha.post(f"corporate-actions/{action.pk}/what-if/", {"closing_price": "40"}).status_code == 409


def test_the_what_if_of_worthless_rights(desk, alpha):
    answer = alpha.post(f"corporate-actions/{desk.announce().pk}/what-if/", {"closing_price": "30"}).json()
    assert (answer["r_factor"], answer["results"], answer["outcomes"][0]["outcome"]) == (
        None,
        [],
        "worthless",
    )


@pytest.mark.parametrize(
    ("body", "told"),
    [
        ({}, "closing_price: is missing"),
        ({"closing_price": "0"}, "closing_price: must be above zero"),
        ({"closing_price": "NaN"}, "closing_price: 'NaN' is not a decimal"),
        ({"closing_price": "40", "member": "BRAVO"}, "member: is not a known field"),
        ({"closing_price": "40", "prices": {"held": "1"}}, "held: is not among"),
        ("[1", "not JSON"),
        ("[1]", "must be a JSON object"),
    ],
)
def test_a_bad_what_if(desk, alpha, body, told):
    response = alpha.post(f"corporate-actions/{desk.announce().pk}/what-if/", body)
    assert response.status_code == 400
    assert told in response.json()["detail"]


def test_the_calendar_keeps_text_as_text_and_cancels_a_withdrawn_action(desk, alpha):
    action = desk.announce(company="Ash, Oak; \\Łódź END:VEVENT")

    def entry():
        [only] = Calendar.from_ical(alpha.get("ex-dates.ics").content).walk("VEVENT")
        return only

    first = entry()
    assert first["summary"] == "Ash, Oak; \\Łódź END:VEVENT: Rights issue (ASH, ASHF)"
    assert (first.start, first["status"]) == (date(2026, 3, 18), "CONFIRMED")
    desk.approve(drafting.propose_withdrawal(**desk.by(), action_id=action.pk, reason="Called off."))
    assert (entry()["uid"], entry()["sequence"], entry()["status"]) == (first["uid"], 1, "CANCELLED")


def test_polling_with_the_last_cursor_gives_each_event_once(desk, alpha):
    def poll(cursor):
        page = alpha.get("events/", cursor=cursor).json()
        return page["cursor"], [event["kind"] for event in page["results"]]

    action = desk.announce()
    cursor, kinds = poll(0)
    assert (kinds, poll(cursor)) == (["announced"], (cursor, []))
    desk.run(action)
    assert poll(cursor)[1] == ["determined", "orders_deleted", "applied"]


def test_closed_positions_show_only_among_the_changes(desk, alpha):
    desk.at("2026-03-12 09:00").load("positions", "2026-03-11,ALPHA,P1,ASH,2026-12-18,C,40,0,0,0")
    assert alpha.column("product", "positions/") == ["ASHF"]
    assert alpha.column("long", "positions/", changed_since="2026-03-12") == [0]
    assert alpha.column("long", "positions/", as_of="2026-03-10") == [10, 2]
