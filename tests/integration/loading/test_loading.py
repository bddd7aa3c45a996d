from datetime import date
from decimal import Decimal
from io import BytesIO, StringIO

import pytest
from django.core.management import call_command

from corpactions.queries.verification import audit_faults
from corpactions.services.loading import load_file
from products.errors import Refusal
from products.files import Options
from products.models import AuditLink, Member, Position, SettlementPrice
from tests.desk import ASH, HEADERS, SERIES
from tests.members import BackOffice

CALL, FUTURE = "ASH,2026-12-18,C,40,0", "ASHF,2026-12-18,,,0"


def held(day):
    holdings = Position.objects.on(date.fromisoformat(day)).open().filter(series__product__code="ASH")
    return sorted(holdings.values_list("account__member__code", "long", "short"))


def export(kind):
    call_command("export", kind, stdout=(out := StringIO()))
    return out.getvalue()


def test_a_row_replaces_one_holding_from_its_date_in_whatever_order_files_come(desk):
    desk.load("positions", f"2026-03-13,ALPHA,P1,{CALL},4,0")
    desk.load("positions", f"2026-03-11,ALPHA,P1,{CALL},7,1")

    assert [held(f"2026-03-{day}")[0][1:] for day in (10, 11, 12, 13)] == [(10, 0), (7, 1), (7, 1), (4, 0)]
    assert held("2026-03-13")[1] == ("BRAVO", 0, 10)


def test_rows_of_several_days_in_one_file(desk):
    desk.load("positions", "\n".join(f"2026-03-{day},ABLE,P1,{CALL},{day},0" for day in (13, 11, 12)))

    assert [held(f"2026-03-{day}")[:2] for day in (11, 12, 14)] == [
        [("ABLE", long, 0), ("ALPHA", 10, 0)] for long in (11, 12, 13)
    ]


def test_a_complete_file_closes_the_other_holdings_of_its_products_alone(desk):
    desk.load("positions", f"2026-03-11,ALPHA,P1,{CALL},4,0", complete=True)

    assert held("2026-03-11") == [("ALPHA", 4, 0)]
    assert Position.objects.latest_known().open().filter(series__product__code="ASHF").count() == 2


def test_a_correction_keeps_the_old_value_with_who_and_why(desk):
    desk.load("settlement_prices", f"2026-03-17,{CALL},3.25")

    history = SettlementPrice.history.filter(series__call_put="C")
    assert [(row.price, row.history_user, row.history_change_reason) for row in history] == [
        (Decimal(price), desk.supervisor, "loaded from settlement_prices.csv") for price in ("3.25", "3.20")
    ]
    assert audit_faults([]) == []


def test_new_members_are_reported(desk):
    report = desk.load("positions", f"2026-03-11,CAROL,M1,{CALL},1,0")

    assert report.notes == ["New members: CAROL.", "New accounts: CAROL M1."]


@pytest.mark.parametrize("kind", ["products", "series", "positions", "orders"])
def test_an_export_loads_again_and_changes_nothing_even_after_an_adjustment(desk, applied, kind):
    header, _, rows = export(kind).partition("\n")
    links = AuditLink.objects.count()

    report = desk.load(kind, rows, header=header)

    assert (report.unchanged, AuditLink.objects.count()) == (len(rows.splitlines()), links)


def test_a_size_survives_import_api_and_export(desk):
    desk.load("series", "ASH;18.12.2026;Put;29,71;1;134,6185", header=f"{SERIES},size".replace(",", ";"))

    assert BackOffice("ALPHA").all("series/", product="ASH")[-1]["contract_size"] == "134.6185"
    assert ",134.6185" in export("series")


def test_a_dry_run_prints_the_rows_and_writes_nothing(desk):
    rows = f"{HEADERS['positions']}\n11.03.2026,carol,m1,ash,18 Dec 2026,Call,40.00,0,1,0\n"
    file = {"kind": "positions", "stream": BytesIO(rows.encode()), "name": "p.csv", "options": Options()}

    load_file(**desk.by(), **file, dry_run=(out := StringIO()))

    assert out.getvalue().splitlines()[1:] == [f"2026-03-11,CAROL,M1,{CALL},1,0"]
    assert not Member.objects.filter(code="CAROL").exists()


@pytest.mark.parametrize(
    ("kind", "row", "cause"),
    [
        ("positions", "2026-03-11,CAROL,P1,ELM,2026-12-18,,,0,1,0", "ELM is not a product"),
        ("positions", "2026-03-11,CAROL,P1,ASH,2026-12-18,C,41,0,1,0", "the book has no series"),
        ("positions", "2026-03-11,CAROL,P1,ASH,2026-12-18,C,40,,1,0", "version: is empty"),
        ("positions", "2026-03-11,CAROL,P1,ASHF,2026-12-18,C,,0,1,0", "as ASHF is a future"),
        ("positions", f"2026-03-11,CAROL,P1,{CALL},-1,0", "must not be negative"),
        ("positions", f"2026-03-11,CAROL,P1,{FUTURE},1,0", "line 2 gives the same holding"),
        ("settlement_prices", f"2026-03-11,{FUTURE},41", "line 2 gives the same series and date other"),
        ("products", f"ASH,option,{ASH},Ash AG,XETR,EUR,10", "a file does not change that"),
        ("closing_prices", f"2026-03-12,{ASH},40,GBX", "are in EUR"),
    ],
)
def test_one_bad_row_stops_the_whole_file(desk, kind, row, cause):
    good = {
        "positions": f"2026-03-11,CAROL,P1,{FUTURE},1,0",
        "settlement_prices": f"2026-03-11,{FUTURE},40",
        "products": f"ASH2,option,{ASH},Ash AG,XETR,EUR,10",
        "closing_prices": f"2026-03-09,{ASH},40,EUR",
    }
    links = AuditLink.objects.count()

    with pytest.raises(Refusal, match=f"^{kind}.csv.*line 3.*{cause}"):
        desk.load(kind, f"{good[kind]}\n{row}")

    assert (AuditLink.objects.count(), Member.objects.count()) == (links, 2)


@pytest.mark.parametrize(
    ("kind", "row", "cause"),
    [
        ("positions", f"2026-03-17,ALPHA,P1,{FUTURE},1,0", "is before the adjustment of ASHF"),
        ("settlement_prices", f"2026-03-17,{FUTURE},40", "is before the adjustment of ASHF"),
        ("series", CALL, "with --date"),
    ],
)
def test_a_stale_file_is_refused_after_an_adjustment(desk, applied, kind, row, cause):
    with pytest.raises(Refusal, match=cause):
        desk.load(kind, row)


def test_strikes_that_have_collided_need_the_series_id(desk):
    desk.load("series", "ASH,2026-12-18,C,40.01,0")
    desk.run(desk.announce(kind="split", terms={"shares_before": "1", "shares_after": "4"}))
    row = "2026-03-18,CAROL,P1,ASH,2026-12-18,C,10,1,1,0"

    with pytest.raises(Refusal, match="add a series_id column") as refused:
        desk.load("positions", row)
    chosen = str(refused.value).split()[-1]
    desk.load("positions", f"{row},{chosen}", header=f"{HEADERS['positions']},series_id")

    assert Position.objects.get(account__member__code="CAROL").series_id == int(chosen)
