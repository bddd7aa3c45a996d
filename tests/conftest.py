import pytest
from django.conf import settings
from django.db import connection
from hypothesis import settings as hypothesis

from config.postgres import USER, Cluster

hypothesis.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis.load_profile("seeded")


@pytest.fixture(scope="session")
def cluster(tmp_path_factory):
    """A PostgreSQL of the tests' own, whatever DATABASE_URL says."""
    cluster = Cluster(tmp_path_factory.mktemp("home"))
    with cluster.in_use():
        yield cluster


@pytest.fixture(scope="session")
def django_db_modify_db_settings(cluster):
    settings.DATABASES["default"].update(
        NAME="exdate", USER=USER, PASSWORD="", HOST=str(cluster.socket_folder), PORT="", OPTIONS={}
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
