import pytest

from tests.desk import Desk


@pytest.fixture
def desk(transactional_db):
    """Commits for real, so that other connections and processes see the book."""
    desk = Desk()
    desk.list_share()
    return desk
