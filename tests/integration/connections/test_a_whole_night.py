"""From a custodian's notice to a member's books, over real HTTP and a real worker, with no upload by hand."""

import gzip
import json
import re
import socket
import sqlite3
import sys
from contextlib import closing, contextmanager
from decimal import Decimal
from io import StringIO
from ipaddress import ip_network
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import Request

import pytest
from django.core.management import call_command

from corpactions.models import CorporateAction, FeedEvent, Status, WebhookAttempt, WebhookChannel
from corpactions.queries.verification import audit_faults
from corpactions.services import pricing
from tests.desk import ASH, HEADERS, fresh
from tests.feeds import feed_token
from tests.members import token_of
from tests.processes import http, running, wait_for

MANUAL = Path(__file__).parents[3] / "docs/api.md"
CALL, PUT, FUTURE = "ASH,2026-12-18,C,40,0", "ASH,2026-12-18,P,36,0", "ASHF,2026-12-18,,,0"
NOTICE = f"""\
:16R:GENL
:20C::CORP//CUST4711
:23G:NEWM
:22F::CAEV//RHTS
:16S:GENL
:16R:USECU
:35B:ISIN {ASH}
ASH AG
:16S:USECU
:16R:CADETL
:98A::XDTE//20260318
:16S:CADETL
:16R:CAOPTN
:13A::CAON//001
:22F::CAOP//EXER
:92D::ADEX//1,/4,
:90B::PRPP//ACTU/EUR30,
:16S:CAOPTN
"""


def table(kind, day, *rows):
    return "\n".join([HEADERS[kind], *(f"{day},{row}" for row in rows), ""]).encode()


def deliver(url, token, route, body):
    """As a sender does: posts, and follows the Location to its end. An iterator goes out in chunks."""
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/octet-stream"}
    with http.open(Request(f"{url}/api/v1/feeds/{route}", body, headers)) as response:
        location = response.headers["Location"]

    def outcome():
        with http.open(Request(location, headers=headers)) as response:
            delivery = json.load(response)
        return delivery["state"] not in ("queued", "running") and delivery

    delivery = wait_for(outcome, route)
    assert (delivery["state"], delivery["faults"]) == ("loaded", [])


@pytest.fixture
def port():
    """Held all through the test, so that no other program can answer there while the receiver is down."""
    with socket.socket() as held:
        held.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        held.bind(("127.0.0.1", 0))
        yield held.getsockname()[1]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def has_everything():
    return WebhookChannel.objects.get().cursor == FeedEvent.objects.latest("id").pk


def test_a_whole_night(committed_desk, live_url, port, tmp_path, settings):
    desk, receiver_url = committed_desk, f"http://127.0.0.1:{port}/"
    settings.WEBHOOK_NETWORKS = [ip_network("127.0.0.1/32")]
    call_command("add_webhook", "ALPHA", receiver_url, stdout=(secret := StringIO()))
    custodian = feed_token("custodian", "notices")
    clearing = feed_token("clearing", "positions", "settlement_prices", "closing_prices")
    [example] = re.findall(r"```python\n(.*?)```", MANUAL.read_text(), re.S)
    env = {"API": f"{live_url}/api/v1/", "TOKEN": token_of("ALPHA"), "SECRET": secret.getvalue().strip()}

    @contextmanager
    def receiving():
        # Isolated, and without site-packages: it has the manual's text and nothing else of ours.
        with running(sys.executable, "-IS", "-c", example, env=env | {"PORT": str(port)}, cwd=tmp_path):
            wait_for(lambda: is_listening(port), "the receiver")
            yield

    with receiving():
        deliver(live_url, custodian, "notices/", NOTICE.encode())
        action = desk.approve(CorporateAction.objects.get(status=Status.DRAFT))
        wait_for(has_everything, "the announcement")
        forged = b'{"id": 999999, "kind": "withdrawn"}'
        with pytest.raises(HTTPError, match="401"):
            http.open(receiver_url, forged)

    # The member is down all evening.
    desk.at("2026-03-17 19:00")
    held = [
        f"ALPHA,P1,{CALL},7,0",
        f"BRAVO,P1,{CALL},0,7",
        f"ALPHA,P1,{FUTURE},0,9",
        f"BRAVO,P1,{FUTURE},9,0",
    ]
    snapshot = gzip.compress(table("positions", "2026-03-17", *held))
    deliver(live_url, clearing, "positions/?snapshot=true", iter([snapshot[:30], snapshot[30:]]))
    prices = table("settlement_prices", "2026-03-17", f"{CALL},3.27", f"{PUT},1.10", f"{FUTURE},40.50")
    deliver(live_url, clearing, "settlement_prices/", prices)
    deliver(live_url, clearing, "closing_prices/", table("closing_prices", "2026-03-17", f"{ASH},40,EUR"))
    pricing.confirm_price(**desk.by(), action_id=action.pk, value=Decimal(40))
    wait_for(lambda: fresh(action).status == Status.DETERMINED, "the result")
    desk.at("2026-03-18 00:00")
    wait_for(lambda: fresh(action).status == Status.APPLIED, "the adjustment")
    wait_for(WebhookAttempt.objects.exclude(error="").exists, "a post that fails")
    assert not has_everything()

    with receiving():
        desk.at("2026-03-18 19:00")
        deliver(
            live_url,
            clearing,
            "settlement_prices/",
            table("settlement_prices", "2026-03-18", f"{FUTURE},38.91"),
        )
        wait_for(has_everything, "the receiver to catch up")

    with closing(sqlite3.connect(tmp_path / "backoffice.db")) as books:
        events = [kind for (kind,) in books.execute("SELECT kind FROM events ORDER BY rowid")]
        cash = books.execute("SELECT kind, theirs, ours FROM cash ORDER BY kind").fetchall()
    assert events == ["announced", "determined", "orders_deleted", "applied", "margin_booked"]
    # R = 0.95. Seven calls: 3.27 × (100 − 105 × 0.95) × 7 = 5.7225.
    # Nine futures short: (38.91 − 40.50 × 0.95) × 105.2632 × −9 = −412.105428.
    assert cash == [("equalisation", "5.72", "5.72"), ("variation_margin", "-412.11", "-412.11")]
    assert list(audit_faults()) == []
