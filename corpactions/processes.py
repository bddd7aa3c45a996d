"""Child processes that do not outlive their parent."""

import ctypes
import os
import signal
import subprocess
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress

PR_SET_PDEATHSIG = 1
GRACE_SECONDS = 20
CELERY = ("celery", "--app=config.celery", "--quiet")
WORKER = (*CELERY, "worker", "--without-gossip", "--without-mingle", "--without-heartbeat")
BEAT = (*CELERY, "beat")


class Child:
    """Runs a Python module in a process group of its own."""

    def __init__(
        self,
        module: Sequence[str],
        env: Mapping[str, str] | None = None,
        fds: Sequence[int] = (),
        *,
        quiet: bool = False,
    ) -> None:
        self.command = [sys.executable, "-P", "-m", *module]
        self.env = {**os.environ, "C_FORCE_ROOT": "1", **(env or {})}
        self.fds, self.quiet = fds, quiet
        self.start()

    def start(self) -> None:
        self.process = subprocess.Popen(
            self.command,
            env=self.env,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL if self.quiet else None,
            pass_fds=self.fds,
            start_new_session=True,
            preexec_fn=_end_with_parent if sys.platform == "linux" else None,
        )

    def is_alive(self) -> bool:
        return self.process.poll() is None

    def wait_or_kill(self) -> None:
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(GRACE_SECONDS)
        with suppress(ProcessLookupError, PermissionError):  # also what a killed master has left behind
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()


def stop(children: Sequence[Child]) -> None:
    for child in children:
        child.process.terminate()
    for child in children:
        child.wait_or_kill()


def _end_with_parent() -> None:
    ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGTERM)
