import json
from datetime import datetime
from pathlib import Path

import pytest
from django.contrib.auth.models import User
from django.db import connection

from corpactions.rehearsal.cast import Cast
from tests.desk import Desk, frankfurt
from tests.processes import environment, exdate

RELEASE = Path(__file__).with_name("de8c1a6")
FACTS = json.loads((RELEASE / "facts.json").read_text())


class UpgradedDesk(Desk):
    """The release's people at its book. That is no rehearsal, so `now` stands in for the wall clock."""

    def __init__(self):
        self.now = datetime.fromisoformat(FACTS["taken_at"])
        self.supervisor, *self.officers = (
            User.objects.get(username=name) for name in ("supervisor", "officer1", "officer2")
        )
        self.cast = Cast(self.supervisor, *self.officers)

    def at(self, moment):
        self.now = frankfurt(moment)
        return self


@pytest.fixture(scope="session")
def restored(cluster, tmp_path_factory):
    """The name of a database into which an operator has restored the release's backup, and migrated it."""
    cluster.create_database("released")
    env = environment(DATABASE_URL=cluster.url("released"), EXDATE_HOME=tmp_path_factory.mktemp("unused"))
    exdate("restore", RELEASE / "book.dump", env=env)
    exdate("migrate", env=env)
    return "released"


@pytest.fixture(scope="module")
def connected_to_restored(restored, django_db_setup):
    connection.close()
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(connection.settings_dict, "NAME", restored)
        yield
        connection.close()


@pytest.fixture
def upgraded(connected_to_restored, db, monkeypatch):
    """A desk on that book, at the moment of the backup. story.py tells what the book holds."""
    desk = UpgradedDesk()
    monkeypatch.setattr("django.utils.timezone.now", lambda: desk.now)
    return desk
