"""The whole API on the demo's book."""

import csv
from collections import Counter
from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path

import pytest
import schemathesis
from django.conf import settings as django_settings
from django.core.handlers.wsgi import WSGIHandler
from django.core.management import call_command
from django.db import connection
from hypothesis import HealthCheck, given
from hypothesis import settings as hypothesis_settings
from schemathesis import checks

from corpactions.api.examples import EXAMPLES
from corpactions.api.pagination import IdPagination
from corpactions.api.urls import router
from corpactions.models import CashFlow, CorporateAction, PositionAdjustment
from products.models import Position, Series
from tests.feeds import Feed
from tests.members import BackOffice

SNAPSHOT = Path(django_settings.CONFIG_DIR).parent / "docs/openapi.yaml"
LISTS = [f"{prefix}/" for prefix, *_ in router.registry]
OWN = {"positions/": Position, "adjustments/": PositionAdjustment, "cash-flows/": CashFlow}


@pytest.fixture
def alpha(demo, settings):
    settings.API_REQUESTS_A_MINUTE = 10**6
    return BackOffice("ALPHA")


def table(response):
    return list(csv.DictReader(response.getvalue().decode().splitlines()))


@pytest.mark.parametrize("route", ["series/", "positions/"])
def test_rbsf_as_it_stood(alpha, route):
    sizes = [
        set(alpha.column("contract_size", route, product="RBSF", as_of=day))
        for day in ("2008-05-14", "2008-05-15")
    ]
    assert sizes == [{"1000.0000"}, {"1165.0727"}]


def test_a_series_that_was_listed_later_is_not_there_as_of_an_earlier_day(alpha):
    assert alpha.all("series/", product="RBSG", as_of="2008-05-14") == []
    assert alpha.all("series/", product="RBSG", as_of="2008-12-31")


def test_a_reversal_shows_in_as_of_and_in_the_history(alpha):
    series = alpha.all("series/", product="HERF")[0]["id"]
    there, back = alpha.all(f"series/{series}/history/")
    assert (there["is_reversal"], back["is_reversal"]) == (False, True)
    assert back["signed_by"] == ["First Officer", "Second Officer"]
    sizes = [alpha.get(f"series/{series}/", as_of=run["ex_date"]).json() for run in (there, back)]
    # 100 / ((26.80 − 1.75) / 26.80)
    assert [row["contract_size"] for row in sizes] == ["106.9860", "100.0000"]


def test_lineage(alpha):
    links = [(p["predecessor"], p["code"], p["successor"]) for p in alpha.all("products/hbog/lineage/")]
    assert links == [(None, "HBOF", "HBOG"), ("HBOF", "HBOG", None)]


def test_the_schemas_examples_are_true(alpha):
    def without_ids(row):
        return {name: value for name, value in row.items() if name not in ("id", "series_id", "action")}

    series = alpha.all("series/", product="RBSF")[0]
    for name, rows in {
        "SeriesSerializer": [series],
        "SeriesChangeSerializer": alpha.all(f"series/{series['id']}/history/"),
        "AdjustmentSerializer": alpha.all("adjustments/", circular="110/08"),
        "CashFlowSerializer": alpha.all("cash-flows/", circular="110/08"),
        "PositionSerializer": alpha.all("positions/", as_of="2008-05-15"),
    }.items():
        assert without_ids(EXAMPLES[name]) in map(without_ids, rows)


def test_a_circular_and_its_result_message(alpha):
    circular = alpha.get("circulars/110-08/").json()
    assert (circular["number"], circular["pdf"]) == ("110/08", "/circulars/110-08.pdf")
    [result] = alpha.all("messages/", action=circular["action"], kind="determined")
    assert "0,85831556" in str(result["documents"]["de"])
    assert len(result["audit_head"]) == 64


@pytest.mark.parametrize("route", LISTS)
def test_every_list_needs_a_token_and_pages_in_two_queries(alpha, client, route, django_assert_num_queries):
    assert client.get(f"/api/v1/{route}").status_code == 401
    with django_assert_num_queries(2):
        whole = alpha.get(route, page_size=1000).json()["results"]
    assert whole == alpha.all(route, page_size=7) != []


def test_the_page_size_is_capped(alpha, monkeypatch):
    monkeypatch.setattr(IdPagination, "max_page_size", 5)
    assert len(alpha.get("series/", page_size=99999).json()["results"]) == 5


def test_every_list_with_accounts_is_tested_for_isolation():
    with_holders = {
        f"{prefix}/" for prefix, view, _ in router.registry if "member" in view.serializer_class.header()
    }
    assert with_holders == set(OWN)


@pytest.mark.parametrize(("route", "model"), OWN.items())
def test_another_members_rows_do_not_exist(alpha, route, model):
    theirs = BackOffice("BRAVO").all(route, account="M1")[0]
    assert (
        set(alpha.column("member", route)) == set(alpha.column("member", route, member="alpha")) == {"ALPHA"}
    )
    assert {row["member"] for row in table(alpha.get(route, format="csv"))} == {"ALPHA"}
    assert alpha.all(route, account="M1") == table(alpha.get(route, account="M1", format="csv")) == []
    assert "BRAVO" not in alpha.column(
        "member", route, series_id=theirs["series_id"], cursor=theirs["id"] - 1
    )
    for other in ("BRAVO", "NOBODY"):
        assert {alpha.get(route, member=other, format=f).status_code for f in ("json", "csv")} == {404}
    foreign, absent = (alpha.get(f"{route}{pk}/") for pk in (theirs["id"], model.objects.latest("id").pk + 1))
    assert (foreign.status_code, foreign.content) == (404, absent.content)


def test_the_what_if_shows_the_callers_positions_alone(alpha):
    action = CorporateAction.objects.get(underlying__name="Merlin Mills plc")
    answer = alpha.post(f"corporate-actions/{action.pk}/what-if/", {"closing_price": "412"}).json()
    assert {row["member"] for row in answer["results"]} == {"ALPHA"}


@pytest.mark.parametrize("route", OWN)
def test_csv_holds_what_json_holds(alpha, route):
    as_text = [{k: "" if v is None else str(v) for k, v in row.items()} for row in alpha.all(route)]
    assert table(alpha.get(route, {"Accept": "text/csv"})) == as_text


@pytest.mark.parametrize("member", ["ALPHA", "BRAVO", "DELTA"])
def test_a_back_office_rebuilds_its_book_from_the_feed(demo, member):
    """It works out each future's size and margin, and each equalisation, with arithmetic of its own."""
    office, terms, cash = BackOffice(member), {}, Counter()

    def to(places, value):
        return value.quantize(Decimal(10) ** -places, ROUND_HALF_UP)

    def figures(row, *names):
        return [row[name] and Decimal(row[name]) for name in names]

    for event in office.all("events/", page_size=10):
        if event["kind"] not in ("applied", "reversed"):
            continue
        run = {"action": event["action"], "circular": event["circular"]}
        margins = office.all("cash-flows/", **run, kind="variation_margin")
        settled = {flow["series_id"]: Decimal(flow["settlement_price"]) for flow in margins}
        for row in office.all("adjustments/", **run):
            r, old_size, size, old_price = figures(row, "r_factor", "old_size", "new_size", "old_price")
            net, unit = row["long"] - row["short"], 100 if row["currency"] == "GBX" else 1
            r = 1 / r if row["is_reversal"] else r
            if row["call_put"] and row["rulebook"] == "whole-shares":
                cash["equalisation"] += to(2, old_price * (old_size - size * r) / unit * net)
            elif row["series_id"] in settled:
                assert row["is_reversal"] or size == to(4, old_size / r)
                gain = settled[row["series_id"]] - Decimal(row["new_price"])
                cash["variation_margin"] += to(2, gain * size * net / unit)
            terms[row["series_id"]] = (*figures(row, "new_strike"), row["new_version"], size)

    live = Series.objects.filter(pk__in=terms).values_list("id", "strike", "version", "contract_size")
    assert terms == {pk: tuple(values) for pk, *values in live} != {}
    booked = Counter()
    for flow in CashFlow.objects.filter(account__member__code=member):
        booked[flow.kind] += flow.amount
    assert cash == booked
    assert all(cash[kind] for kind in ("equalisation", "variation_margin"))


def test_the_schema_is_the_committed_one(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", file=tmp_path / "openapi.yaml")
    assert (tmp_path / "openapi.yaml").read_text() == SNAPSHOT.read_text(), "run `make schema`"


@pytest.mark.slow
def test_schemathesis_finds_no_server_error_and_no_breach(alpha, settings, monkeypatch):
    # The requests run in this process, and must leave the test's transaction open.
    monkeypatch.setattr(connection, "close_if_unusable_or_obsolete", lambda: None)
    settings.ALLOWED_HOSTS = ["localhost", "testserver"]
    schema = schemathesis.openapi.from_wsgi("/api/v1/schema/", WSGIHandler())
    checks.load_all_checks()
    names = "not_a_server_error status_code_conformance content_type_conformance response_schema_conformance"
    chosen, seen = checks.CHECKS.get_by_names(names.split()), Counter()
    real = {
        "code": "RBSF",
        "number": "110-08",
        "kind": "positions",
        "id": CorporateAction.objects.get(underlying__name="Merlin Mills plc").pk,
    }
    feed = Feed("clearing", "positions")
    delivery = feed.post("positions", b"date\n").json()

    def call(case):
        token = feed.token if "/feeds/" in case.path else alpha.token
        response = case.call_and_validate(headers={"Authorization": f"Bearer {token}"}, checks=chosen)
        seen[response.status_code] += 1

    for operation in (result.ok() for result in schema.get_all_operations()):
        route = operation.path.removeprefix("/api/v1/").partition("/")[0]
        known = {}
        if "{id}" in operation.path:
            known = {"id": (delivery if route == "feeds" else alpha.all(f"{route}/")[0])["id"]}
        address = real | ({} if "what-if" in operation.path else known)
        address = {name: value for name, value in address.items() if f"{{{name}}}" in operation.path}
        posted = b"date\n" if route == "feeds" else {"closing_price": "412"}
        body = {"body": posted} if operation.method == "post" else {}
        call(operation.Case(path_parameters=address, **body))
        for mode in schemathesis.GenerationMode:
            fuzz = hypothesis_settings(max_examples=15, suppress_health_check=list(HealthCheck))
            fuzz(given(case=operation.as_strategy(generation_mode=mode, path_parameters=address))(call))()
    assert seen[200] > 20
    assert seen[400] > 20
