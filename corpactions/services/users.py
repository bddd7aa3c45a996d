"""Creates, edits and resets user accounts.

After a change that could give an administrator access to another's login, that login approves nothing until
an officer has vouched for it. So no administrator can act as two people.
"""

from collections.abc import Collection
from datetime import datetime

from django.contrib.auth.hashers import make_password
from django.contrib.auth.models import User

from corpactions.models import Officer
from corpactions.queries.roles import GROUPS, Role, require, require_administrator
from corpactions.queries.second_factor import is_enrolled
from corpactions.queries.vouching import AUTHENTICATOR_REMOVED
from corpactions.services import login_record, password_links
from corpactions.services.officers import ROLES_EXCLUDE, grant
from corpactions.services.second_factor import forget_device
from corpactions.services.vouching import request_vouch, tell_officers_when_ready
from products.errors import Refusal
from products.services.audit import hold_chain, operation

DETAILS = ("first_name", "last_name", "email", "is_active")
LINK_IS_DEAD = "this link has been used, has expired, or was replaced by a newer one"


def save_user(*, actor: User, now: datetime, user: User, roles: Collection[Role], password: str = "") -> User:
    """Creates the user, or stores its details and roles. For an administrator or the command line.

    A login that an administrator has created, reactivated, or given a role or a password needs an officer to
    vouch. The screens pass no password, as people set their own. Refuses to change the actor's own roles or
    an officer's name or password, and to make an officer an administrator.
    """
    require_administrator(actor)
    if password:
        user.set_password(password)
    elif not user.pk and not user.password:
        user.set_unusable_password()
    with (
        operation(actor=actor, now=now, reason=f"user {user} saved") as op,
        login_record.changing(op, user),
    ):
        before = User.objects.filter(pk=user.pk).first()
        had = set(before.groups.filter(name__in=GROUPS).values_list("name", flat=True)) if before else set()
        gained = sorted(set(roles) - had)
        if before:
            changed = [name for name in DETAILS if getattr(user, name) != getattr(before, name)]
            changed += ["password"] * bool(password)
            _refuse_takeover(actor, before, changed + ["roles"] * (had != set(roles)), gained)
            deeds = [f"gave it the role {role.lower()}" for role in gained]
            deeds += ["reactivated it"] * (user.is_active and not before.is_active)
            deeds += ["set its password"] * bool(password)
            user.save(update_fields=changed)
        else:
            deeds = ["created it"]
            user.save()
        user.groups.remove(*user.groups.filter(name__in=had - set(roles)))
        for role in roles:
            grant(user, role)
        if deeds:
            request_vouch(op, user, " and ".join(deeds))
            tell_officers_when_ready(user)
    return user


def reset_password(*, actor: User, now: datetime, user_id: int) -> User:
    """Makes a user's password, sessions and earlier links invalid. Returns the user, for a new link.

    For an administrator, but not on their own login. An officer must then vouch for it. A confirmed
    authenticator stays.
    """
    user = _user_to_reset(actor, user_id)
    with operation(actor=actor, now=now, reason=f"password of {user} reset") as op:
        with login_record.changing(op, user, "a link to set the password was issued"):
            user.set_unusable_password()
            user.save(update_fields=["password"])
            user.totpdevice_set.filter(confirmed=False).delete()  # type: ignore[attr-defined]
        request_vouch(op, user, "reset its password")
    return user


def reset_authenticator(*, actor: User, now: datetime, user_id: int) -> None:
    """Removes a user's lost authenticator.

    For an administrator, but not on their own login. An officer must then vouch for it.
    """
    user = _user_to_reset(actor, user_id)
    with operation(actor=actor, now=now, reason=f"authenticator of {user} removed") as op:
        hold_chain()
        if not is_enrolled(user):
            raise Refusal(f"{user} has no authenticator")
        forget_device(user.pk, op)
        request_vouch(op, user, AUTHENTICATOR_REMOVED)
        tell_officers_when_ready(user)


def set_password_by_link(*, now: datetime, user_id: int, token: str, password: str) -> None:
    """Sets the password for whoever has a valid link. Of two who use it at once, one is refused."""
    user, hashed = User.objects.get(pk=user_id), make_password(password)
    with (
        operation(actor=user, now=now, reason="password set by a link") as op,
        login_record.changing(op, user, "by a link"),
    ):
        user.refresh_from_db()
        if not password_links.is_valid(user, token):
            raise Refusal(LINK_IS_DEAD)
        user.password = hashed
        user.save(update_fields=["password"])
        tell_officers_when_ready(user)


def change_own_password(*, actor: User, now: datetime, password: str) -> None:
    """Sets the actor's password. The caller has checked the old one. Refuses if it was reset meanwhile."""
    hashed = make_password(password)
    with operation(actor=actor, now=now, reason="password changed") as op, login_record.changing(op, actor):
        if not User.objects.filter(pk=actor.pk, password=actor.password).update(password=hashed):
            raise Refusal("your password has been changed or reset in the meantime")
    actor.password = hashed


def _user_to_reset(actor: User, user_id: int) -> User:
    require(actor, Role.ADMINISTRATOR)
    user = User.objects.get(pk=user_id)
    _refuse_service_account(user)
    if user == actor:
        raise Refusal("another administrator must reset your own login")
    if not user.is_active:
        raise Refusal(f"{user} may not log in")
    return user


def _refuse_service_account(user: User) -> None:
    if user.username.startswith("system:"):
        raise Refusal(f"{user} stands for a process in the history, and cannot be changed")


def _refuse_takeover(actor: User, user: User, changed: list[str], gained: Collection[Role]) -> None:
    """Refuses the edits by which an administrator could gain rights, or take over an officer's login."""
    _refuse_service_account(user)
    if user == actor and {"roles", "is_active"} & set(changed):
        raise Refusal("another administrator must change your own roles, or deactivate you")
    if user != actor and Officer.objects.filter(user=user, revoked_at=None).exists():
        if Role.ADMINISTRATOR in gained:
            raise Refusal(f"{user} is an officer or nominated, and {ROLES_EXCLUDE}", field="roles")
        reactivated = "is_active" in changed and not user.is_active
        if reactivated or {"password", "first_name", "last_name"} & set(changed):
            raise Refusal(
                f"{user} is an officer or nominated. To change the password or name, or to reactivate the "
                "login, end the appointment first: a new one needs an officer's consent"
            )
