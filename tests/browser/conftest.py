import pytest
from django.db import connection

from tests.browser.visitors import visitors


@pytest.fixture
def desk(committed_desk):
    return committed_desk


@pytest.fixture
def people(desk, live_url, monkeypatch):
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")  # Playwright keeps an event loop in this thread
    with visitors(live_url) as people:
        yield people
        connection.close()  # the loop has a connection of its own
    assert people.complaints == []
