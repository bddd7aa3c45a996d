"""What the product needs of every connection, whatever the server's defaults are."""

from typing import Any

import psycopg
from django.conf import settings
from django.db import OperationalError

from products.errors import Refusal

ISOLATION = "read committed"  # services read again once they hold a lock, and must then see what is new


class UnfitDatabase(Refusal, OperationalError):
    """A command prints it as a refusal, and a probe reports the database as down."""


def pin_settings(session: psycopg.Connection[Any]) -> bool:
    """Pins the settings of a new connection, and returns whether it goes through a pooler such as PgBouncer.

    A pooler may hand each transaction to another server process, and carries only `DateStyle` along. So there
    nothing else is set, and a default isolation other than ours is refused.
    """
    [(process, isolation)] = session.execute(
        "SELECT pg_backend_pid(), current_setting('default_transaction_isolation')"
    )
    is_pooled = process != session.info.backend_pid  # a pooler greets its client with a number of its own
    pinned = {"DateStyle": "ISO, MDY"}
    if not is_pooled:
        pinned |= {
            "IntervalStyle": "postgres",
            "default_transaction_isolation": ISOLATION,
            "lock_timeout": f"{settings.LOCK_SECONDS}s",
            # A statement whose client was killed ends, and lets go of its locks.
            "client_connection_check_interval": "5s",
        }
    elif isolation != ISOLATION:
        session.close()
        raise UnfitDatabase(
            f"the server's default isolation is {isolation}, which cannot be overridden through a pooler "
            f"such as PgBouncer. Run ALTER ROLE ... SET default_transaction_isolation = '{ISOLATION}', "
            "and restart the pooler",
            field="DATABASE_URL",
        )
    session.execute(
        "SELECT set_config(name, value, false) FROM unnest(%s::text[], %s::text[]) AS pinned (name, value)",
        [list(pinned), list(pinned.values())],
    )
    session.commit()
    return is_pooled


def shares_sessions(url: str) -> bool:
    """Whether a pooler moves its clients between server processes, as PgBouncer does in transaction mode."""

    def process_of(session: psycopg.Connection[Any]) -> int:
        [(process,)] = session.execute("SELECT pg_backend_pid()", prepare=False)
        return process

    with psycopg.connect(url, autocommit=True) as first, psycopg.connect(url, autocommit=True) as second:
        own = process_of(first)
        for _ in range(10):  # a busy pool may keep them apart once by chance
            if process_of(second) == own or process_of(first) != own:
                return True
    return False
