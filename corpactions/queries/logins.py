"""How a login stands in Django's tables, and how it stood when it was last put on record."""

from collections.abc import Iterator
from typing import Any

from django.contrib.auth.models import User
from django.db.models import F, QuerySet

from corpactions.models import LoginState, VouchRequest
from products.models import AuditLink
from products.models.audit import digest_of

State = dict[str, Any]

PEOPLE = User.objects.exclude(username__startswith="system:")
COLUMNS = ("username", "first_name", "last_name", "email", "is_active", "is_superuser")
LABELS = {
    "username": "user name",
    "first_name": "first name",
    "last_name": "last name",
    "email": "e-mail address",
    "is_active": "right to log in",
    "is_superuser": "superuser flag",
    "roles": "roles",
    "password": "password",
    "authenticator": "authenticator",
}


def state_of(user: Any) -> State:
    """Stored states depend on the fingerprints never changing. A migration passes its own model.

    The password's is taken of the salted hash, and the salt is left behind, so no guess can be tested.
    """
    devices = sorted(
        [device.key, device.step, device.t0, device.digits, device.tolerance]
        for device in user.totpdevice_set.all()
        if device.confirmed
    )
    return {name: getattr(user, name) for name in COLUMNS} | {
        "roles": sorted(group.name for group in user.groups.all()),
        "password": "" if user.password[:1] in ("", "!") else digest_of(["password", user.password]),
        "authenticator": digest_of(["authenticator", devices]) if devices else "",
    }


def live_state(user_id: int) -> State | None:
    user = User.objects.filter(pk=user_id).first()
    return state_of(user) if user else None


def recorded_state(user_id: int) -> State | None:
    states: QuerySet[Any, Any] = LoginState.objects.filter(user=user_id).values(*LABELS)
    return states.order_by("id").last()


def is_powerless(state: State) -> bool:
    """As a service account is made. It needs no record for as long as it stays so."""
    return not any(state[name] for name in ("is_active", "is_superuser", "roles", "password"))


def differences(old: State, new: State) -> list[str]:
    return [name for name in LABELS if old[name] != new[name]]


def unrecorded_change(recorded: State | None, live: State) -> str:
    """What has happened to a login behind the record's back, or nothing."""
    if recorded is None:
        return "" if is_powerless(live) else "created or given rights with no record"
    changed = ", ".join(LABELS[name] for name in differences(recorded, live))
    return changed and f"{changed} changed with no record"


def login_faults() -> Iterator[str]:
    latest = LoginState.objects.order_by("user_id", "-id").distinct("user_id").values("user_id", *LABELS)
    recorded: dict[int, State] = {state["user_id"]: dict(state) for state in latest}
    for user in User.objects.prefetch_related("groups", "totpdevice_set").order_by("id"):
        if change := unrecorded_change(recorded.pop(user.pk, None), state_of(user)):
            yield f"login {user}: {change}"
    for state in recorded.values():
        yield f"login {state['username']}: removed with no record"
    # A later change must not wash an unrecorded one clean.
    for request in VouchRequest.objects.open().filter(administrator=None).select_related("user"):
        yield f"login {request.user}: {request.cause}, and no officer has vouched for it since"
    renamed = AuditLink.objects.filter(actor__username__isnull=False, actor_name__startswith="system:")
    for name in set(renamed.exclude(actor_name=F("actor__username")).values_list("actor_name", flat=True)):
        yield f"login {name}: user name changed with no record"
