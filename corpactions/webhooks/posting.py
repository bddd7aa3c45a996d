"""One POST, to an address that was checked, within a time limit.

It uses `http.client` on a socket of our own, so nothing looks the name up a second time, follows a redirect
or takes a proxy from the environment.
"""

import socket
import ssl
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from ipaddress import ip_address
from typing import NamedTuple

from corpactions.webhooks.addresses import Networks, Target
from products.errors import Refusal


class Answer(NamedTuple):
    status: int | None
    error: str  # empty where the post was accepted
    milliseconds: int


def post(url: str, body: bytes, headers: Mapping[str, str], *, networks: Networks, seconds: float) -> Answer:
    """Raises nothing that the other side can cause. The answer's body is never read."""
    began, status = time.monotonic(), None
    try:
        status = _exchange(Target.of(url), body, headers, networks, began + seconds)
        error = "" if 200 <= status < 300 else f"answered {status}"
        error += ", and redirects are not followed" if 300 <= status < 400 else ""
    except Refusal as refusal:
        error = f"not sent: {refusal}"
    except ssl.SSLCertVerificationError as failure:
        error = f"its certificate is not trusted: {failure.verify_message}"
    except (OSError, HTTPException) as failure:
        error = getattr(failure, "strerror", None) or "gave no answer in HTTP"
        if time.monotonic() - began >= seconds:
            error = f"did not answer within {seconds:g} seconds"
    return Answer(status, error, round(1000 * (time.monotonic() - began)))


def _exchange(target: Target, body: bytes, headers: Mapping[str, str], networks: Networks, end: float) -> int:
    with _connect(target, networks, end) as plain, _cut_off(plain, end):
        if target.is_https:
            tls = ssl.create_default_context()
            client: HTTPConnection = HTTPSConnection(target.host, target.port, context=tls)
            client.sock = tls.wrap_socket(plain, server_hostname=target.host)
        else:
            client = HTTPConnection(target.host, target.port)
            client.sock = plain
        client.auto_open = 0  # it must never connect by itself
        with closing(client):
            client.request("POST", target.path, body, {**headers, "Connection": "close"})
            with client.getresponse() as response:
                return response.status


def _connect(target: Target, networks: Networks, end: float) -> socket.socket:
    """One forbidden address among a name's addresses refuses them all."""
    found = socket.getaddrinfo(target.host, target.port, type=socket.SOCK_STREAM)
    for *_, address in found:
        target.check(ip_address(address[0]), networks)
    failure = OSError()
    for tried, (family, kind, protocol, _, address) in enumerate(found):
        try:
            with socket.socket(family, kind, protocol) as attempt:
                # Each address gets its part of the time, so that a dead one does not hide the next.
                attempt.settimeout(max(end - time.monotonic(), 0.001) / (len(found) - tried))
                attempt.connect(address)
                connected = attempt.dup()
        except OSError as error:
            failure = error
        else:
            connected.settimeout(max(end - time.monotonic(), 0.001))
            return connected
    raise failure


@contextmanager
def _cut_off(connected: socket.socket, end: float) -> Iterator[None]:
    """A socket's timeout starts again with every byte, so a server that trickles would never meet it."""

    def cut() -> None:
        with suppress(OSError):
            twin.shutdown(socket.SHUT_RDWR)

    with connected.dup() as twin:  # TLS takes over the original
        timer = threading.Timer(end - time.monotonic(), cut)
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()
