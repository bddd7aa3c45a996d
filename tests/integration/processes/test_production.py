"""Web, worker and beat as separate processes with no folder in common, on an outside PostgreSQL and Redis."""

import json
import subprocess
import sys
from contextlib import ExitStack

import pytest
import redis

from corpactions.models import Status
from corpactions.processes import BEAT, WORKER
from corpactions.rehearsal.demo import BOOK
from tests.desk import Desk, fresh
from tests.processes import answers, environment, exdate, export, free_port, http, program, running, wait_for

SECRET = {"EXDATE_SECRET_KEY": "a key for this test alone, and long enough for Django's checks"}


@pytest.fixture
def broker(tmp_path):
    port = free_port()
    command = [
        program("redis-server"),
        "--port",
        port,
        "--bind",
        "127.0.0.1",
        "--save",
        "",
        "--dir",
        tmp_path,
    ]
    with running(*command, env=environment(), stdout=subprocess.DEVNULL):
        client = redis.Redis("127.0.0.1", port)
        wait_for(lambda: _pings(client), "Redis")
        yield f"redis://127.0.0.1:{port}/0"


def _pings(client):
    try:
        return client.ping()
    except redis.ConnectionError:
        return False


@pytest.mark.slow
def test_the_main_job(cluster, broker, tmp_path):
    cluster.create_database("outside", afresh=True)
    outside = {"DATABASE_URL": cluster.url("outside"), "CELERY_BROKER_URL": broker}
    env = environment(**outside, **SECRET, EXDATE_HOME=tmp_path / "unused")

    exdate("migrate", env=env)
    exdate("replay", BOOK, "--until", "2008-06-30", env=env)

    assert export("actions", env, "status", "r_factor") == [
        ("applied", "0.85831556"),
        ("applied", "0.99896480"),
    ]
    assert not (tmp_path / "unused").exists()


@pytest.mark.slow
def test_separate_processes_ride_out_a_lost_queue(live_env, broker, tmp_path):
    desk = Desk()
    desk.list_share()
    action = desk.announce()
    desk.at("2026-03-17 17:45").confirm(action)
    url = f"http://127.0.0.1:{(port := free_port())}"
    env = environment(
        **SECRET, DATABASE_URL=live_env["DATABASE_URL"], CELERY_BROKER_URL=broker, C_FORCE_ROOT=1
    )
    web = ("gunicorn", "config.wsgi", f"--bind=127.0.0.1:{port}", "--no-control-socket")

    with ExitStack() as stack, (tmp_path / "log").open("w") as log:
        for machine, module in enumerate((web, WORKER, BEAT)):
            home = {"EXDATE_HOME": str(tmp_path / str(machine))}
            stack.enter_context(running(sys.executable, "-m", *module, env=env | home, stderr=log))
        wait_for(lambda: answers(f"{url}/readyz"), "readiness")
        redis.Redis.from_url(broker).flushall()
        desk.at("2026-03-18 00:00")
        wait_for(lambda: fresh(action).status == Status.APPLIED, "the adjustment")
        headers = http.open(f"{url}/healthz").headers

    assert "default-src 'self'" in headers["Content-Security-Policy"]
    entries = [
        json.loads(line) for line in (tmp_path / "log").read_text().splitlines() if line.startswith("{")
    ]
    assert [e["message"].rpartition(" ")[2] for e in entries if e.get("action_id") == action.pk] == [
        "determined",
        "applied",
    ]


def test_the_deployment_checks_are_clean_by_default(tmp_path):
    done = exdate("check", "--deploy", "--fail-level", "WARNING", env=environment(EXDATE_HOME=tmp_path))

    assert "no issues (0 silenced)" in done.stdout
