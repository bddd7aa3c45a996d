"""How far a new book has come on the way to its first action."""

from typing import NamedTuple

from django.db.models import Q

from corpactions.models import CorporateAction, Officer
from corpactions.queries.logins import PEOPLE
from corpactions.queries.roles import Role, users_in
from corpactions.queries.vouching import awaiting_vouch
from products.models import Position, Product, Series, SettlementPrice


class FirstSteps(NamedTuple):
    """Whether each step is done."""

    users: bool
    officers: bool
    vouching: bool
    products: bool
    series: bool
    positions: bool
    prices: bool


def first_steps() -> FirstSteps | None:
    """None once the book has an action."""
    if CorporateAction.objects.exists():
        return None
    supervisors = users_in(Role.SUPERVISION)
    staff = PEOPLE.filter(is_active=True).exclude(Q(is_superuser=True) | Q(groups__name=Role.ADMINISTRATOR))
    return FirstSteps(
        users=supervisors.exists() and staff.count() >= 3,  # one to capture, and two to sign
        officers=Officer.objects.serving().count() >= 2,
        vouching=supervisors.exclude(pk__in=awaiting_vouch().values("pk")).exists(),
        products=Product.objects.exists(),
        series=Series.objects.exists(),
        positions=Position.objects.exists(),
        prices=SettlementPrice.objects.exists(),
    )
