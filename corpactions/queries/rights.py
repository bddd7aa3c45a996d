"""Who could do what, and when: worked out from the sealed record alone, in the order of the chain."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.contrib.auth.models import User
from django.db.models import Q, QuerySet

from corpactions.models import LoginState, Officer, Vouch, VouchRequest
from corpactions.queries.roles import GROUPS, Role, users_in
from products.models import AuditLink
from products.queries.clock import business_date

SECOND_EYES = (Role.SUPERVISION, Role.OFFICER)
BASELINE = "logins as they stood at the upgrade"  # the reason of the link that began an older book's record


@dataclass
class Period:
    """A stretch of time in which a login held a role. `counts`: as a second pair of eyes."""

    user: User
    role: Role
    as_superuser: bool
    counts: bool
    start: AuditLink
    end: AuditLink | None = None

    @property
    def second_eyes(self) -> str:
        return "" if self.role not in SECOND_EYES else "yes" if self.counts else "not vouched for"

    def includes(self, day: date) -> bool:
        return business_date(self.start.at) <= day and (not self.end or day <= business_date(self.end.at))


@dataclass
class _Standing:
    """One login, as the walk through the chain has found it so far."""

    state: LoginState | None = None
    is_officer: bool = False
    open_requests: set[int] = field(default_factory=set)

    def take(self, record: Any) -> None:
        if isinstance(record, LoginState):
            self.state = record
        elif isinstance(record, VouchRequest):
            self.open_requests.add(record.pk)
        elif isinstance(record, Vouch):
            self.open_requests.discard(record.request_id)
        else:
            self.is_officer = bool(record.appointed_at and not record.revoked_at)

    def rights(self) -> set[tuple[Role, bool, bool]]:
        if self.state and not self.state.is_active:
            return set()
        roles = {Role.OFFICER: False} if self.is_officer else {}
        if self.state:
            roles |= {
                r: self.state.is_superuser for r in GROUPS if self.state.is_superuser or r in self.state.roles
            }
        return {
            (role, as_superuser, role in SECOND_EYES and not self.open_requests)
            for role, as_superuser in roles.items()
        }


def periods(day: date | None = None) -> list[Period]:
    """All of them, or those that touch this day, by login and then in order of time."""
    by_operation: dict[int, dict[int, list[Any]]] = defaultdict(lambda: defaultdict(list))
    for user_id, record in _records():
        by_operation[record.operation][user_id].append(record)
    users, standings = User.objects.in_bulk(), defaultdict[int, _Standing](_Standing)
    running: dict[int, dict[tuple[Role, bool, bool], Period]] = defaultdict(dict)
    found = []
    for link in AuditLink.objects.filter(operation__in=by_operation).defer("seals").order_by("number"):
        for user_id, records in by_operation[link.operation].items():
            for record in records:
                standings[user_id].take(record)
            rights, held = standings[user_id].rights(), running[user_id]
            for right in set(held) - rights:
                held.pop(right).end = link
            for right in sorted(rights - set(held)) if user_id in users else ():
                held[right] = Period(users[user_id], *right, start=link)
                found.append(held[right])
    return sorted((p for p in found if not day or p.includes(day)), key=lambda p: p.user.username)


def record_begins() -> AuditLink | None:
    """In a book from before logins were recorded, only the officers are known earlier than this link."""
    first = LoginState.objects.order_by("id").values("operation")[:1]
    return AuditLink.objects.filter(operation__in=first, reason=BASELINE).first()


def administrators_and_officers() -> QuerySet[User]:
    """Those who hold both roles, from before these excluded each other."""
    administrators = Q(is_superuser=True) | Q(groups__name=Role.ADMINISTRATOR)
    return users_in(Role.OFFICER).filter(administrators).distinct().order_by("username")


def _records() -> Iterator[tuple[int, Any]]:
    for rows in (
        LoginState.objects.order_by("id"),
        Officer.history.order_by("history_id"),
        VouchRequest.objects.by_administrators(),
    ):
        yield from ((row.user_id, row) for row in rows)
    yield from ((vouch.request.user_id, vouch) for vouch in Vouch.objects.select_related("request"))
