"""Real processes, and real things going wrong with them. The work must complete unaided, exactly once."""

import signal
import sys
from contextlib import ExitStack, contextmanager, suppress
from datetime import datetime
from decimal import Decimal

import psutil
import psycopg
import pytest
from django.db import connection

from config.schema import install_queue
from corpactions.models import Adjustment, CashFlow, FeedEvent, Pulse, SeriesAdjustment, Status
from corpactions.processes import BEAT, WORKER
from corpactions.queries.verification import audit_faults
from products.models import Rehearsal
from products.services import bulk
from products.services.locking import Lock
from tests.concurrency.races import someone_waits_for_a_lock
from tests.desk import fresh, terms_of
from tests.processes import answers, running, serving, wait_for

pytestmark = pytest.mark.slow


@pytest.fixture
def action(due):
    return due


@contextmanager
def stalled(env):
    """An adjustment publishes last, so holding the chain's lock stops it with all its rows written."""
    holder = psycopg.connect(env["DATABASE_URL"], autocommit=True)
    holder.execute("SELECT pg_advisory_lock(%s)", [Lock.CHAIN.value])
    try:
        yield lambda: wait_for(someone_waits_for_a_lock, "the adjustment to be under way")
    finally:
        holder.close()


def celery(module, env, *options):
    return running(sys.executable, "-m", *module, *options, env=env | {"C_FORCE_ROOT": "1"})


def assert_untouched():
    assert (terms_of("ASH", "C"), terms_of("ASHF")) == ((40, 0, 100), (None, 0, 100))
    assert not SeriesAdjustment.objects.exists()
    assert not FeedEvent.objects.filter(kind="applied").exists()


def assert_applied_once(action):
    wait_for(lambda: fresh(action).status == Status.APPLIED, "the action to be applied")
    two_more_sweeps()
    assert (terms_of("ASH", "C"), terms_of("ASHF")) == ((38, 1, 105), (None, 0, Decimal("105.2632")))
    assert (Adjustment.objects.count(), SeriesAdjustment.objects.count(), CashFlow.objects.count()) == (
        1,
        3,
        2,
    )
    kinds = FeedEvent.objects.order_by("id").values_list("kind", flat=True)
    assert list(kinds) == ["announced", "determined", "orders_deleted", "applied"]
    assert audit_faults() == []


def two_more_sweeps():
    for _ in range(2):
        Pulse.objects.filter(name=Pulse.WORKER).delete()
        wait_for(Pulse.objects.filter(name=Pulse.WORKER).exists, "a sweep")


def test_the_worker_is_killed_in_the_middle(action, live_env):
    with ExitStack() as stack:
        with stalled(live_env) as under_way:
            _, serve = stack.enter_context(serving(live_env))
            under_way()
            assert_untouched()
            workers = [child for child in serve.children(recursive=True) if "worker" in child.cmdline()]
            assert workers
            for worker in workers:
                with suppress(psutil.NoSuchProcess):
                    worker.kill()
            assert_untouched()

        assert_applied_once(action)


def test_postgresql_crashes_in_the_middle(action, live_env, cluster):
    with stalled(live_env) as under_way, serving(live_env) as (url, _):
        under_way()
        assert_untouched()
        connection.close()
        cluster.stop(signal.SIGQUIT)
        assert not answers(f"{url}/healthz")
        cluster.start()

        assert_applied_once(action)
        wait_for(lambda: answers(f"{url}/readyz"), "readiness")


def test_the_queue_is_lost(desk, live_env):
    action = desk.announce()
    desk.at("2026-03-17 17:45").confirm(action)

    with serving(live_env):
        two_more_sweeps()
        bulk.execute("SELECT pgmq.drop_queue(%(queue)s)", {"queue": live_env["EXDATE_QUEUE"]})
        desk.at("2026-03-18 00:00")

        assert_applied_once(action)


def test_two_beats_deliver_the_task_again_while_it_runs(action, live_env):
    install_queue()
    with ExitStack() as stack:
        with stalled(live_env) as under_way:
            for process in (
                celery(BEAT, live_env),
                celery(BEAT, live_env),
                celery(WORKER, live_env, "-c", "3"),
            ):
                stack.enter_context(process)
            under_way()
            two_more_sweeps()
            assert_untouched()

        assert_applied_once(action)


def test_down_across_two_ex_dates_and_a_change_of_daylight_saving_time(desk, live_env):
    def split(last_cum_date, ex_date):
        terms = {"kind": "split", "terms": {"shares_before": "1", "shares_after": "2"}, "products": ["ASHF"]}
        desk.load("settlement_prices", f"{last_cum_date},ASHF,2026-12-18,,,0,20")
        return desk.announce(**terms, successors=[], last_cum_date=last_cum_date, ex_date=ex_date)

    def set_clock(utc):
        Rehearsal.objects.update(clock_at=datetime.fromisoformat(utc))

    last, second, first = (
        split("2026-03-27", "2026-03-30"),
        split("2026-03-19", "2026-03-20"),
        desk.announce(),
    )
    desk.at("2026-03-17 17:45").confirm(first)
    set_clock("2026-03-29 21:59Z")  # summer time has begun: a minute to midnight in Frankfurt

    with serving(live_env):
        wait_for(lambda: fresh(last).status == Status.DETERMINED, "the backlog")
        two_more_sweeps()
        assert [run.action for run in Adjustment.objects.order_by("id")] == [first, second]
        set_clock("2026-03-29 22:00Z")
        wait_for(lambda: fresh(last).status == Status.APPLIED, "midnight")

    assert terms_of("ASHF") == (None, 0, Decimal("421.0528"))  # 100 / 0.95, doubled twice
    assert audit_faults() == []
