import secrets
import shutil

import pytest
from django.conf import settings
from django.db import connection, transaction
from hypothesis import settings as hypothesis

from config.postgres import DATABASE, USER, Cluster
from corpactions.rehearsal.demo import stage_demo
from tests.database import migrated_home
from tests.desk import Desk, sweep
from tests.processes import environment, serving

hypothesis.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis.load_profile("seeded")


@pytest.fixture(scope="session")
def cluster(tmp_path_factory):
    """A PostgreSQL of the tests' own, whatever DATABASE_URL says."""
    cluster = Cluster(migrated_home(tmp_path_factory.mktemp("home")))
    with cluster.in_use():
        yield cluster
    shutil.rmtree(cluster.data)


@pytest.fixture(scope="session")
def django_db_setup(django_test_environment, cluster):
    """The cluster's own database is migrated already, so pytest-django has none to create."""
    settings.DATABASES["default"].update(
        NAME=DATABASE, USER=USER, PASSWORD="", HOST=str(cluster.socket_folder), PORT="", OPTIONS={}
    )
    # The tables refuse TRUNCATE, which is how Django cleans up after a test that commits.
    flush = type(connection.ops).sql_flush
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            type(connection.ops),
            "sql_flush",
            lambda *args, **kwargs: ["SET LOCAL session_replication_role = replica", *flush(*args, **kwargs)],
        )
        yield
    connection.close()


@pytest.fixture
def new_home(tmp_path):
    """The environment of an embedded database that is migrated and holds nothing."""
    return environment(EXDATE_HOME=migrated_home(tmp_path / "new"))


@pytest.fixture
def live_env(transactional_db, cluster, tmp_path):
    """The environment in which a process shares the test's database, and its simulated clock."""
    return environment(
        DATABASE_URL=cluster.url(connection.settings_dict["NAME"]),
        DJANGO_SETTINGS_MODULE="tests.settings",
        EXDATE_HOME=tmp_path / "home",
        EXDATE_QUEUE=f"test_{secrets.token_hex(4)}",
    )


@pytest.fixture
def live_url(live_env):
    """`exdate serve` on the test's database: gunicorn, a Celery worker and beat."""
    with serving(live_env) as (url, _):
        yield url


@pytest.fixture
def empty_desk(db):
    return Desk()


@pytest.fixture
def desk(empty_desk):
    """With Ash AG's option and future in the book."""
    empty_desk.list_share()
    return empty_desk


@pytest.fixture(scope="module")
def staged_demo(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), transaction.atomic():
        yield stage_demo(sweep)
        transaction.set_rollback(True)


@pytest.fixture
def demo(staged_demo, db):
    """The demo's book, staged once for a whole module, and its passwords."""
    return staged_demo
