"""A stopwatch, a fresh copy of the database for each contender, and the check that they wrote the same."""

import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing import get_context
from typing import Any, TypeVar

import psycopg
from django.db import connection, models, transaction

from config.postgres import DATABASE, Cluster
from products.models.base import CIRCULAR_SETTING, OPERATION_SETTING
from products.queries.seals import columns_of

Figures = dict[str, float]
Prints = dict[str, tuple[int, int]]
T = TypeVar("T")
COPY = "contender"
HISTORY = "history_date, history_type, history_user_id, history_change_reason"


def seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


class Databases:
    def __init__(self, cluster: Cluster) -> None:
        self.cluster = cluster

    @contextmanager
    def copy(self) -> Iterator[str]:
        """Django works on a copy of the exchange meanwhile. Yields its URL."""
        self._use(COPY)
        self._command(f"CREATE DATABASE {COPY} TEMPLATE {DATABASE} STRATEGY FILE_COPY")
        try:
            yield self.cluster.url(COPY)
        finally:
            self._use(DATABASE)
            self._command(f"DROP DATABASE {COPY} (FORCE)")

    def in_own_process(self, work: Callable[[str], T]) -> T:
        """Does the work on a copy, whose URL it is given, and leaves nothing behind in this process."""
        with self.copy() as url, ProcessPoolExecutor(1, get_context("fork")) as pool:
            return pool.submit(work, url).result()

    def stop_autovacuum(self) -> None:
        """It would run beside whatever is being timed. `settle` does its work in between."""
        self._command("ALTER SYSTEM SET autovacuum = off")
        self._command("SELECT pg_reload_conf()")

    def _use(self, name: str) -> None:
        connection.close()
        connection.settings_dict["NAME"] = name

    def _command(self, statement: str) -> None:
        with psycopg.connect(self.cluster.url("postgres"), autocommit=True) as server:
            server.execute(statement)


@contextmanager
def bare_transaction(circular: str = "") -> Iterator[Any]:
    """The least that the database's guards let through. It leaves no link in the audit chain."""
    with transaction.atomic(), connection.cursor() as cursor:
        for setting, value in ((OPERATION_SETTING, "1"), (CIRCULAR_SETTING, circular)):
            cursor.execute("SELECT set_config(%s, %s, true)", [setting, value])
        yield cursor


def fingerprint(tables: Mapping[type[models.Model], str]) -> Prints:
    """Count and checksum of the rows that each condition picks, in all columns but serial numbers."""
    prints = {}
    with connection.cursor() as cursor:
        for model, condition in tables.items():
            row = ", ".join(f'"{c}"' for c in columns_of(model) if c not in ("id", "history_id", "operation"))
            checksum = f"sum(hash_record_extended(ROW({row}), 0))"
            cursor.execute(f"SELECT count(*), {checksum} FROM {model._meta.db_table} WHERE {condition}")
            prints[model._meta.db_table] = cursor.fetchone()
    return prints


def require_same(ours: Prints, baseline: Prints) -> None:
    if unlike := [table for table, (count, _) in ours.items() if not count or ours[table] != baseline[table]]:
        raise SystemExit(f"the baseline did not write the same rows to {', '.join(unlike)}")
