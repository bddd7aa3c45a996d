"""An officer's authenticator (TOTP). It lasts as long as the appointment."""

from datetime import datetime

from django.contrib.auth.models import User
from django.db import transaction
from django_otp.plugins.otp_totp.models import TOTPDevice

from corpactions.models import UserChange
from corpactions.queries.roles import Role, require
from products.errors import Refusal
from products.queries.clock import is_demo
from products.services.audit import operation


def is_enrolled(user: User) -> bool:
    return bool(TOTPDevice.objects.filter(user=user, confirmed=True).exists())


def needs_code(user: User) -> bool:
    return is_enrolled(user) or not is_demo()


def device_to_enrol(*, actor: User) -> TOTPDevice:
    require(actor, Role.OFFICER)
    if is_enrolled(actor):
        raise Refusal("you have an authenticator already: another needs a new appointment")
    return TOTPDevice.objects.filter(user=actor).first() or TOTPDevice.objects.create(
        user=actor, name="Signing", confirmed=False
    )


def enrol(*, actor: User, now: datetime, code: str) -> None:
    device = device_to_enrol(actor=actor)
    _verify(actor, code, confirmed=False)
    with operation(actor=actor, now=now, reason="authenticator enrolled"):
        TOTPDevice.objects.filter(pk=device.pk).update(confirmed=True)
        UserChange.objects.create(
            user=actor, description="authenticator enrolled", changed_by=actor, changed_at=now
        )


def verify_code(*, actor: User, code: str) -> None:
    if needs_code(actor):
        _verify(actor, code, confirmed=True)


def forget_device(user_id: int) -> None:
    TOTPDevice.objects.filter(user=user_id).delete()


def _verify(user: User, code: str, *, confirmed: bool) -> None:
    """A failure is committed before it is refused, as each one doubles the wait for the next try."""
    with transaction.atomic():
        device = TOTPDevice.objects.select_for_update().filter(user=user, confirmed=confirmed).first()
        is_right = device and device.verify_token(code.replace(" ", ""))
    if not device:
        raise Refusal("set up your authenticator first")
    if not is_right:
        raise Refusal("is wrong or was used before: wait for the next one", field="code")
