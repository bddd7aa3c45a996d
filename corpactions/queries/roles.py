"""Who may do what. Three roles are groups; an officer is a record of its own."""

from enum import StrEnum

from django.contrib.auth.models import AnonymousUser, User
from django.db.models import QuerySet

from corpactions.models import Officer
from products.errors import Refusal


class Role(StrEnum):
    SUPERVISION = "Market supervision"
    AUDITOR = "Auditor"
    ADMINISTRATOR = "Administrator"
    OFFICER = "Officer"


GROUPS = (Role.SUPERVISION, Role.AUDITOR, Role.ADMINISTRATOR)


def roles_of(user: User | AnonymousUser) -> frozenset[Role]:
    """A superuser has every role but that of an officer."""
    if not isinstance(user, User) or not user.is_active:
        return frozenset()
    names = (
        GROUPS if user.is_superuser else user.groups.filter(name__in=GROUPS).values_list("name", flat=True)
    )
    signs = Officer.objects.serving().filter(user=user).exists()
    return frozenset([*map(Role, names), *([Role.OFFICER] if signs else [])])


def require(user: User, *roles: Role) -> None:
    if roles_of(user).isdisjoint(roles):
        raise Refusal(f"{user} lacks the role for this: {' or '.join(role.lower() for role in roles)}")


def users_in(role: Role) -> QuerySet[User]:
    if role is Role.OFFICER:
        return User.objects.filter(pk__in=Officer.objects.serving().values("user"))
    return User.objects.filter(is_active=True, groups__name=role)
