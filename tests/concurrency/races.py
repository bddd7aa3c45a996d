"""Runs two operations against each other, in an order that does not depend on timing."""

import threading
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import patch

from django.db import connection

from products.services import audit
from tests.processes import wait_for


def someone_waits_for_a_lock():
    with connection.cursor() as cursor:
        cursor.execute("SELECT count(*) FROM pg_locks WHERE NOT granted")
        return cursor.fetchone()[0] > 0


def race(first, second):
    """Stops `first` just short of its commit, until `second` has finished or waits for it.

    Returns what each of them raised, or None.
    """
    at_commit, may_commit, append_link = threading.Event(), threading.Event(), audit._append_link

    def pause_once(op):
        if not at_commit.is_set():
            at_commit.set()
            may_commit.wait()
        append_link(op)

    def on_its_own_connection(work):
        try:
            work()
        finally:
            connection.close()

    with patch.object(audit, "_append_link", pause_once), ThreadPoolExecutor(2) as pool:
        try:
            ahead = pool.submit(on_its_own_connection, first)
            wait_for(lambda: at_commit.is_set() or ahead.done())
            behind = pool.submit(on_its_own_connection, second)
            wait_for(lambda: behind.done() or someone_waits_for_a_lock())
        finally:
            may_commit.set()
    return ahead.exception(), behind.exception()
