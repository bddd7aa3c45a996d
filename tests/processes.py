"""The product as real processes."""

import csv
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from itertools import takewhile
from pathlib import Path
from urllib.error import URLError
from urllib.request import ProxyHandler, build_opener

import psutil
import pytest

EXDATE = str(Path(sys.executable).with_name("exdate"))
PATIENCE_SECONDS = 300
http = build_opener(ProxyHandler({}))


def environment(**variables):
    """With none of the developer's own settings, so that no test reaches a server that it did not start."""
    own = ("EXDATE_", "DATABASE_URL", "CELERY_", "DJANGO_", "PYTHONDONTWRITEBYTECODE")
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(own)}
    quick = {"EXDATE_SWEEP_SECONDS": "0.3", "CELERY_SKIP_CHECKS": "1"}
    return inherited | quick | {name: str(value) for name, value in variables.items()}


def exdate(*arguments, env, check=True, script=EXDATE, cwd=None):
    done = subprocess.run(
        [script, *map(str, arguments)], env=env, cwd=cwd, capture_output=True, text=True, timeout=600
    )
    assert "Traceback" not in done.stderr, done.stderr
    assert not (check and done.returncode), done.stderr
    return done


def export(kind, env, *columns):
    rows = csv.DictReader(exdate("export", kind, env=env).stdout.splitlines())
    return [tuple(row[column] for column in columns) for row in rows]


def program(name):
    """A newcomer's machine may lack it. CI may not."""
    if not (path := shutil.which(name)):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return path


def wait_for(condition, what="the condition"):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)
    return result


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def answers(url):
    try:
        with http.open(url, timeout=30) as response:
            return response.status == 200
    except (URLError, ConnectionError, TimeoutError):
        return False


def kill_family(process):
    """The parent first, so that it starts no child again."""
    with suppress(psutil.NoSuchProcess):
        for member in (process, *process.children(recursive=True)):
            with suppress(psutil.NoSuchProcess):
                member.kill()


def _heed_ctrl_c():
    """A shell's background job inherits SIGINT as ignored, and hands that on to its children."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@contextmanager
def running(*command, env, **options):
    """Whatever the test does to the process, none of its family is left afterwards."""
    process = psutil.Popen(
        [str(part) for part in command], env=env, stdin=subprocess.DEVNULL, preexec_fn=_heed_ctrl_c, **options
    )
    try:
        yield process
    finally:
        family = []
        with suppress(psutil.NoSuchProcess, psutil.TimeoutExpired):
            family = [process, *process.children(recursive=True)]
            process.terminate()
            process.wait(30)
        for member in family:
            with suppress(psutil.NoSuchProcess):
                member.kill()
        process.communicate()


@contextmanager
def serving(env, command="serve", script=EXDATE, **options):
    """Web server, worker and beat. Yields the base URL and the process."""
    url = f"http://127.0.0.1:{(port := free_port())}"
    with running(script, command, "--port", port, env=env, **options) as process:
        wait_for(lambda: process.poll() is not None or answers(f"{url}/healthz"), "the web server")
        assert process.poll() is None
        yield url, process
        if "DATABASE_URL" in env:  # it has no database of its own to stop, and a polite end takes seconds
            kill_family(process)


@contextmanager
def demonstrating(env, **options):
    """`exdate demo`. Yields the base URL, each login's password, and all that it printed."""
    with serving(env, "demo", stdout=subprocess.PIPE, text=True, **options) as (url, demo):
        guide = "".join(takewhile(lambda line: not line.startswith("Ctrl-C"), demo.stdout))
        yield url, dict(re.findall(r"login: (\S+) +password: (\S+)", guide)), guide
