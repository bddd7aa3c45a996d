"""Who may do what, and who counts as a second person. Three roles are groups; an officer is a record."""

from datetime import datetime
from enum import StrEnum

from django.contrib.auth.models import AnonymousUser, User
from django.db.models import QuerySet

from corpactions.models import Officer, VouchRequest
from corpactions.queries.remembering import remembered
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


def require_administrator(user: User) -> None:
    """Or the command line: whoever has a shell on the server is trusted."""
    if user.username != "system:command-line":
        require(user, Role.ADMINISTRATOR)


def users_in(role: Role) -> QuerySet[User]:
    if role is Role.OFFICER:
        return User.objects.filter(pk__in=Officer.objects.serving().values("user"))
    return User.objects.filter(is_active=True, groups__name=role)


def possible_holders(user: User, at: datetime | None = None) -> set[int]:
    """The ids of the administrators who could have held this login at that time, or by default ever."""
    requests = VouchRequest.objects.by_administrators().filter(user=user)
    if at:
        requests = requests.exclude(vouch__vouched_at__lt=at)
    return set(requests.values_list("administrator", flat=True))


@remembered
def why_not_counted(user: User) -> str:
    """Why this login is no second pair of eyes for anybody, or nothing."""
    if request := VouchRequest.objects.open().by_administrators().filter(user=user).order_by("id").last():
        return (
            f"your login counts as a second pair of eyes only once an officer has vouched for it "
            f"({request.cause})"
        )
    return ""


def why_not_second_person(actor: User, first: User, at: datetime | None = None) -> str:
    if actor.pk == first.pk:
        return "you took the first step, so someone else must take the second"
    if not actor.is_active:
        return f"{actor} is not a person who can log in"
    if actor.pk in possible_holders(first, at):
        return (
            f"you set up or reset the login {first}, and no officer had vouched for it when it took the "
            "first step, so someone else must take the second"
        )
    return why_not_counted(actor)


def require_second_person(actor: User, first: User, at: datetime | None = None) -> None:
    """Refuses unless `actor` is another person than whoever took the first step as `first`.

    The logins must differ, `actor` must not be waiting for an officer to vouch, and `actor` must not have
    been able to hold `first`. `at` is when the first step was taken: without it, even a login that an
    officer has long vouched for is held against the administrator who made it.
    """
    if why_not := why_not_second_person(actor, first, at):
        raise Refusal(why_not)
