"""Every lock that the product takes, and how long it waits for one.

Whoever changes a share's contracts, holdings, prices or actions holds that share's lock. What belongs to no
share has a key in `Lock`. Take them in this order: `LOAD`, the shares, `CHAIN`.

A lock lasts until its transaction ends, never for a session, so that none can leak into a connection pool.
A wait that runs out raises `OperationalError`: it is the database's trouble, and no fault of the input.
"""

from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager
from contextvars import ContextVar
from enum import IntEnum, unique

from django.conf import settings
from django.db import connection
from django.db.backends.utils import CursorWrapper

from products.models import Product, Underlying

LIMIT_WAITING = "SELECT set_config('lock_timeout', %s, true)"

_patience: ContextVar[float] = ContextVar("patience")


@unique
class Lock(IntEnum):
    """PostgreSQL's advisory lock keys. Two releases may run side by side, so a key never changes."""

    SCHEMA = 0x65786401  # migrating, and installing the queue
    CHAIN = 0x65786402  # the end of the audit chain, circular numbers and feed events
    LOAD = 0x65786410  # two loads could name the same new member, share or order
    UPLOAD = 0x65786411  # this and the next keep a kind of slow work to one worker at a time
    MAIL = 0x65786420
    WEBHOOKS = 0x65786421
    VERIFICATION = 0x65786422
    VALUATION = 0x65786430
    SLOW_TASK = 0x65786440  # any of these, on a worker that also adjusts


def take_lock(lock: Lock, *, wait: bool = True) -> bool:
    """Holds the lock until the commit. With `wait` off, it returns False where someone else has it."""
    if not connection.in_atomic_block:
        raise RuntimeError(f"the lock {lock.name} needs a transaction")
    with connection.cursor() as cursor:
        return _take(cursor, lock, wait)


@contextmanager
def lock_aside(lock: Lock, *, wait: bool = True) -> Iterator[bool]:
    """Holds the lock on a second connection, for work that commits as it goes. Yields whether it is ours."""
    with closing(connection.copy()) as aside:
        aside.set_autocommit(False)
        with aside.cursor() as cursor:
            # This transaction is idle on purpose, whatever the server thinks of that.
            cursor.execute("SET LOCAL idle_in_transaction_session_timeout = 0")
            is_ours = _take(cursor, lock, wait)
        yield is_ours
        if aside.is_usable():
            aside.rollback()  # closing alone would free the lock a moment later


@contextmanager
def waiting_at_most(seconds: float) -> Iterator[None]:
    """Shortens the wait for each lock, for a caller who has a person waiting."""
    token = _patience.set(min(seconds, settings.LOCK_SECONDS))
    try:
        yield
    finally:
        _patience.reset(token)


def lock_shares(
    underlying_ids: Collection[int] = (), *, product_codes: Collection[str] = (), wait: bool = True
) -> bool:
    """Locks these underlyings, and those of these products, until the commit.

    With `wait` off, it returns False where someone else is at work.
    """
    if wait:
        with connection.cursor() as cursor:
            cursor.execute(LIMIT_WAITING, [_timeout()])
    held: set[int] = set()
    # A merger can move a product to another share while we wait, so look again once the lock is ours.
    while True:
        of_products = (
            Product.objects.filter(code__in=product_codes).values_list("underlying", flat=True)
            if product_codes
            else ()
        )
        if not (wanted := {*underlying_ids, *of_products} - held):
            return True
        shares = Underlying.objects.filter(pk__in=wanted).order_by("pk")
        got = shares.select_for_update(no_key=True, skip_locked=not wait).values_list("pk", flat=True)
        if len(got) < len(wanted) and not wait:
            return False
        held |= wanted


def _take(cursor: CursorWrapper, lock: Lock, wait: bool) -> bool:
    if not wait:
        cursor.execute("SELECT pg_try_advisory_xact_lock(%s)", [lock.value])
        return bool(cursor.fetchone()[0])
    cursor.execute(f"{LIMIT_WAITING}; SELECT pg_advisory_xact_lock(%s)", [_timeout(), lock.value])
    return True


def _timeout() -> str:
    return f"{_patience.get(settings.LOCK_SECONDS)}s"
