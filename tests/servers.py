"""The servers of a production site, each started on loopback with a certificate of the tests' own."""

import os
import pwd
import shutil
import signal
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlencode

import psycopg

from tests.processes import environment, free_port, program, running, wait_for

POSTGRES_15 = Path("/usr/lib/postgresql/15/bin")
PASSWORD = "only-for-the-tests"
# PostgreSQL and PgBouncer will not run as root.
_nobody = pwd.getpwnam("nobody")
UNPRIVILEGED = {"user": _nobody.pw_uid, "group": _nobody.pw_gid} if os.geteuid() == 0 else {}


@contextmanager
def certified_folder():
    """Open to the servers' user. It holds `key.pem`, and `cert.pem`, which is good for 127.0.0.1 alone."""
    with tempfile.TemporaryDirectory(prefix="exdate-test-") as name:
        if UNPRIVILEGED:
            shutil.chown(name, **UNPRIVILEGED)
        request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -noenc -days 2 -subj /CN=exdate-test"
        request += " -addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem"
        _run(program("openssl"), *request.split(), cwd=name)
        yield Path(name)


def _run(*command, cwd):
    subprocess.run(command, cwd=cwd, check=True, capture_output=True, **UNPRIVILEGED)


def _listens(port):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def _server(*command, folder, is_ready, stop=signal.SIGTERM):
    log = folder / f"{Path(command[0]).name}.log"
    with (
        log.open("w") as output,
        running(
            *command, env=environment(), cwd=folder, stdout=output, stderr=output, **UNPRIVILEGED
        ) as server,
    ):
        wait_for(lambda: server.poll() is not None or is_ready(), command[0])
        assert server.poll() is None, log.read_text()
        try:
            yield
        finally:
            server.send_signal(stop)


class Postgres:
    """Debian's PostgreSQL 15. It takes only TLS and a password, and the product's role is no superuser."""

    def __init__(self, folder):
        self.folder, self.port = folder, free_port()

    def url(self, database, port=None):
        tls = urlencode({"sslmode": "verify-full", "sslrootcert": self.folder / "cert.pem"})
        return f"postgresql://exdate:{PASSWORD}@127.0.0.1:{port or self.port}/{database}?{tls}"

    def administer(self, statement):
        address = {"host": str(self.folder), "port": self.port, "user": "postgres", "dbname": "postgres"}
        with psycopg.connect(**address, autocommit=True) as session:
            session.execute(statement)

    def create_database(self, name, template="template1"):
        self.administer(f"CREATE DATABASE {name} OWNER exdate TEMPLATE {template}")
        return self.url(name)

    @contextmanager
    def started(self, **settings):
        data = self.folder / "data"
        options = ["--username=postgres", "--encoding=UTF8", "--no-sync", "--locale=C"]
        options += ["--locale-provider=icu", "--icu-locale=de"]  # sorts otherwise than the embedded server
        _run(program(POSTGRES_15 / "initdb"), data, *options, cwd=self.folder)
        (data / "pg_hba.conf").write_text(
            "local all postgres trust\nhostssl all all 127.0.0.1/32 scram-sha-256\n"
        )
        settings |= {
            "listen_addresses": "127.0.0.1",
            "port": self.port,
            "unix_socket_directories": self.folder,
        }
        settings |= {
            "ssl": "on",
            "ssl_cert_file": "../cert.pem",
            "ssl_key_file": "../key.pem",
            "fsync": "off",
        }
        command = [POSTGRES_15 / "postgres", "-D", data, *(f"--{k}={v}" for k, v in settings.items())]
        with _server(*command, folder=self.folder, is_ready=self._answers, stop=signal.SIGINT):
            self.administer(f"CREATE ROLE exdate LOGIN PASSWORD '{PASSWORD}'")
            yield self

    def _answers(self):
        try:
            self.administer("SELECT")
        except psycopg.OperationalError:
            return False
        return True


@contextmanager
def pgbouncer(postgres):
    """Yields its port. Each transaction gets the next server process. `in_session` is pooled by session."""
    folder, port = postgres.folder, free_port()
    (folder / "users.txt").write_text(f'"exdate" "{PASSWORD}"\n')
    (folder / "pgbouncer.ini").write_text(f"""
[databases]
in_session = host=127.0.0.1 port={postgres.port} dbname=pooled pool_mode=session
* = host=127.0.0.1 port={postgres.port}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = {port}
unix_socket_dir =
auth_type = scram-sha-256
auth_file = users.txt
pool_mode = transaction
server_round_robin = 1
server_tls_sslmode = require
client_tls_sslmode = require
client_tls_key_file = key.pem
client_tls_cert_file = cert.pem
""")
    command = shutil.which("pgbouncer") or program("/usr/sbin/pgbouncer")
    with _server(command, "pgbouncer.ini", folder=folder, is_ready=lambda: _listens(port)):
        yield port


@contextmanager
def redis_with_tls(folder):
    """Yields its port."""
    port = free_port()
    options = f"--bind 127.0.0.1 --port 0 --tls-port {port} --tls-auth-clients no"
    options += " --tls-cert-file cert.pem --tls-key-file key.pem"
    command = [program("redis-server"), *options.split(), "--save", ""]
    with _server(*command, folder=folder, is_ready=lambda: _listens(port)):
        yield port
