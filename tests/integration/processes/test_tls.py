"""Broker and mail server are believed only with a good certificate."""

import ssl
import subprocess
import sys
from contextlib import contextmanager

import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.handlers import Message

from tests.processes import environment, free_port
from tests.servers import certified_folder, redis_with_tls


@pytest.fixture(scope="module")
def folder():
    with certified_folder() as folder:
        yield folder


@pytest.fixture(scope="module")
def redis_port(folder):
    with redis_with_tls(folder) as port:
        yield port


def python(script, **variables):
    """What it printed, or the last line of its error."""
    env = environment(DJANGO_SETTINGS_MODULE="config.settings", EXDATE_SECRET_KEY="unused", **variables)
    done = subprocess.run(
        [sys.executable, "-c", script], env=env, capture_output=True, text=True, timeout=300
    )
    return (done.stdout or done.stderr).strip().splitlines()[-1]


@pytest.mark.parametrize(
    ("host", "query", "trusts", "outcome"),
    [
        ("127.0.0.1", "", False, "certificate verify failed: self-signed"),
        ("127.0.0.1", "", True, "True"),
        ("localhost", "", True, "Hostname mismatch"),
        ("127.0.0.1", "?ssl_ca_certs={cert}", False, "True"),
        ("localhost", "?ssl_ca_certs={cert}", False, "Hostname mismatch"),
    ],
)
@pytest.mark.slow
def test_rediss_checks_the_certificate(folder, redis_port, host, query, trusts, outcome):
    url = f"rediss://{host}:{redis_port}/0{query.format(cert=folder / 'cert.pem')}"
    ping = "from config.celery import app; print(app.connection().channel().client.ping())"

    assert outcome in python(
        ping, CELERY_BROKER_URL=url, **{"SSL_CERT_FILE": folder / "cert.pem"} if trusts else {}
    )


class Inbox(Message):
    subjects = ()

    def handle_message(self, message):
        self.subjects = (*self.subjects, message["Subject"])


@contextmanager
def smtp_with_tls(folder, tls):
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain(folder / "cert.pem", folder / "key.pem")
    options = (
        {"ssl_context": context} if tls == "implicit" else {"tls_context": context, "require_starttls": True}
    )
    server = Controller(
        Inbox(), hostname="127.0.0.1", port=free_port(), server_hostname="localhost", **options
    )
    server.start()
    try:
        yield server
    finally:
        server.stop()


@pytest.mark.parametrize("tls", ["1", "implicit"])
def test_mail_goes_over_tls_to_a_server_that_we_trust(folder, tls):
    send = "from django.core.mail import send_mail; print(send_mail('Hello', '', None, ['a@b.example']))"

    with smtp_with_tls(folder, tls) as server:
        settings = {
            "EXDATE_EMAIL_HOST": "127.0.0.1",
            "EXDATE_EMAIL_PORT": server.port,
            "EXDATE_EMAIL_TLS": tls,
        }
        assert "certificate verify failed" in python(send, **settings)
        python(send, **settings, SSL_CERT_FILE=folder / "cert.pem")

    assert server.handler.subjects == ("Hello",)


def test_port_465_means_tls_from_the_first_byte():
    show = "from config.settings import mail; print(mail.EMAIL_USE_SSL, mail.EMAIL_USE_TLS)"

    assert python(show, EXDATE_EMAIL_PORT=465) == "True False"
