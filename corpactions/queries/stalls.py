"""Work that may hang. Tasks and commands work in transactions, so PostgreSQL knows of it on every machine."""

from datetime import datetime
from typing import NamedTuple

from django.conf import settings
from django.db import connection
from django.utils import timezone

from products.services.locking import Lock

NAMES = {
    Lock.SCHEMA: "An upgrade of the database",
    Lock.UPLOAD: "An uploaded file",
    Lock.LOAD: "The loading of a file",
    Lock.MAIL: "The sending of mail",
    Lock.WEBHOOKS: "The delivery of webhooks",
    Lock.VERIFICATION: "The check of the audit chain",
    Lock.VALUATION: "A valuation",
}

# A transaction that only reads, such as a backup or an export, holds nobody up.
OPEN_WORK = """
    SELECT pid, xact_start, keys, pg_blocking_pids(pid)
    FROM pg_stat_activity, LATERAL (
        SELECT array_agg(objid::bigint) AS keys FROM pg_locks l
        WHERE l.pid = pg_stat_activity.pid AND locktype = 'advisory'
    ) advisory
    WHERE datname = current_database() AND backend_type = 'client backend' AND pid <> pg_backend_pid()
      AND xact_start IS NOT NULL AND (backend_xid IS NOT NULL OR keys IS NOT NULL OR wait_event_type = 'Lock')
    ORDER BY xact_start
"""


class Work(NamedTuple):
    name: str
    process: int
    since: datetime  # by the real clock
    waits_for: list[int]  # processes

    @property
    def seconds(self) -> float:
        return max((timezone.now() - self.since).total_seconds(), 0)

    @property
    def is_stalled(self) -> bool:
        """Half of a lock's limit, so that it shows before those who wait for it give up."""
        return self.seconds > settings.LOCK_SECONDS / 2


def open_work() -> list[Work]:
    """The transactions that have written, or that hold or wait for a lock. The oldest comes first."""
    with connection.cursor() as cursor:
        cursor.execute(OPEN_WORK)
        return [
            Work(_name(keys or []), process, since, others)
            for process, since, keys, others in cursor
            if keys != [Lock.SLOW_TASK]  # the task itself shows by its own lock
        ]


def stalled_work() -> list[Work]:
    return [work for work in open_work() if work.is_stalled]


def _name(keys: list[int]) -> str:
    return next((name for lock, name in NAMES.items() if lock in keys), "A change to the book")
