"""One `exdate serve` for all the tests that only use it. Those that break it start their own."""

from contextlib import contextmanager, suppress

import psutil
from django.db import connection

END_WORK_UNDER_WAY = """
    SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity
    WHERE datname = current_database() AND backend_type = 'client backend'
      AND state <> 'idle' AND pid <> pg_backend_pid()
"""


@contextmanager
def awake(serve):
    """Between two tests its workers and beat are frozen, so that they cannot touch another test's book."""
    for process in _celery_of(serve):
        with suppress(psutil.NoSuchProcess):
            process.resume()
    try:
        yield
    finally:
        for process in _celery_of(serve):
            with suppress(psutil.NoSuchProcess):
                process.suspend()
        with connection.cursor() as cursor:
            cursor.execute(END_WORK_UNDER_WAY)


def _celery_of(serve):
    for process in serve.children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            if "celery" in process.cmdline():
                yield process
