"""Brings a database's tables, and the Celery queue that it may carry, up to date."""

from importlib.resources import files

from django.conf import settings
from django.core.management import call_command
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor

from products.errors import Refusal

SCHEMA_LOCK = 0x65786401


def prepare(*, upgrade: bool) -> None:
    """An empty database is set up. One that is behind is upgraded, or refused so that its owner decides."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [SCHEMA_LOCK])
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            if executor.loader.applied_migrations and not upgrade:
                raise Refusal(
                    "the database is behind this release: run `exdate migrate`", field="DATABASE_URL"
                )
            call_command("migrate", verbosity=0, skip_checks=True)
        install_queue()
        cursor.execute("SELECT pg_advisory_unlock(%s)", [SCHEMA_LOCK])


def install_queue() -> None:
    if not settings.CELERY_BROKER_URL.startswith("pgmq:"):
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT to_regclass('pgmq.meta')")
        if cursor.fetchone()[0] is None:
            with transaction.atomic():
                cursor.execute((files("pgmq") / "sql/pgmq.sql").read_text())
