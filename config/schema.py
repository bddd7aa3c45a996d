"""Brings a database's tables, and the Celery queue that it may carry, up to date."""

from importlib.resources import files

from django.conf import settings
from django.core.management import call_command
from django.core.management.commands import migrate
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder

from products.errors import Refusal


def prepare(*, upgrade: bool) -> None:
    """An empty database is set up. One that is behind is upgraded, or refused so that its owner decides."""
    # `config.cli` imports this module before Django has loaded the models.
    from products.services.locking import Lock, lock_aside

    if not _is_behind() and not _lacks_queue():
        return
    with lock_aside(Lock.SCHEMA):
        if _is_behind():
            if MigrationRecorder(connection).applied_migrations() and not upgrade:
                raise Refusal(
                    "the database is behind this release: run `exdate migrate`", field="DATABASE_URL"
                )
            call_command(migrate.Command(), verbosity=0, skip_checks=True)
        install_queue()


def install_queue() -> None:
    if _lacks_queue():
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute((files("pgmq") / "sql/pgmq.sql").read_text())


def _is_behind() -> bool:
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def _lacks_queue() -> bool:
    if not settings.CELERY_BROKER_URL.startswith("pgmq:"):
        return False
    with connection.cursor() as cursor:
        cursor.execute("SELECT to_regclass('pgmq.meta')")
        return cursor.fetchone()[0] is None
