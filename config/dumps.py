"""Backups in PostgreSQL's own archive format, made with the programs of the embedded server."""

import os
import subprocess
from pathlib import Path

from django.conf import settings
from django.db import connection
from psycopg.conninfo import conninfo_to_dict, make_conninfo

from config.postgres import PROGRAMS
from products.errors import Refusal


def backup(target: Path) -> None:
    """One snapshot, taken while work goes on. The queue is left out, as the sweep refills it."""
    if target.exists():
        raise Refusal(f"{target} exists, and is not overwritten")
    partial = target.with_name(f"{target.name}.partial")
    try:
        partial.touch(mode=0o600)
        _run("pg_dump", "--format=custom", "--exclude-schema=pgmq", f"--file={partial}")
        partial.rename(target)
    except OSError as error:
        raise Refusal(f"{target} cannot be written: {error.strerror}") from None
    finally:
        partial.unlink(missing_ok=True)


def restore(source: Path) -> None:
    if connection.introspection.table_names():
        raise Refusal("the database is not empty: restore into a new EXDATE_HOME, or a new database")
    _run("pg_restore", "--single-transaction", "--no-owner", "--no-privileges", str(source.absolute()))


def _run(program: str, *options: str) -> None:
    server = {name: str(value) for name, value in conninfo_to_dict(settings.DATABASE_URL).items()}
    # A password on the command line would be open to every user of the machine.
    secret = {"PGPASSWORD": server.pop("password")} if "password" in server else {}
    command = [str(PROGRAMS / program), f"--dbname={make_conninfo(**server)}", *options]
    done = subprocess.run(command, env=os.environ | secret, capture_output=True, text=True)
    if done.returncode:
        raise Refusal(done.stderr.strip())
