"""An administrator's work on logins. None of it may let one person act as two."""

from collections.abc import Collection
from datetime import datetime

from django.contrib.auth.models import User

from corpactions.models import Officer, UserChange
from corpactions.queries.roles import GROUPS, Role, require
from corpactions.services.officers import grant
from products.errors import Refusal
from products.services.audit import COMMAND_LINE, operation

DETAILS = ("first_name", "last_name", "email", "is_active")


def save_user(*, actor: User, now: datetime, user: User, roles: Collection[Role], password: str = "") -> User:
    """Creates the user or stores its changed details. An empty password leaves the present one."""
    if actor.username != COMMAND_LINE:
        require(actor, Role.ADMINISTRATOR)
    with operation(actor=actor, now=now, reason=f"user {user} saved"):
        before = User.objects.select_for_update().filter(pk=user.pk).first()
        had = set(before.groups.filter(name__in=GROUPS).values_list("name", flat=True)) if before else set()
        changed = [name for name in DETAILS if getattr(user, name) != getattr(before or User(), name)]
        changed += ["password"] * bool(password) + ["roles"] * (had != set(roles))
        if before:
            _refuse_takeover(actor, before, changed)
        if password:
            user.set_password(password)
        user.save(update_fields=[name for name in changed if name != "roles"] if before else None)
        user.groups.remove(*user.groups.filter(name__in=had - set(roles)))
        for role in roles:
            grant(user, role)
        now_is = {"password": "set", "roles": ", ".join(sorted(roles)) or "none"}
        notes = [f"{name}: {now_is.get(name) or getattr(user, name)}" for name in changed]
        if notes := ["created"] * (not before) + notes:
            UserChange.objects.create(
                user=user, description="; ".join(notes), changed_by=actor, changed_at=now
            )
    return user


def _refuse_takeover(actor: User, user: User, changed: list[str]) -> None:
    if user.username.startswith("system:"):
        raise Refusal(f"{user} stands for a process in the history, and cannot be changed")
    if user == actor and {"roles", "is_active"} & set(changed):
        raise Refusal("another administrator must change your own roles, or deactivate you")
    if user != actor and Officer.objects.filter(user=user, revoked_at=None).exists():
        reactivated = "is_active" in changed and not user.is_active
        if reactivated or {"password", "first_name", "last_name"} & set(changed):
            raise Refusal(
                f"{user} is an officer or nominated. To change the password or name, or to reactivate the "
                "login, end the appointment first: a new one needs an officer's consent"
            )
