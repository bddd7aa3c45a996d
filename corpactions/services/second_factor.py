"""The authenticator (TOTP) of an officer or a supervisor."""

from contextlib import nullcontext
from datetime import datetime

from django.contrib.auth.models import User
from django.db import transaction
from django_otp.plugins.otp_totp.models import TOTPDevice

from corpactions.queries.roles import require
from corpactions.queries.second_factor import MAY_ENROL, is_enrolled, needs_code
from corpactions.services import login_record
from corpactions.services.vouching import tell_officers_when_ready
from products.errors import Refusal
from products.services.audit import Operation, operation

__all__ = ["device_to_enrol", "enrol", "forget_device", "is_enrolled", "needs_code", "verify_code"]


def device_to_enrol(*, actor: User) -> TOTPDevice:
    """The actor's unconfirmed authenticator, created if need be, whose key the set-up page shows.

    For an officer or a supervisor. Refuses one who has an authenticator already.
    """
    require(actor, *MAY_ENROL)
    if is_enrolled(actor):
        raise Refusal("you have an authenticator already: an administrator removes a lost one")
    return TOTPDevice.objects.filter(user=actor).first() or TOTPDevice.objects.create(
        user=actor, name="Signing", confirmed=False
    )


def enrol(*, actor: User, now: datetime, code: str) -> None:
    """Confirms a new authenticator by its first code. For an officer or a supervisor who has none."""
    device = device_to_enrol(actor=actor)
    _verify(actor, code, confirmed=False)
    with operation(actor=actor, now=now, reason="authenticator enrolled") as op:
        with login_record.changing(op, actor):
            if not TOTPDevice.objects.filter(pk=device.pk).update(confirmed=True):
                raise Refusal("your login has been reset in the meantime")
        tell_officers_when_ready(actor)


def verify_code(*, actor: User, code: str) -> None:
    """Refuses a wrong or reused code. Only in the demo does a user with no authenticator pass.

    Call it outside a transaction, so that a failed try stays counted.
    """
    if needs_code(actor):
        _verify(actor, code, confirmed=True)


def forget_device(user_id: int, op: Operation | None = None) -> None:
    """Deletes the user's authenticator. Without `op`, the record names the command line as the actor."""
    user = User.objects.get(pk=user_id)
    with login_record.changing(op, user) if op else nullcontext():
        TOTPDevice.objects.filter(user=user).delete()


def _verify(user: User, code: str, *, confirmed: bool) -> None:
    """Commits a failed try before it refuses, as each one doubles the wait for the next."""
    with transaction.atomic(), login_record.muted():
        device = TOTPDevice.objects.select_for_update().filter(user=user, confirmed=confirmed).first()
        is_right = device and device.verify_token(code.replace(" ", ""))
    if not device:
        raise Refusal("set up your authenticator first")
    if not is_right:
        raise Refusal("that code is wrong or was used before: wait for the next one", field="code")
