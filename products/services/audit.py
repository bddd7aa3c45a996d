"""The one way to write: a transaction that knows who, when and why, and ends as a link of the audit chain."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime
from itertools import chain
from typing import TypeVar

from django.contrib.auth.hashers import make_password
from django.contrib.auth.models import User
from django.db import connection, transaction
from django.utils import timezone

from products.models.audit import FIRST_PREVIOUS, AuditLink
from products.models.base import CIRCULAR_SETTING, OPERATION_SETTING, Tracked
from products.queries.clock import business_date
from products.queries.seals import seals_of
from products.services.locking import Lock, take_lock

SCHEDULER = "system:scheduler"
COMMAND_LINE = "system:command-line"

T = TypeVar("T", bound=Tracked)


def service_account(name: str) -> User:
    """The user that stands for a process, such as the scheduler, in the history. It cannot log in."""
    return User.objects.get_or_create(
        username=name, defaults={"is_active": False, "password": make_password(None)}
    )[0]


@dataclass
class Operation:
    actor: User
    now: datetime
    reason: str
    id: int = field(default_factory=lambda: secrets.randbits(63))

    @property
    def today(self) -> date:
        return business_date(self.now)

    def cite(self, circular: str) -> None:
        """Names the circular that the following changes carry out. Live terms do not change without one."""
        _tell_database({CIRCULAR_SETTING: circular})

    def save(self, row: T, **changes: object) -> T:
        """Saves the row and its history row."""
        stamp = {"_history_user": self.actor, "_history_date": self.now, "_change_reason": self.reason}
        for name, value in {**changes, **stamp, "changed_at": self.now}.items():
            setattr(row, name, value)
        row.save()
        return row


@contextmanager
def operation(*, actor: User, now: datetime, reason: str) -> Iterator[Operation]:
    """A transaction in which writes are allowed. As it ends, it seals them with a link of the audit chain.

    Operations do not nest: a service opens one and hands it to its helpers.
    """
    op = Operation(actor, now, reason)
    with transaction.atomic():
        _tell_database({OPERATION_SETTING: str(op.id)})
        yield op
        _append_link(op)
        _tell_database({OPERATION_SETTING: "", CIRCULAR_SETTING: ""})


def hold_chain() -> None:
    """From here to the commit no other operation can end, so numbers drawn now are in commit order.

    Take it after every share's lock, and late.
    """
    with connection.cursor() as cursor:
        # Foreign keys of bulk writes are checked now, while nobody waits for us.
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE; SET CONSTRAINTS ALL DEFERRED")
    take_lock(Lock.CHAIN)


def _append_link(op: Operation) -> None:
    if not (seals := seals_of(op.id)):
        return
    hold_chain()
    number, previous = AuditLink.objects.order_by("number").values_list("number", "digest").last() or (
        0,
        FIRST_PREVIOUS,
    )
    link = AuditLink(
        number=number + 1,
        operation=op.id,
        at=op.now,
        recorded_at=timezone.now(),
        actor=op.actor,
        actor_name=op.actor.username,
        reason=op.reason,
        seals=seals,
        previous=previous,
    )
    link.digest = link.compute_digest()
    link.save(force_insert=True)


def _tell_database(values: dict[str, str]) -> None:
    calls = ", ".join("set_config(%s, %s, true)" for _ in values)
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {calls}", list(chain(*values.items())))
