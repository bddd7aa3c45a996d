"""Runs web server, workers and beat on one machine, and starts again whatever dies."""

import ipaddress
import logging
import os
import socket
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

from django.conf import settings
from django.db import connections

from config.home import home
from config.postgres import Cluster
from corpactions.processes import BEAT, WORKER, Child, stop
from products.errors import Refusal

log = logging.getLogger(__name__)


@contextmanager
def listening(host: str, port: int) -> Iterator[socket.socket]:
    """The socket is ours, so a taken port is refused at once, and requests queue while gunicorn restarts."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family, backlog=512)
    except (OSError, OverflowError) as error:
        raise Refusal(f"cannot listen on {host}:{port}: {error}", field="--port") from None
    with listener:
        yield listener


def url_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def web_server(listener: socket.socket, env: Mapping[str, str]) -> Child:
    web = ["gunicorn", "config.wsgi", f"--bind=fd://{listener.fileno()}", "--workers=2", "--threads=4"]
    web += ["--preload", "--graceful-timeout=5", "--no-control-socket", "--log-level=warning"]
    return Child(web, env, [listener.fileno()])


def run(listener: socket.socket, *, started: Callable[[], None]) -> None:
    """Returns only by an exception, as Ctrl-C and SIGTERM raise one."""
    env = {}
    if ipaddress.ip_address(listener.getsockname()[0]).is_loopback:
        defaults = {"EXDATE_HTTPS": "0", "EXDATE_BASE_URL": url_of(listener)}
        env = {name: os.environ.get(name, value) for name, value in defaults.items()}
    cluster = Cluster(home()) if os.environ.get("EXDATE_EMBEDDED") else None
    connections.close_all()
    children: dict[str, Child] = {}
    try:
        children["web server"] = web_server(listener, env)
        children["worker"] = _worker(settings.CELERY_TASK_DEFAULT_QUEUE, env, processes=2)
        children["outside worker"] = _worker(settings.OUTSIDE_QUEUE, env, processes=4)
        children["beat"] = Child(BEAT, env)
        started()
        while True:
            time.sleep(1)
            _revive(cluster, children)
    finally:
        stop(list(children.values()))


def _worker(queue: str, env: Mapping[str, str], *, processes: int) -> Child:
    return Child([*WORKER, f"--queues={queue}", f"--hostname={queue}@%h", f"--concurrency={processes}"], env)


def _revive(cluster: Cluster | None, children: dict[str, Child]) -> None:
    if cluster and not cluster.is_running():
        log.error("the embedded database has stopped, and is started again")
        cluster.start()
    for name, child in children.items():
        if not child.is_alive():
            log.error("the %s has stopped, and is started again", name)
            child.wait_or_kill()
            child.start()
