"""Real processes: gunicorn under load, and Celery on a crowded ex date. All on loopback."""

import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from functools import partial
from http.client import HTTPConnection
from statistics import quantiles
from threading import Event
from typing import Any

import psutil
from django.test import override_settings

from benchmarks.api import deep_page
from benchmarks.exchange import Exchange, Share
from benchmarks.measuring import COPY, Databases, Figures, seconds
from config import runner
from config.celery import app
from corpactions import tasks
from corpactions.models import CorporateAction, Pulse, Status
from corpactions.processes import WORKER, Child
from products.models import Member

CLIENTS, QUIET_SECONDS, PATIENCE_SECONDS = 4, 3, 120


def measure(databases: Databases, exchange: Exchange) -> Figures:
    with databases.copy() as url, _worker(url, 1) as worker:
        alone = seconds(partial(worker.apply, exchange.crowd))
        figures = _over_http(url, partial(worker.apply, [exchange.large]))
    with databases.copy() as url, _worker(url, 2) as pair:
        together = seconds(partial(pair.apply, exchange.crowd))
    return figures | {
        "worker_peak_mb": max(worker.memory) / 2**20,
        "actions_one_worker_seconds": alone,
        "actions_two_workers_seconds": together,
    }


def _over_http(url: str, adjust: Callable[[], None]) -> Figures:
    pages = [deep_page(member) for member in Member.objects.order_by("id")[:CLIENTS]]
    with runner.listening("127.0.0.1", 0) as listener:
        web = runner.web_server(listener, {"DATABASE_URL": url})
        try:
            during = partial(_requests_during, listener.getsockname()[1], pages)
            for _ in range(2):  # until gunicorn answers, then until it is warm
                during(partial(time.sleep, 1))
            quiet, busy = during(partial(time.sleep, QUIET_SECONDS)), during(adjust)
        finally:
            _kill(web)
    return {
        **{f"http_{name}": value for name, value in quiet.items()},
        **{f"http_{name}_during_apply": value for name, value in busy.items()},
    }


def _kill(child: Child) -> None:
    """A warm shutdown takes seconds, and the copy is dropped anyway."""
    child.process.kill()
    child.wait_or_kill()


@dataclass
class Worker:
    process: psutil.Process
    broker: Any
    memory: list[int] = field(default_factory=list)

    def apply(self, shares: Sequence[Share]) -> None:
        actions = CorporateAction.objects.filter(isin__in=[share.isin for share in shares])
        for share_id in actions.values_list("underlying", flat=True):
            tasks.advance.apply_async([share_id], connection=self.broker)
        self.wait_for(lambda: not actions.exclude(status=Status.APPLIED).exists())

    def wait_for(self, condition: Callable[[], bool]) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not condition():
            if time.monotonic() > deadline:
                raise SystemExit("the worker did not finish")
            self.memory += [child.memory_info().rss for child in self.process.children()]
            time.sleep(0.1)


@contextmanager
def _worker(url: str, processes: int) -> Iterator[Worker]:
    child = Child([*WORKER, f"--concurrency={processes}"], {"DATABASE_URL": url}, quiet=True)
    try:
        with override_settings(DATABASE_URL=url), app.connection_for_write() as broker:
            worker = Worker(psutil.Process(child.process.pid), broker)
            tasks.pulse.apply_async([COPY], connection=broker)
            worker.wait_for(Pulse.objects.filter(name=COPY).exists)
            yield worker
    finally:
        _kill(child)


def _requests_during(
    port: int, pages: Sequence[tuple[str, dict[str, str]]], work: Callable[[], None]
) -> Figures:
    """Each client asks again as soon as it has its answer."""
    done = Event()

    def ask(client: HTTPConnection, address: str, headers: dict[str, str]) -> None:
        client.request("GET", address, headers=headers)
        if (response := client.getresponse()).status != 200 or not response.read():
            raise SystemExit(f"{address} gave {response.status}")

    def keep_asking(page: tuple[str, dict[str, str]]) -> list[float]:
        with closing(HTTPConnection("127.0.0.1", port, timeout=PATIENCE_SECONDS)) as client:
            return [seconds(partial(ask, client, *page)) for _ in iter(done.is_set, True)]

    with ThreadPoolExecutor(len(pages)) as clients:
        results = clients.map(keep_asking, pages)
        try:
            duration = seconds(work)
        finally:
            done.set()
        waits = [wait for result in results for wait in result]
    p99 = quantiles(waits, n=100, method="inclusive")[98]
    return {"requests_a_second": len(waits) / duration, "p99_ms": 1000 * p99}
