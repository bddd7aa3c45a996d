"""What a member's client sees when the database is down, or when it sends a body in chunks."""

import json
import socket
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
from django.db import connection
from django.test import Client

from tests.members import token_of

PROBLEM = "application/problem+json"


@pytest.fixture
def database_down(transactional_db, tmp_path):
    connection.close()
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(connection.settings_dict, "HOST", str(tmp_path))
        yield


def test_with_the_database_down(database_down, client):
    api = client.get("/api/v1/positions/", headers={"Authorization": "Bearer exdate_unknown"})
    page = client.get("/circulars/")

    assert (api.status_code, api["Content-Type"], api["Retry-After"]) == (503, PROBLEM, "30")
    assert api.json() == {
        "type": "about:blank",
        "title": "Service Unavailable",
        "status": 503,
        "detail": "The database does not answer. Try again in a moment.",
    }
    assert (page.status_code, "The database does not answer." in page.text) == (503, True)


def test_any_other_failure_of_the_api_is_a_problem_document_too(desk):
    client = Client(raise_request_exception=False, headers={"Authorization": f"Bearer {token_of('ALPHA')}"})
    with connection.cursor() as cursor:
        cursor.execute("ALTER TABLE corpactions_feedevent RENAME TO mislaid")

    response = client.get("/api/v1/events/")

    assert (response.status_code, response["Content-Type"]) == (500, PROBLEM)
    assert "feedevent" not in response.text


def test_a_what_if_in_chunks_is_read_whole_or_not_at_all(committed_desk, live_url):
    path = f"/api/v1/corporate-actions/{committed_desk.announce().pk}/what-if/"
    headers = {"Authorization": f"Bearer {token_of('ALPHA')}", "Content-Type": "application/json"}
    server = HTTPConnection(urlsplit(live_url).netloc, timeout=300)

    server.request("POST", path, iter([b'{"closing_price": "4', b'0"}']), headers)
    assert json.load(server.getresponse())["r_factor"] == "0.95000000"
    server.close()

    server.request("POST", path, None, headers | {"Transfer-Encoding": "chunked"})
    server.send(b'17\r\n{"closing_price": "40"}\r\n')  # and no last chunk
    server.sock.shutdown(socket.SHUT_WR)
    assert json.load(server.getresponse())["detail"] == "The body is incomplete."
    server.close()

    server.request("POST", path, iter([b" " * 2**20, b"1"]), headers)
    assert server.getresponse().status == 411
    server.close()
