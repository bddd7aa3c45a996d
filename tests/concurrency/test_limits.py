"""Nothing waits for ever, what hangs is seen, and no backlog or mail server holds up an adjustment."""

import socket
import sys
from datetime import timedelta

import psycopg
import pytest
from django.db import OperationalError, connection
from django.utils import timezone

from corpactions import tasks
from corpactions.models import MailDelivery, Status, Upload
from corpactions.processes import BEAT, WORKER
from corpactions.services import drafting, mail, uploading
from products.contention import is_lock_timeout
from products.files import Options
from products.services.locking import Lock, lock_aside
from tests.desk import HEADERS, fresh, terms_of
from tests.processes import exdate, running, serving, wait_for
from tests.staff import ACTIONS, client_of

SHARES = "SELECT FROM products_underlying FOR UPDATE"
CHAIN = f"SELECT pg_advisory_xact_lock({Lock.CHAIN})"
LOAD = f"SELECT pg_advisory_xact_lock({Lock.LOAD})"
SWEEPS_OF_A_DAY = 24 * 3600 // 5


@pytest.fixture
def other(live_env):
    """A session whose transaction stays open."""
    with psycopg.connect(live_env["DATABASE_URL"]) as session:
        yield session


@pytest.fixture
def action(due):
    return due


def celery(module, env, *options, **streams):
    return running(sys.executable, "-m", *module, *options, env=env | {"C_FORCE_ROOT": "1"}, **streams)


def one(statement):
    with connection.cursor() as cursor:
        cursor.execute(statement)
        return cursor.fetchone()[0]


@pytest.mark.parametrize("held", [SHARES, CHAIN, LOAD], ids=["share", "chain", "load"])
def test_the_wait_for_each_lock_ends(desk, other, settings, held):
    settings.LOCK_SECONDS = 0.05
    other.execute(held)

    with pytest.raises(OperationalError) as raised:
        desk.load("settlement_prices", "2026-03-09,ASHF,2026-12-18,,,0,40")

    assert is_lock_timeout(raised.value)


def test_an_adjustment_that_waited_in_vain_is_not_blocked_and_runs_at_the_next_sweep(
    action, desk, other, settings
):
    settings.LOCK_SECONDS = 0.05
    other.execute(CHAIN)
    with pytest.raises(OperationalError):
        desk.sweep()
    assert (fresh(action).blocked_reason, terms_of("ASH", "C")) == ("", (40, 0, 100))

    other.rollback()
    desk.sweep()

    assert terms_of("ASH", "C") == (38, 1, 105)


def test_a_page_says_that_the_book_is_busy(desk, other, monkeypatch):
    monkeypatch.setattr("config.middleware.LOCK_SECONDS_FOR_A_PAGE", 0.05)
    draft = desk.draft()
    other.execute(SHARES)

    response = client_of(desk.supervisor).post(f"{ACTIONS}/revisions/{draft.proposal_id}/submit/")

    assert (response.status_code, fresh(draft).status) == (503, Status.DRAFT)
    assert "Nothing was changed: try again." in response.text
    other.rollback()
    drafting.submit(**desk.by(), revision_id=draft.proposal_id)


def test_a_command_says_so_too(live_env, other):
    other.execute(f"SELECT pg_advisory_xact_lock({Lock.SCHEMA})")

    done = exdate("migrate", env=live_env | {"EXDATE_LOCK_SECONDS": "0.05"}, check=False)

    assert (done.returncode, "held this up for too long" in done.stderr) == (1, True)


def test_a_file_that_never_gets_done_is_refused_in_the_end(desk, other, settings):
    settings.LOCK_SECONDS = 0.05
    other.execute(LOAD)
    file = f"{HEADERS['settlement_prices']}\n2026-03-09,ASHF,2026-12-18,,,0,40\n".encode()
    uploading.accept_upload(
        **desk.by(), kind="settlement_prices", name="prices", parts=[file], options=Options(), check=False
    )
    for _ in range(3):
        with pytest.raises(OperationalError):
            uploading.run_next_upload(now=desk.now)

    uploading.run_next_upload(now=desk.now)

    upload = Upload.objects.get()
    assert (upload.state, "cut off 3 times" in upload.report) == ("refused", True)


def test_a_lock_aside_is_one_at_a_time_and_free_afterwards(transactional_db):
    for _ in range(2):
        with lock_aside(Lock.MAIL, wait=False) as first, lock_aside(Lock.MAIL, wait=False) as second:
            assert (first, second, connection.in_atomic_block) == (True, False, False)


def test_work_that_hangs_shows_on_the_start_page_and_in_the_metrics(desk, other, settings, client):
    supervisor = client_of(desk.supervisor)
    other.execute(LOAD)
    assert "may be stuck" not in supervisor.get("/admin/").text
    assert "exdate_stalled_transactions 0.0" in client.get("/metrics").text

    settings.LOCK_SECONDS = 0.001

    page = supervisor.get("/admin/").text
    assert "The loading of a file may be stuck." in page
    assert f"database process {other.info.backend_pid}." in page
    assert "exdate_stalled_transactions 1.0" in client.get("/metrics").text


def test_mail_that_no_worker_takes_shows_too(desk, settings, client):
    settings.EMAIL_HOST = "127.0.0.1"
    mail.queue(["desk@exchange.example"], "Blocked", "Look.")
    MailDelivery.objects.update(next_attempt_at=timezone.now() - timedelta(minutes=6))

    assert "1 mail is waiting, and no worker is sending." in client_of(desk.supervisor).get("/admin/").text
    assert "exdate_late_mails 1.0" in client.get("/metrics").text


@pytest.mark.slow
def test_a_task_that_hangs_is_ended_and_its_work_is_done_later(action, live_env, other, tmp_path):
    env, log = live_env | {"EXDATE_TASK_SECONDS": "4"}, tmp_path / "log"
    other.execute(CHAIN)
    waiter = "SELECT min(pid) FROM pg_locks WHERE NOT granted"

    with log.open("w") as stderr, celery(BEAT, env), celery(WORKER, env, "-c", "1", stderr=stderr):
        hung = wait_for(lambda: one(waiter), "the adjustment to hang")
        wait_for(lambda: not one(f"SELECT count(*) FROM pg_locks WHERE pid = {hung}"), "its locks to go")
        assert (fresh(action).blocked_reason, terms_of("ASH", "C")) == ("", (40, 0, 100))
        other.rollback()
        wait_for(lambda: fresh(action).status == Status.APPLIED, "the adjustment")

    assert "Hard time limit (4.0s) exceeded for corpactions.tasks.advance" in log.read_text()


@pytest.mark.slow
def test_a_days_sweeps_are_dropped_at_once(action, live_env):
    queue = f"pgmq.q_{live_env['EXDATE_QUEUE']}"
    send = "from corpactions.tasks import sweep; sweep.apply_async(expires=0.001)"
    exdate("shell", "--command", send, env=live_env)
    with connection.cursor() as cursor:
        cursor.execute(f"""
            INSERT INTO {queue} (vt, message)
            SELECT vt, jsonb_set(message, '{{properties,delivery_tag}}', to_jsonb(n::text))
            FROM {queue}, generate_series(2, {SWEEPS_OF_A_DAY}) n;
            CREATE TABLE pgmq.taken (msg_id bigint);
            CREATE RULE count_taken AS ON DELETE TO {queue} DO ALSO INSERT INTO pgmq.taken VALUES (OLD.msg_id)
        """)

    with celery(WORKER, live_env, "--pool=solo"):  # and no beat
        wait_for(lambda: fresh(action).status == Status.APPLIED, "the adjustment")

    assert 0 < one("SELECT count(*) FROM pgmq.taken") < 50


@pytest.mark.slow
def test_a_silent_mail_server_ties_up_only_the_outside_worker(desk, live_env, settings):
    action = desk.announce()
    desk.at("2026-03-17 18:00").confirm(action)
    settings.EMAIL_HOST = "127.0.0.1"
    mail.queue(["desk@exchange.example"], "To sign", "Please.")

    with socket.create_server(("127.0.0.1", 0)) as silent:
        silent.settimeout(300)
        port = silent.getsockname()[1]
        env = live_env | {"EXDATE_EMAIL_HOST": "127.0.0.1", "EXDATE_EMAIL_PORT": str(port)}
        with serving(env) as (_, serve), silent.accept()[0] as caller:
            [sender] = [
                child
                for child in serve.children(recursive=True)
                if any(c.laddr == caller.getpeername() for c in child.net_connections("tcp"))
            ]
            assert f"--queues={live_env['EXDATE_QUEUE']}_outside" in sender.cmdline()
            desk.at("2026-03-18 00:00")
            wait_for(lambda: fresh(action).status == Status.APPLIED, "the adjustment")


def test_a_worker_for_both_queues_runs_one_slow_task_at_a_time(transactional_db, settings, mailoutbox):
    settings.EMAIL_HOST = "127.0.0.1"
    mail.queue(["desk@exchange.example"], "To sign", "Please.")

    with lock_aside(Lock.SLOW_TASK):
        tasks.send_mail()
    assert mailoutbox == []

    tasks.send_mail()
    assert len(mailoutbox) == 1


@pytest.mark.slow
def test_a_single_worker_as_release_1_0_had_it_sends_mail_too(live_env, settings):
    settings.EMAIL_HOST = "127.0.0.1"
    mail.queue(["desk@exchange.example"], "To sign", "Please.")

    with celery(BEAT, live_env), celery(WORKER, live_env, "--concurrency", "2"):
        wait_for(MailDelivery.objects.filter(state="sent").exists, "the mail")
