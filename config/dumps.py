"""Backups in PostgreSQL's own archive format."""

import os
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

import psycopg
from django.conf import settings
from django.db import connection, transaction
from psycopg.conninfo import conninfo_to_dict, make_conninfo

from config import pg_tools
from config.database.sessions import shares_sessions
from config.schema import install_queue
from products.errors import Refusal
from products.services.locking import Lock, take_lock

COPY_BYTES = 2**17
COPY = re.compile(rb"COPY \S+ .*FROM stdin;\n")
END_OF_ROWS = b"\\.\n"
SETTING = re.compile(rb"SET (\w+) = .*;\n")
SEARCH_PATH = b"SELECT pg_catalog.set_config('search_path', '', false);\n"
FOR_PSQL = re.compile(rb"\\(un)?restrict \w+\n")


def backup(target: Path) -> None:
    """One snapshot, taken while work goes on. The queue is left out, as the sweep refills it."""
    if target.exists():
        raise Refusal(f"{target} exists, and is not overwritten")
    if shares_sessions(settings.DATABASE_URL):
        raise Refusal(
            "pg_dump would leave its settings behind in a pool such as PgBouncer in transaction mode: "
            "for a backup, give the address of PostgreSQL itself",
            field="DATABASE_URL",
        )
    program, partial = _pg_dump(), target.with_name(f"{target.name}.partial")
    server = {name: str(value) for name, value in conninfo_to_dict(settings.DATABASE_URL).items()}
    # A password on the command line would be open to every user of the machine.
    secret = {"PGPASSWORD": server.pop("password")} if "password" in server else {}
    options = ["--format=custom", "--exclude-schema=pgmq", "--no-password", f"--file={partial}"]
    options += [f"--lock-wait-timeout={round(settings.LOCK_SECONDS * 1000)}"]
    try:
        partial.touch(mode=0o600)
        command = [str(program), f"--dbname={make_conninfo(**server)}", *options]
        done = subprocess.run(command, env=os.environ | secret, capture_output=True, text=True)
        if done.returncode:
            raise Refusal(done.stderr.strip())
        partial.rename(target)
    except OSError as error:
        raise Refusal(f"{target} cannot be written: {error.strerror}") from None
    finally:
        partial.unlink(missing_ok=True)


def _pg_dump() -> Path:
    """The nearest to the server's version, so that the server's own pg_restore can read the file too."""
    connection.ensure_connection()
    session = connection.connection
    version = session.info.server_version // 10_000
    [mode] = (option.val for option in session.pgconn.info if option.keyword == b"sslmode")
    needs_tls = session.pgconn.ssl_in_use and mode != b"prefer"
    tools = [tool for tool in pg_tools.find("pg_dump") if tool.major_version >= version]
    if session.pgconn.ssl_in_use:
        tools = [t for t in tools if not t.is_embedded] or ([] if needs_tls else tools)
    if not tools:
        raise Refusal(
            f"a backup of this server needs pg_dump {version} or later{' with TLS' * needs_tls}, and there "
            f"is none here. Install it (on Debian, postgresql-client-{version}), "
            "or name its folder in EXDATE_PG_BIN"
        )
    return tools[0].path


def restore(source: Path) -> None:
    """Fills an empty database in one transaction, and sets up the queue.

    pg_restore only turns the archive into SQL, which goes over the product's own connection. So a restore
    needs no program that speaks TLS, and a backup of a newer server loads into an older one.
    """
    program = pg_tools.find("pg_restore")[-1].path
    command = [str(program), "--no-owner", "--no-privileges", "--file=-", str(source.absolute())]
    with transaction.atomic(), TemporaryFile() as errors:
        take_lock(Lock.SCHEMA)
        if connection.introspection.table_names():
            raise Refusal("the database is not empty: restore into a new EXDATE_HOME, or a new database")
        install_queue()
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=errors) as script:
            try:
                _run_script(connection.connection, iter(script.stdout or ()))
                cause = ""
            except psycopg.Error as error:
                cause = str(error)
        if script.returncode or cause:
            errors.seek(0)
            # pg_restore says nothing when it is stopped because the server has refused a statement.
            told = errors.read().decode(errors="replace").strip() or cause
            raise Refusal(f"{source} was not restored: {told or 'pg_restore was stopped'}")
        with connection.cursor() as cursor:
            # Without statistics, the first adjustment would be planned as if the book were empty.
            cursor.execute("SET LOCAL search_path TO DEFAULT")
            for table in connection.introspection.table_names(cursor):
                cursor.execute(f"ANALYZE {connection.ops.quote_name(table)}")


def _run_script(session: psycopg.Connection[Any], lines: Iterator[bytes]) -> None:
    """Does what psql would, but keeps settings to this transaction, and skips those that the server lacks."""
    known = {name.lower().encode() for (name,) in session.execute("SELECT name FROM pg_settings")}
    statements = bytearray()
    for line in lines:
        if COPY.fullmatch(line):
            session.execute(bytes(statements))
            statements.clear()
            _copy_rows(session, line, lines)
        elif setting := SETTING.fullmatch(line):
            if setting[1].lower() in known:
                statements += line.replace(b"SET", b"SET LOCAL", 1)
        elif line == SEARCH_PATH:
            statements += b"SET LOCAL search_path = '';\n"
        elif not FOR_PSQL.fullmatch(line):
            statements += line
    session.execute(bytes(statements))


def _copy_rows(session: psycopg.Connection[Any], statement: bytes, lines: Iterator[bytes]) -> None:
    with session.cursor() as cursor, cursor.copy(statement) as copy:
        rows = bytearray()
        for line in lines:
            if line == END_OF_ROWS:
                break
            rows += line
            if len(rows) >= COPY_BYTES:
                copy.write(bytes(rows))
                rows.clear()
        copy.write(bytes(rows))
