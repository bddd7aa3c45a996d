from typing import Any

from celery import Task
from django.conf import settings


class SlowTask(Task):
    """Leaves room for adjustments: workers that serve both queues run one slow task at a time between them.

    A task that finds another running leaves at once, and the next sweep sends it again.
    """

    def __call__(self, *args: Any, **kwargs: Any) -> None:
        # `celery call` imports this module for its router, and never loads Django's models.
        from products.services.locking import Lock, lock_aside

        if {settings.CELERY_TASK_DEFAULT_QUEUE, settings.OUTSIDE_QUEUE} - set(
            self.app.amqp.queues.consume_from
        ):
            self.run(*args, **kwargs)
            return
        with lock_aside(Lock.SLOW_TASK, wait=False) as is_ours:
            if is_ours:
                self.run(*args, **kwargs)


def route(name: str, *args: Any, task: Task | None = None, **kwargs: Any) -> dict[str, str] | None:
    """Celery's router: a task that is declared `is_outside` goes to the outside queue."""
    return {"queue": settings.OUTSIDE_QUEUE} if getattr(task, "is_outside", False) else None
