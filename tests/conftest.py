import gc
import json
import os
import secrets
import shutil
from functools import cache

import pytest
from django.conf import settings
from django.db import connection, transaction
from hypothesis import settings as hypothesis

from config.postgres import DATABASE, USER, Cluster
from corpactions.documents.pdf import to_pdf
from corpactions.rehearsal.demo import stage_demo
from tests.database import migrated_home
from tests.desk import Desk, desk_with_ash, shared_fixture, sweep
from tests.processes import environment, serving
from tests.served import awake
from tests.snapshots import built, emptying

hypothesis.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis.load_profile("seeded")

DEAR_FIXTURES = ("staged_demo", "live_url", "replayed", "restored")


def pytest_configure(config):
    """Keeps each process on one core with its PostgreSQL, as waking another core for each query is slow."""
    worker, cores = getattr(config, "workerinput", {}), sorted(os.sched_getaffinity(0))
    if worker.get("workercount") == len(cores):
        os.sched_setaffinity(0, [cores[int(worker["workerid"].removeprefix("gw"))]])


def pytest_collection_finish():
    """All that has been imported stays, so the garbage collector need not look at it again and again."""
    gc.freeze()


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    """Each process gets whole files, and all the files that share one of the dear fixtures.

    The unit tests come first, so that one process has work while the other migrates the template.
    """
    groups = {item.path: name for item in items for name in DEAR_FIXTURES if name in item.fixturenames}
    groups |= {item.path: "unit" for item in items if item.nodeid.startswith("tests/unit/")}
    for item in items:
        item.add_marker(pytest.mark.xdist_group(groups.get(item.path) or "-".join(item.path.parts[-2:])))
    yield  # xdist reads the marks, and pytest-django sorts
    items.sort(key=lambda item: groups.get(item.path) != "unit")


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
    with pytest.MonkeyPatch.context() as patch:
        # How Django cleans up after a test that commits.
        patch.setattr(type(connection.ops), "sql_flush", lambda _, style, tables, **options: emptying(tables))
        # Hundreds of tests publish the same circular, and the same document always gives the same bytes.
        typeset = cache(lambda text: to_pdf(json.loads(text)))
        patch.setattr(
            "corpactions.services.publishing.to_pdf", lambda document: typeset(json.dumps(document))
        )
        yield
    connection.close()


@pytest.fixture
def new_home(tmp_path):
    """The environment of an embedded database that is migrated and holds nothing."""
    yield environment(EXDATE_HOME=migrated_home(tmp_path / "new"))
    shutil.rmtree(tmp_path / "new")


def sharing_the_database(cluster, home):
    return environment(
        DATABASE_URL=cluster.url(),
        DJANGO_SETTINGS_MODULE="tests.settings",
        EXDATE_HOME=home,
        EXDATE_WEBHOOK_NETWORKS="127.0.0.1/32",
        EXDATE_QUEUE=f"test_{secrets.token_hex(4)}",
    )


@pytest.fixture
def live_env(transactional_db, cluster, tmp_path):
    """The environment in which a process shares the test's database, and its simulated clock."""
    return sharing_the_database(cluster, tmp_path / "home")


@pytest.fixture(scope="session")
def served(cluster, tmp_path_factory):
    with serving(sharing_the_database(cluster, tmp_path_factory.mktemp("served"))) as (url, serve):
        yield url, serve


@pytest.fixture
def live_url(transactional_db, request):
    """`exdate serve` on the test's database: gunicorn, Celery workers and beat."""
    url, serve = request.getfixturevalue("served")
    with awake(serve):
        yield url


@pytest.fixture
def empty_desk(db):
    return built(Desk)


@pytest.fixture
def desk(db):
    """With Ash AG's option and future in the book."""
    return built(desk_with_ash)


@pytest.fixture
def committed_desk(transactional_db):
    """The same, committed for real, so that other connections and processes see the book."""
    return built(desk_with_ash)


@shared_fixture
def announced(desk):
    """Ash AG's rights issue, signed a week before its ex date."""
    return desk.announce()


@shared_fixture
def due(desk):
    """The same, determined at a close of 40, as its ex date begins."""
    action = desk.announce()
    desk.at("2026-03-17 18:00").confirm(action)
    desk.sweep()
    desk.at("2026-03-18 00:00")
    return action


@shared_fixture
def applied(desk):
    """The same, applied with R = 0.95."""
    return desk.run(desk.announce())


def demo_book():
    return stage_demo(sweep)


@pytest.fixture(scope="module")
def staged_demo(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), transaction.atomic():
        passwords = built(demo_book)
        # Autovacuum cannot see uncommitted rows, so it tells the planner that these tables are empty.
        connection.cursor().execute("ANALYZE")
        yield passwords
        transaction.set_rollback(True)


@pytest.fixture
def demo(staged_demo, db):
    """The demo's book, and its passwords."""
    return staged_demo
