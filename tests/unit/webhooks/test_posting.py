"""Real sockets, to servers of the test's own. The fence stops any other connection before it is made."""

import ssl
import threading
from ipaddress import ip_network

import pytest
import trustme

from corpactions.webhooks.posting import post
from tests.receivers import LOOPBACK, Fence, Receiver, running

NAMED = [ip_network(f"{LOOPBACK}/32")]


@pytest.fixture(autouse=True)
def fence(monkeypatch):
    return Fence(monkeypatch)


@pytest.fixture
def receiver(fence):
    with running(fence.admit(Receiver())) as server:
        yield server


def send(url, networks=NAMED, seconds=10):
    return post(url, b"{}", {}, networks=networks, seconds=seconds)


def test_a_name_is_looked_up_once_and_the_checked_address_is_used(fence, receiver, monkeypatch):
    monkeypatch.setenv("http_proxy", f"http://{LOOPBACK}:1")
    fence.names["member.example"] = [LOOPBACK]
    assert send(f"http://member.example:{receiver.server_port}/in?a=1")[:2] == (204, "")
    assert (fence.lookups, fence.attempts) == (["member.example"], [receiver.server_address])
    [arrived] = receiver.posts
    assert (arrived.path, arrived.headers["Host"]) == ("/in?a=1", f"member.example:{receiver.server_port}")


@pytest.mark.parametrize(("addresses", "networks"), [([LOOPBACK], []), ([LOOPBACK, "127.0.0.2"], NAMED)])
def test_a_name_that_leads_outside_what_is_allowed_is_not_connected_to(fence, receiver, addresses, networks):
    fence.names["member.example"] = addresses
    answer = send(f"https://member.example:{receiver.server_port}/", networks)
    assert answer.error.startswith(f"not sent: {addresses[-1]} is neither a public address")
    assert fence.attempts == []


def test_a_dead_address_does_not_hide_the_next(fence, receiver):
    fence.names["member.example"] = ["127.0.0.2", LOOPBACK]
    assert send(f"http://member.example:{receiver.server_port}/", [ip_network("127.0.0.0/8")]).status == 204


def test_an_unknown_name():
    assert send("https://member.example/").error == "Name or service not known"


@pytest.mark.parametrize("status", [301, 307])
def test_a_redirect_is_a_failure(receiver, status):
    receiver.respond = lambda handler: status
    assert send(receiver.url).error == f"answered {status}, and redirects are not followed"
    assert len(receiver.posts) == 1


def test_an_answer_that_is_not_http(receiver):
    receiver.respond = lambda handler: handler.wfile.write(b"\0hello\r\n") and None
    assert send(receiver.url).error == "gave no answer in HTTP"


def test_a_server_that_trickles_is_cut_off(receiver):
    over = threading.Event()

    def trickle(handler):
        while not over.wait(0.02):
            handler.wfile.write(b"H")

    receiver.respond = trickle
    answer = send(receiver.url, seconds=0.3)
    over.set()
    assert answer.error == "did not answer within 0.3 seconds"


def test_https_needs_a_trusted_certificate_for_the_name(fence, monkeypatch, tmp_path):
    authority, tls = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("member.example").configure_cert(tls)
    fence.names |= {"member.example": [LOOPBACK], "other.example": [LOOPBACK]}
    with running(fence.admit(Receiver(tls))) as server:
        right, wrong = (f"https://{name}.example:{server.server_port}/" for name in ("member", "other"))
        assert "certificate is not trusted" in send(right).error
        authority.cert_pem.write_to_path(tmp_path / "ca.pem")
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca.pem"))
        assert "mismatch" in send(wrong).error
        assert (send(right).status, len(server.posts)) == (204, 1)
