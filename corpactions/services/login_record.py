"""Records every change to a user account in the audit chain.

Accounts live in the tables of Django and django-otp, which Django's commands and any program can write. Our
services record their changes through `changing`, and signals catch other writes through the ORM. A change by
direct SQL is left for the audit to find.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from django.contrib.auth.models import User
from django.db import connection
from django.db.models import signals
from django_otp.plugins.otp_totp.models import TOTPDevice

from corpactions.models import LoginState, UserChange, VouchRequest
from corpactions.queries.logins import (
    State,
    differences,
    live_state,
    recorded_state,
    state_of,
    unrecorded_change,
)
from products.models.base import OPERATION_SETTING
from products.queries import clock
from products.services.audit import COMMAND_LINE, Operation, hold_chain, operation, service_account

BLANK: State = {
    **dict.fromkeys(("username", "first_name", "last_name", "email", "password", "authenticator"), ""),
    "is_active": True,
    "is_superuser": False,
    "roles": [],
}

_is_muted: ContextVar[bool] = ContextVar("login_signals_muted", default=False)


@contextmanager
def muted() -> Iterator[None]:
    """Turns the signal handlers off, for writes that are recorded another way or need no record."""
    token = _is_muted.set(True)
    try:
        yield
    finally:
        _is_muted.reset(token)


@contextmanager
def changing(op: Operation, user: User, note: str = "") -> Iterator[None]:
    """Records what the block does to the user as one change. Holds the chain's lock, which orders changes."""
    hold_chain()
    if user.pk:
        _record_unrecorded(op, user.pk)
    with muted():
        yield
    _record(op, user.pk, note)


def _record(op: Operation, user_id: int, note: str = "") -> None:
    old, new = recorded_state(user_id), live_state(user_id)
    if new is None or (new == old and not note):
        return
    notes = [] if old else ["created"]
    notes += [
        f"{name}: {_shown(name, new[name])}"
        for name in differences(old or BLANK | {"username": new["username"]}, new)
    ]
    _store(op, user_id, new, "; ".join(filter(None, [*notes, note])))


def _record_unrecorded(op: Operation, user_id: int) -> None:
    """Records any earlier change by direct SQL as such, so that it cannot hide in the change that follows."""
    live = live_state(user_id)
    if live and (change := unrecorded_change(recorded_state(user_id), live)):
        _store(op, user_id, live, f"found: {change}")
        VouchRequest.objects.create(user_id=user_id, cause=change, requested_at=op.now)


def _store(op: Operation, user_id: int, state: State, description: str) -> None:
    LoginState.objects.create(user_id=user_id, **state, recorded_by=op.actor, recorded_at=op.now)
    UserChange.objects.create(
        user_id=user_id, description=description, changed_by=op.actor, changed_at=op.now
    )


def _shown(name: str, value: Any) -> str:
    if name in ("password", "authenticator"):
        return "set" if value else "none"
    return (", ".join(value) or "none") if name == "roles" else str(value)


def watch_logins() -> None:
    """Connects the signal handlers, once at start-up."""
    for model in (User, TOTPDevice):
        signals.pre_save.connect(_before_write, model)
        signals.post_save.connect(_after_write, model)
    signals.pre_delete.connect(_before_write, TOTPDevice)
    signals.post_delete.connect(_after_write, TOTPDevice)
    signals.m2m_changed.connect(_around_change_of_groups, User.groups.through)


def _before_write(instance: User | TOTPDevice, update_fields: Any = None, **kwargs: Any) -> None:
    if user := _changed_user(instance, update_fields):
        with _operation_of_a_program(f"login {user} found changed") as op:
            _record_unrecorded(op, user.pk)


def _after_write(instance: User | TOTPDevice, update_fields: Any = None, **kwargs: Any) -> None:
    # At a login, Django hashes the password anew where its method has been strengthened.
    is_rehash = update_fields == {"password"} and getattr(instance, "_password", None) is None
    if user := _changed_user(instance, update_fields):
        with _operation_of_a_program(f"login {user} saved by a command or program") as op:
            _record(op, user.pk, "as a new hash, such as a login stores" if is_rehash else "")


def _around_change_of_groups(
    instance: Any, action: str, reverse: bool, pk_set: set[int] | None, **kwargs: Any
) -> None:
    if reverse and action == "pre_clear":
        instance.former_members = list(instance.user_set.values_list("pk", flat=True))
    user_ids = [instance.pk] if not reverse else instance.former_members if pk_set is None else pk_set
    for user_id in user_ids:
        (_before_write if action.startswith("pre_") else _after_write)(User(pk=user_id))


def _changed_user(instance: User | TOTPDevice, update_fields: Any) -> User | None:
    """The user that the row belongs to if it differs from its last recorded state, or else None."""
    user_id = instance.pk if isinstance(instance, User) else instance.user_id
    if user_id is None or _is_muted.get() or update_fields == {"last_login"}:
        return None
    user = User.objects.filter(pk=user_id).first()
    return user if user and unrecorded_change(recorded_state(user_id), state_of(user)) else None


@contextmanager
def _operation_of_a_program(reason: str) -> Iterator[Operation]:
    """An operation in the command line's name. It joins one that is open, as operations do not nest."""
    actor, now = service_account(COMMAND_LINE), clock.now()
    with connection.cursor() as cursor:
        cursor.execute("SELECT current_setting(%s, true)", [OPERATION_SETTING])
        (open_id,) = cursor.fetchone()
    if open_id:
        hold_chain()
        yield Operation(actor, now, reason, int(open_id))
    else:
        with operation(actor=actor, now=now, reason=reason) as op:
            hold_chain()
            yield op
