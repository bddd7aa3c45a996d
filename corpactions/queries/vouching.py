"""Which logins wait for an officer to vouch, and which officer may."""

from django.contrib.auth.models import User
from django.db.models import Prefetch, Q, QuerySet

from corpactions.models import UserChange, VouchRequest
from corpactions.queries.logins import PEOPLE
from corpactions.queries.roles import why_not_counted
from corpactions.queries.second_factor import is_enrolled, must_have_authenticator

AUTHENTICATOR_REMOVED = "removed its authenticator"


def awaiting_vouch() -> QuerySet[User]:
    """The users who wait, each with `open_requests`. An inactive one only after an unrecorded change."""
    requests = VouchRequest.objects.open()
    pressing = requests.filter(Q(user__is_active=True) | Q(administrator=None))
    return (
        PEOPLE.filter(pk__in=pressing.values("user"))
        .prefetch_related(Prefetch("vouch_requests", requests.order_by("id"), "open_requests"))
        .order_by("username")
    )


def present_holders(user: User) -> set[int]:
    """The ids of the administrators who may have access to this login now."""
    requests = VouchRequest.objects.open().by_administrators().filter(user=user)
    return set(requests.values_list("administrator", flat=True))


def makers_of(user: User) -> set[int]:
    """The ids of everyone who may have access to the login, created it or set its password.

    Those who created their logins count too, and so on back.
    """
    made = Q(description__startswith="created") | Q(description__contains="password: set")
    found = newest = {user.pk} | present_holders(user)
    while newest:
        changes = UserChange.objects.filter(made, user__in=newest)
        newest = set(changes.values_list("changed_by", flat=True)) - found
        found = found | newest
    return found - {user.pk}


def last_change_id(user: User) -> int:
    """The id of the login's last change. A form carries it, so that nobody vouches for a change unseen."""
    return user.changes.order_by("id").values_list("id", flat=True).last() or 0


def why_not_vouch(officer: User, user: User) -> str:
    if officer.pk == user.pk:
        return "this is your own login, so another officer must do this"
    if officer.pk in makers_of(user):
        return f"you had a hand in making or resetting the login {user}, so another officer must do this"
    return why_not_counted(officer)


def why_not_ready(user: User) -> str:
    """What the owner must still set up before anyone can vouch, or an empty string.

    Until then, someone else could use the open link or enrolment.
    """
    if user.is_active and not user.has_usable_password():
        return f"{user} has not set a password yet"
    was_removed = user.vouch_requests.open().filter(cause__contains=AUTHENTICATOR_REMOVED).exists()
    if was_removed and must_have_authenticator(user) and not is_enrolled(user):
        return f"{user} has not set up a new authenticator yet"
    return ""
