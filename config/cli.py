"""`exdate` and `manage.py`: finds or starts the database, then runs a management command."""

import io
import os
import signal
import sys
from contextlib import ExitStack

import django
from django.core.management import execute_from_command_line, get_commands
from django.db import OperationalError, connections

from config import schema, usage
from config.home import home, is_locked
from config.postgres import DATABASE, Cluster
from products.contention import BUSY, is_lock_timeout
from products.errors import Refusal

WITHOUT_DATABASE = {"calc", "check", "collectstatic", "help", "read_notice", "spectacular", "version"}
WITHOUT_TABLES = {"backup", "dbshell", "makemigrations", "migrate", "restore", "showmigrations", "sqlmigrate"}


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    if isinstance(sys.stdout, io.TextIOWrapper):  # an export is the same file in every locale
        sys.stdout.reconfigure(encoding="utf-8")
    for stop in (signal.SIGTERM, signal.SIGHUP):  # leave by way of the clean-up
        signal.signal(stop, lambda number, _: sys.exit(128 + number))
    try:
        _answer(sys.argv)
    except Refusal as refusal:
        sys.exit(str(refusal))
    except OperationalError as error:
        sys.exit(BUSY if is_lock_timeout(error) else f"The database does not answer: {error}")
    except KeyboardInterrupt:
        sys.stderr.write("Interrupted. Nothing is left half written.\n")
        sys.exit(128 + signal.SIGINT)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(128 + signal.SIGPIPE)


def _answer(argv: list[str]) -> None:
    """Django would give its own version, and list its own commands among ours."""
    if argv[1:] == ["version"] or "--version" in argv:
        sys.stdout.write(f"exdate {usage.version()}\n")
    elif argv[1:] in ([], ["help"], ["--help"], ["-h"]):
        django.setup()
        sys.stdout.write(f"{usage.overview()}\n")
    else:
        with ExitStack() as stack:
            _run(stack, argv)


def _run(stack: ExitStack, argv: list[str]) -> None:
    command = argv[1]
    if not (command in WITHOUT_DATABASE or command.startswith("-") or {"-h", "--help"} & set(argv)):
        if command == "demo":
            _enter_demo_home()
            sys.stderr.write(f"Setting up the demo's database in {home()}.\n")
        if embedded := not os.environ.get("DATABASE_URL"):
            cluster = Cluster(home())
            stack.enter_context(cluster.in_use())
            if command == "demo":
                cluster.create_database(DATABASE, afresh=True)
            os.environ |= {"DATABASE_URL": cluster.url(), "EXDATE_EMBEDDED": "1"}
        django.setup()
        stack.callback(connections.close_all)
        if command in get_commands() and command not in WITHOUT_TABLES:
            schema.prepare(upgrade=embedded)
    execute_from_command_line(["exdate", *argv[1:]])


def _enter_demo_home() -> None:
    """The demo has a home of its own, and never sees an outside database or broker."""
    os.environ["EXDATE_HOME"] = str(home() / "demo")
    for outside in ("DATABASE_URL", "CELERY_BROKER_URL"):
        os.environ.pop(outside, None)
    if is_locked(Cluster(home()).users_lock):
        raise Refusal(f"a demo is already running in {home()}")
