"""Servers on loopback that stand in for members, and a fence that keeps every other address out of reach."""

import json
import socket
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple

LOOPBACK = "127.0.0.1"


class Post(NamedTuple):
    path: str
    headers: dict
    body: bytes


class Receiver(ThreadingHTTPServer):
    """Keeps every post, and answers as `respond` says: with a status, or by writing to the handler."""

    def __init__(self, tls=None):
        super().__init__((LOOPBACK, 0), Handler)
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.posts, self.respond = [], lambda handler: 204
        self.url = f"http://{LOOPBACK}:{self.server_port}/events"

    def handle_error(self, request, client_address):
        """A sender that hangs up is part of the tests."""

    @property
    def ids(self):
        return [json.loads(post.body)["id"] for post in self.posts]


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self.server.posts.append(Post(self.path, dict(self.headers), body))
        if status := self.server.respond(self):
            self.send_response(status)
            self.send_header("Location", self.server.url + "/moved")
            self.end_headers()

    def log_message(self, *args):
        pass


@contextmanager
def running(server):
    threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
    with server:
        try:
            yield server
        finally:
            server.shutdown()


class Fence:
    """No name is looked up, and no socket connects, but as the test has arranged.

    It does not rely on the code under test: an attempt at any other address is noted, and never made.
    """

    def __init__(self, monkeypatch):
        self.names, self.lookups, self.open, self.attempts = {LOOPBACK: [LOOPBACK]}, [], set(), []
        connect = socket.socket.connect

        def fenced_connect(sock, address):
            self.attempts.append(address[:2])
            if address[:2] not in self.open:
                raise ConnectionRefusedError(111, "Connection refused")
            return connect(sock, address)

        for method in ("connect", "connect_ex"):
            monkeypatch.setattr(socket.socket, method, fenced_connect)
        monkeypatch.setattr(socket, "getaddrinfo", self.resolve)

    def resolve(self, host, port, *args, **kwargs):
        self.lookups.append(host)
        if host not in self.names:
            raise socket.gaierror(socket.EAI_NONAME, "Name or service not known")
        return [
            (
                socket.AF_INET6 if ":" in address else socket.AF_INET,
                socket.SOCK_STREAM,
                6,
                "",
                (address, port),
            )
            for address in self.names[host]
        ]

    def admit(self, server):
        assert server.server_address[0] == LOOPBACK
        self.open.add(server.server_address)
        return server
