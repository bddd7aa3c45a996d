"""The oldest PostgreSQL that the manual names, over TLS, with awkward defaults, and behind PgBouncer."""

import subprocess
import sys
from pathlib import Path
from textwrap import dedent

import psycopg
import pytest

from corpactions.processes import WORKER
from corpactions.rehearsal.demo import BOOK
from tests.processes import environment, exdate, export, running, wait_for
from tests.servers import POSTGRES_15, Postgres, certified_folder, pgbouncer

pytestmark = pytest.mark.slow

AWKWARD = {
    "default_transaction_isolation": "repeatable read",
    "DateStyle": "German",
    "IntervalStyle": "sql_standard",
    "TimeZone": "Asia/Tokyo",
    "bytea_output": "escape",
}
# As Eurex published them.
ADJUSTED = [("applied", "0.85831556"), ("applied", "0.99896480")]
RELEASED_BACKUP = Path(__file__).parents[2] / "released/de8c1a6/book.dump"


@pytest.fixture(scope="module")
def postgres():
    with certified_folder() as folder, Postgres(folder).started(**AWKWARD) as postgres:
        yield postgres


def using(url, **variables):
    return environment(DATABASE_URL=url, EXDATE_SECRET_KEY="for this test", C_FORCE_ROOT=1, **variables)


def query(url, statement):
    with psycopg.connect(url, autocommit=True) as session:
        return session.execute(statement).fetchall()


def python(script, env):
    """Runs the script as a command of the product, and returns what it printed."""
    return exdate("shell", "--verbosity=0", "--command", dedent(script), env=env).stdout.strip()


def sizes_of_tables(url):
    tables = query(url, "SELECT tablename FROM pg_tables WHERE schemaname = 'public'")
    return dict(query(url, " UNION ALL ".join(f"SELECT '{t}', count(*) FROM {t}" for (t,) in tables)))


@pytest.fixture(scope="module")
def migrated(postgres):
    """The name of a database that has seen `migrate` and nothing else, to make copies of."""
    exdate("migrate", env=using(postgres.create_database("migrated")))
    return "migrated"


@pytest.fixture(scope="module")
def book(postgres, migrated):
    """The URL of a book with two adjustments, which a real worker has made."""
    url = postgres.create_database("book", migrated)
    exdate("replay", BOOK, "--until", "2008-06-30", env=using(url))
    return url


def test_a_worker_runs_straight_after_migrate(postgres, migrated):
    url = postgres.create_database("fresh", migrated)
    celery = (sys.executable, "-m", "celery", "--app=config.celery")

    with running(sys.executable, "-m", *WORKER, "--pool=solo", env=using(url)):
        subprocess.run([*celery, "call", "corpactions.tasks.sweep"], env=using(url), check=True)
        wait_for(lambda: query(url, "SELECT 1 FROM corpactions_pulse WHERE name = 'worker'"), "a sweep")


def test_adjustments_are_right_whatever_the_server_defaults_to(book):
    assert query(book, "SHOW server_version")[0][0].startswith("15.")
    assert export("actions", using(book), "status", "r_factor") == ADJUSTED


def test_a_transaction_sees_what_was_committed_while_it_waited(book):
    script = """
        from django.db import connection, transaction
        from django.utils import timezone
        from corpactions.models import Pulse
        with transaction.atomic():
            Pulse.objects.count()
            connection.copy().cursor().execute("INSERT INTO corpactions_pulse VALUES ('new', '2026-03-04Z')")
            print(Pulse.objects.get(name="new").at)
    """
    assert python(script, using(book)) == "2026-03-04 00:00:00+00:00"


def test_a_backup_over_tls_restores_and_the_servers_own_tools_read_it(postgres, book, tmp_path):
    dump, copy = tmp_path / "book.dump", postgres.create_database("copy")

    exdate("backup", dump, env=using(book))
    exdate("restore", dump, env=using(copy))

    assert sizes_of_tables(copy) == sizes_of_tables(book)
    assert query(copy, "SELECT count(*) FROM pgmq.meta") == [(0,)]
    assert exdate("verify_audit", env=using(copy)).stdout == exdate("verify_audit", env=using(book)).stdout
    by_hand = [POSTGRES_15 / "pg_restore", "--exit-on-error", "-d", postgres.create_database("by_hand"), dump]
    subprocess.run(by_hand, check=True)


def test_a_backup_says_so_when_no_tool_fits(book, tmp_path):
    done = exdate("backup", tmp_path / "book.dump", env=using(book, EXDATE_PG_BIN=tmp_path), check=False)

    assert "needs pg_dump 15 or later with TLS" in done.stderr
    assert (done.returncode, list(tmp_path.iterdir())) == (1, [])


def test_a_backup_of_the_embedded_server_restores_whole_or_not_at_all(postgres, rehearsal, tmp_path):
    dump, cut, url = tmp_path / "book.dump", tmp_path / "cut.dump", postgres.create_database("moved")
    env = using(url, EXDATE_PG_BIN=tmp_path)  # with no tools but the embedded ones
    exdate("backup", dump, env=rehearsal)
    cut.write_bytes(dump.read_bytes()[:-5000])

    assert "was not restored: pg_restore: error" in exdate("restore", cut, env=env, check=False).stderr
    exdate("restore", dump, env=env)

    for command in (["verify_audit"], ["export", "adjustments"]):
        assert exdate(*command, env=env).stdout == exdate(*command, env=rehearsal).stdout


def test_a_backup_of_the_last_release_restores_and_migrates(postgres):
    env = using(url := postgres.create_database("released"))

    exdate("restore", RELEASED_BACKUP, env=env)
    links = query(url, "SELECT number, digest FROM products_auditlink ORDER BY number")
    exdate("migrate", env=env)

    assert len(links) > 10
    exdate("verify_audit", "--head", links[-1][1], env=env)


class TestBehindPgBouncer:
    @pytest.fixture(scope="class")
    @classmethod
    def port(cls, postgres):
        with pgbouncer(postgres) as port:
            yield port

    @pytest.fixture(scope="class")
    @classmethod
    def pooled(cls, postgres, migrated, port):
        """With no queue yet, so that the first command takes the schema's lock."""
        with psycopg.connect(postgres.create_database("pooled", migrated)) as session:
            session.execute("DROP SCHEMA pgmq CASCADE")
        postgres.administer("ALTER DATABASE pooled SET default_transaction_isolation = 'read committed'")
        url = postgres.url("pooled", port)
        with psycopg.connect(url) as a, psycopg.connect(url) as b, psycopg.connect(url) as c:
            for session in (a, b, c):  # fills the pool, so that there are processes to move between
                session.execute("SELECT")
        return url

    def test_the_main_job_leaks_no_lock_and_exports_keep_their_cursor(self, pooled):
        exdate("replay", BOOK, "--until", "2008-06-30", env=using(pooled))

        assert export("actions", using(pooled), "status", "r_factor") == ADJUSTED
        assert query(pooled, "SELECT objid FROM pg_locks WHERE locktype = 'advisory'") == []
        exdate("verify_audit", env=using(pooled))

    def test_a_backup_is_refused_by_name_unless_sessions_are_kept(self, postgres, port, pooled, tmp_path):
        refused = exdate("backup", tmp_path / "book.dump", env=using(pooled), check=False)

        assert "PgBouncer in transaction mode" in refused.stderr
        exdate("backup", tmp_path / "book.dump", env=using(postgres.url("in_session", port)))

    def test_another_default_isolation_is_refused_by_name(self, postgres, port, book):
        refused = exdate("export", "actions", env=using(postgres.url("book", port)), check=False)

        assert (
            "repeatable read, which cannot be overridden through a pooler such as PgBouncer" in refused.stderr
        )


def test_the_audit_finds_a_hollowed_guard_on_this_server_too(postgres, migrated):
    url = postgres.create_database("hollowed", migrated)
    of_series = "SELECT tgname FROM pg_trigger WHERE tgrelid = 'products_series'::regclass"
    name = query(url, f"{of_series} AND tgqual IS NOT NULL")[0][0]
    definition = query(url, f"SELECT pg_get_triggerdef(oid) FROM pg_trigger WHERE tgname = '{name}'")[0][0]
    with psycopg.connect(url) as session:
        session.execute(
            definition.replace("CREATE", "CREATE OR REPLACE").replace("WHEN (", "WHEN (false AND ")
        )
        session.execute(
            "CREATE OR REPLACE FUNCTION _pgtrigger_should_ignore(trigger_name name) RETURNS boolean "
            "AS 'SELECT true' LANGUAGE sql"
        )

    first, second = exdate("verify_audit", env=using(url), check=False).stderr.splitlines()

    assert first.endswith("no longer fires when it should")
    assert second.endswith("which every guard calls, has been replaced")
