import pytest

from corpactions.queries.roles import Role
from tests.staff import user_in, with_password


@pytest.fixture
def administrator(desk):
    for user in (desk.supervisor, *desk.officers):
        with_password(user)
    return user_in(Role.ADMINISTRATOR, name="administrator")


@pytest.fixture
def action(desk):
    """Signed, and waiting for its closing price."""
    action = desk.announce()
    desk.at("2026-03-17 18:00")
    return action
