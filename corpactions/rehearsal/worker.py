"""A real Celery worker on a queue of its own, for a rehearsal to wait on."""

import secrets
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from corpactions import tasks
from corpactions.models import Pulse
from corpactions.processes import WORKER, Child, stop
from products.errors import Refusal


@contextmanager
def private_worker() -> Iterator[Callable[[], None]]:
    """Yields a function that sends the sweep, and returns once all that it led to is done."""
    queue = f"rehearsal_{secrets.token_hex(4)}"
    # The rehearsal reports blocked actions itself.
    child = Child(
        [*WORKER, "--pool=solo"], {"EXDATE_QUEUE": queue, "EXDATE_LOG_LEVEL": "CRITICAL"}, quiet=True
    )

    def drain() -> None:
        tasks.pulse.apply_async([queue], queue=queue)
        while not Pulse.objects.filter(name=queue).delete()[0]:
            if not child.is_alive():
                raise Refusal("the rehearsal's worker has stopped")
            time.sleep(0.01)

    def sweep() -> None:
        tasks.sweep.apply_async(queue=queue)
        drain()  # the sweep has sent its tasks
        drain()  # and the one worker has run them

    try:
        yield sweep
    finally:
        stop([child])
