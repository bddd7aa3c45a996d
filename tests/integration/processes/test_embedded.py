"""The embedded database and `serve`, as an operator meets them."""

import signal
import socket
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from config.postgres import Cluster
from corpactions.queries.exports import EXPORTS
from tests.desk import ASH, HEADERS
from tests.processes import answers, environment, exdate, export, http, serving, wait_for

pytestmark = pytest.mark.slow

# In one process, as each start costs seconds.
TELL_ALL = f"""
from django.core.management import call_command
call_command("verify_audit")
for kind in {list(EXPORTS)}:
    call_command("export", kind)
"""


def cluster_of(env):
    return Cluster(Path(env["EXDATE_HOME"]))


def kill(processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
def test_serve_shares_its_database_and_leaves_nothing_running(rehearsal, how):
    with serving(rehearsal) as (url, serve):
        wait_for(lambda: answers(f"{url}/readyz"), "worker and beat")
        assert len(export("actions", rehearsal, "id")) == 5
        assert "exdate_overdue_actions 0.0" in http.open(f"{url}/metrics").read().decode()
        family = serve.children(recursive=True)

        serve.send_signal(how)
        serve.wait(60)

        assert [
            member for member in family if member.is_running() and member.status() != psutil.STATUS_ZOMBIE
        ] == []


def test_serve_and_the_database_recover_from_sigkill(rehearsal):
    with serving(rehearsal) as (url, serve):
        postmaster = psutil.Process(cluster_of(rehearsal).pid())
        postmaster.kill()
        wait_for(lambda: not answers(f"{url}/healthz") or cluster_of(rehearsal).pid() != postmaster.pid)
        wait_for(lambda: answers(f"{url}/healthz"), "the database to come back")
        kill([serve, *serve.children(recursive=True)])

    with serving(rehearsal) as (url, _):
        assert exdate("verify_audit", env=rehearsal).stdout.startswith("intact")
    assert not cluster_of(rehearsal).is_running()


def test_a_taken_port_is_refused(rehearsal):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = exdate("serve", "--port", taken.getsockname()[1], env=rehearsal, check=False)

    assert (done.returncode, "--port: cannot listen" in done.stderr) == (1, True)


def test_a_restored_backup_gives_the_same_exports_and_the_same_chain(rehearsal, tmp_path):
    copy, dump = environment(EXDATE_HOME=tmp_path / "copy"), tmp_path / "book.dump"

    with cluster_of(rehearsal).in_use(), cluster_of(copy).in_use():
        exdate("backup", dump, env=rehearsal)
        exdate("restore", dump, env=copy)

        restored, original = (exdate("shell", "-c", TELL_ALL, env=env).stdout for env in (copy, rehearsal))
        assert restored == original
        assert "intact" in restored
        assert "RBSF" in restored
        assert "is not empty" in exdate("restore", dump, env=copy, check=False).stderr
        assert "is not overwritten" in exdate("backup", dump, env=copy, check=False).stderr


def test_output_is_utf8_in_any_locale(new_home, tmp_path):
    (file := tmp_path / "products.csv").write_bytes(
        f"{HEADERS['products']}\nASH,option,{ASH},Łódź S.A.,XWAR,EUR,100\n".encode()
    )
    env = new_home | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}

    assert "Łódź S.A." in exdate("load", "products", file, "--dry-run", env=env).stdout
