from datetime import timedelta

import pytest
from django.core.management import call_command
from django.utils import timezone

from products.errors import Refusal
from products.models import ApiToken, RequestCount
from products.services.tokens import revoke_token
from tests.members import BackOffice, token_of


def status_with(client, token):
    return client.get("/api/v1/products/", headers={"Authorization": f"Bearer {token}"}).status_code


def test_the_command_prints_a_token_that_works_and_is_not_stored(desk, client, capsys):
    call_command("issue_token", "alpha")
    token = capsys.readouterr().out.strip()
    assert status_with(client, token) == 200
    assert token[10:] not in repr([*ApiToken.objects.values(), *ApiToken.history.values()])


def test_the_command_names_an_unknown_member(desk):
    with pytest.raises(Refusal, match="no member 'ZULU'"):
        call_command("issue_token", "ZULU")


@pytest.mark.parametrize("header", ["", "Bearer", "Bearer exd_wrong", "Basic YTpi", "Bearer é\x7f"])
def test_a_missing_or_bad_token_is_a_401_problem(desk, client, header):
    response = client.get("/api/v1/positions/?format=xml", headers={"Authorization": header})
    assert (response.status_code, response.json()["status"]) == (401, 401)
    assert (response["Content-Type"], response["WWW-Authenticate"]) == ("application/problem+json", "Bearer")


def test_a_staff_login_is_no_token(desk, client):
    client.force_login(desk.supervisor)
    assert client.get("/api/v1/positions/").status_code == 401


def test_a_revoked_token_stops_at_once(desk, client):
    token = token_of("ALPHA")
    revoke_token(**desk.by(), token_id=ApiToken.objects.get().pk)
    assert status_with(client, token) == 401


def test_a_token_expires(desk, client, monkeypatch):
    end = timezone.now() + timedelta(hours=1)
    token = token_of("ALPHA", expires_at=end)
    assert status_with(client, token) == 200
    monkeypatch.setattr(timezone, "now", lambda: end)
    assert status_with(client, token) == 401


def test_the_rate_limit_is_the_members_and_ends_with_its_minute(desk, settings):
    settings.API_REQUESTS_A_MINUTE = 2
    first, second, other = BackOffice("ALPHA"), BackOffice("ALPHA"), BackOffice("BRAVO")
    assert [office.get("series/").status_code for office in (first, second, other)] == [200] * 3
    refused = first.get("series/")
    assert refused.status_code == 429
    assert 1 <= int(refused["Retry-After"]) <= 60
    RequestCount.objects.update(since=timezone.now() - timedelta(seconds=60))
    assert first.get("series/").status_code == 200


@pytest.mark.parametrize("method", ["post", "put", "patch", "delete"])
def test_nothing_can_be_written(desk, method):
    client = BackOffice("ALPHA").client
    for route in ("positions/", "products/ASH/"):
        assert getattr(client, method)(f"/api/v1/{route}").json()["status"] == 405


def test_an_unknown_route_is_a_problem_too(desk):
    assert BackOffice("ALPHA").get("orders/")["Content-Type"] == "application/problem+json"


def test_an_etag_holds_until_the_rows_change(desk):
    alpha, action = BackOffice("ALPHA"), desk.announce()
    unchanged = {"If-None-Match": alpha.get("positions/")["ETag"]}
    assert alpha.get("positions/", unchanged).status_code == 304
    desk.run(action)
    assert alpha.get("positions/", unchanged).status_code == 200


@pytest.mark.parametrize("accept", ["text/html,application/xhtml+xml,*/*;q=0.8", "*/*"])
def test_the_root_leads_a_browser_to_the_docs(client, accept):
    assert client.get("/api/v1/", headers={"Accept": accept})["Location"] == "/api/v1/docs/"


def test_the_root_lists_the_routes_as_json(desk, client):
    routes = client.get("/api/v1/", headers={"Accept": "application/json"}).json()
    assert routes == client.get("/api/v1/?format=json").json()
    assert routes["cash-flows"] == "http://testserver/api/v1/cash-flows/"
    alpha = BackOffice("ALPHA").client
    assert {alpha.get(url).status_code for url in routes.values()} == {200}
