from datetime import date

import pytest
from django.db import transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from corpactions.queries.verification import audit_faults
from products.errors import Refusal, TooLate
from products.models import AuditLink, Position, PositionLoad

CALL, PUT, FUTURE = "ASH,2026-12-18,C,40,0", "ASH,2026-12-18,P,36,0", "ASHF,2026-12-18,,,0"


def pair(day, series, contracts, long="ALPHA", short="BRAVO"):
    return (
        f"2026-03-{day},{long},P1,{series},{contracts},0\n2026-03-{day},{short},P1,{series},0,{contracts}\n"
    )


def book(day):
    held = Position.objects.on(date(2026, 3, day)).open()
    rows = held.values_list("series__call_put", "account__member__code", "long", "short")
    return {(call_put or "F", member): (long, short) for call_put, member, long, short in rows}


def calls(contracts):
    return {("C", "ALPHA"): (contracts, 0), ("C", "BRAVO"): (0, contracts)}


def test_a_snapshot_closes_a_product_that_it_omits_and_stores_only_that(desk):
    report = desk.load("positions", pair(10, CALL, 10), snapshot=True)

    assert book(10) == calls(10)
    assert len(book(9)) == 4
    assert [row.series.product.code for row in Position.objects.filter(date="2026-03-10")] == ["ASHF"] * 2
    assert "Held until now, and not in the snapshot at all: ASHF." in report.notes


def test_each_date_of_each_file_goes_on_record_once(desk):
    for _ in range(2):
        desk.load("positions", pair(10, PUT, 1) + pair(11, FUTURE, 1))
        desk.load("positions", pair(12, CALL, 10), complete=True)
        desk.load("positions", pair(13, CALL, 10), snapshot=True)
        desk.load("positions", pair(16, CALL, 10), snapshot=True)

    loads = PositionLoad.objects.filter(date__gt="2026-03-09").order_by("id")
    assert [(row.date.day, row.scope, row.rows, row.product_codes) for row in loads] == [
        (10, "partial", 2, ["ASH"]),
        (11, "partial", 2, ["ASHF"]),
        (12, "complete", 2, ["ASH"]),
        (13, "snapshot", 2, ["ASH"]),
        (16, "snapshot", 2, ["ASH"]),
    ]
    assert {(row.name, row.loaded_by, row.loaded_at) for row in loads} == {
        ("positions.csv", desk.supervisor, desk.now)
    }
    assert audit_faults([]) == []


@pytest.mark.parametrize(
    ("rows", "options", "cause"),
    [
        (
            f"2026-03-10,ALPHA,P1,{CALL},1000,0\n2026-03-10,BRAVO,P1,{CALL},0,5",
            {},
            "line 2: ASH 2026-12-18 C 40 version 0 is held 1000 long and 5 short",
        ),
        (pair(10, CALL, 1) + pair(11, PUT, 1), {}, "line 4, date: is 2026-03-11, but line 2 has 2026-03-10"),
        ("", {}, "has no rows"),
        (f"2026-03-10,ALPHA,P1,{CALL},x,0", {"date": "2026-03-10"}, "line 2, long"),
        (pair(10, CALL, 1), {"member": "ALPHA"}, "is the whole book"),
    ],
)
def test_what_is_no_whole_book_is_refused(desk, rows, options, cause):
    links = AuditLink.objects.count()

    with pytest.raises(Refusal, match=cause):
        desk.load("positions", rows, snapshot=True, **options)

    assert AuditLink.objects.count() == links


def test_a_book_in_which_nothing_is_held(desk):
    desk.load("positions", "", snapshot=True, date="2026-03-10")

    assert book(10) == {}
    assert PositionLoad.objects.get(scope="snapshot").rows == 0


def test_a_late_file_stops_at_the_next_snapshot(desk):
    desk.load("positions", pair(12, CALL, 10), snapshot=True)

    desk.load("positions", pair(11, CALL, 3) + pair(11, PUT, 2))

    assert book(11).items() >= {**calls(3), ("P", "ALPHA"): (2, 0)}.items()
    assert book(12) == calls(10)


def test_closing_a_holding_from_before_an_adjustment_is_too_late_unless_it_had_expired(desk):
    desk.load("series", "ASHF,2026-03-13,,,0")
    desk.load("positions", pair(10, "ASHF,2026-03-13,,,0", 1) + pair(16, FUTURE, 0) + pair(17, FUTURE, 1))
    desk.load("positions", pair(16, CALL, 0) + pair(17, CALL, 1))
    desk.run(desk.announce())

    with pytest.raises(TooLate, match=r"(?s)adjustment of ASH on.*adjustment of ASHF on 2026-03-18"):
        desk.load("positions", "", snapshot=True, date="2026-03-17")
    desk.load("positions", "", snapshot=True, date="2026-03-16")

    assert book(16) == {}


def test_an_adjustment_that_is_overdue_stops_only_a_snapshot_in_the_new_terms(desk, announced):
    desk.at("2026-03-18 20:00")

    with pytest.raises(Refusal, match="ASH is yet to be adjusted"):
        desk.load("positions", pair(18, "ASH,2026-12-18,C,38,1", 10) + pair(18, CALL, 1), snapshot=True)
    with pytest.raises(Refusal, match="ASH is yet to be adjusted"):
        desk.load("positions", pair(18, CALL, 11))
    report = desk.load("positions", pair(18, CALL, 11), snapshot=True)

    assert book(18) == calls(11)
    assert "Yet to be adjusted, so read with the old strikes and versions: ASH." in report.notes


def test_a_snapshot_cannot_change_options_ahead_of_their_adjustment(desk, announced):
    with pytest.raises(Refusal, match="ASH is yet to be adjusted"):
        desk.at("2026-03-17 20:00").load("positions", pair(18, CALL, 11), snapshot=True)


SERIES = {"C": CALL, "F": FUTURE}
PAIRS = st.dictionaries(
    st.tuples(st.sampled_from("CF"), st.sampled_from("AB")), st.integers(0, 2), min_size=1
)
DAYS = st.integers(10, 14)
FILES = st.tuples(st.just(True), st.dictionaries(DAYS, PAIRS, min_size=1, max_size=1)) | st.tuples(
    st.just(False), st.dictionaries(DAYS, PAIRS, min_size=1, max_size=3)
)


@settings(max_examples=15, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(FILES, min_size=3, max_size=5))
def test_in_any_order_the_book_is_as_if_every_row_had_been_stored(desk, files):
    stated = {9: book(9)}
    wholes = set()
    with transaction.atomic():
        for is_snapshot, days in files:
            rows = ""
            for day, pairs in days.items():
                if is_snapshot:
                    wholes.add(day)
                    stated[day] = {}
                for (kind, side), n in pairs.items():
                    rows += pair(day, SERIES[kind], n, f"L{side}", f"S{side}")
                    stated.setdefault(day, {}).update(
                        {(kind, f"L{side}"): (n, 0), (kind, f"S{side}"): (0, n)}
                    )
            desk.load("positions", rows, snapshot=is_snapshot)

        expected = {}
        for day in range(9, 16):
            expected = ({} if day in wholes else expected) | stated.get(day, {})
            assert book(day) == {holding: held for holding, held in expected.items() if any(held)}
        transaction.set_rollback(True)
