import logging
import os
import warnings
from typing import Any

from celery import Celery, signals
from django.db import close_old_connections

log = logging.getLogger(__name__)

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")

# Celery warns of root for the sake of pickle, which is not accepted here. Its warning is not JSON.
warnings.filterwarnings("ignore", "You're running the worker with superuser privileges")

app = Celery("exdate")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
app.set_default()


@signals.setup_logging.connect
def keep_django_logging(**kwargs: object) -> None:
    """Celery sets up its own log format unless someone listens here."""


@signals.task_prerun.connect
def check_connection(task: Any, **kwargs: object) -> None:
    """Replaces a database connection that is old or broken, as Django does before a request."""
    if not task.request.is_eager:
        close_old_connections()


@signals.task_revoked.connect
def drop_backlog(request: Any, expired: bool, **kwargs: object) -> None:
    """Empties a queue in which a task has expired, as discarding a day's sweeps one by one takes minutes.

    Nothing is lost: tasks carry no state, and one new sweep sends again whatever is due.
    """
    if not expired:
        return
    queue = request.delivery_info["routing_key"]
    with app.connection_for_write() as broker:
        if dropped := broker.default_channel.queue_purge(queue):
            log.warning("dropped %s tasks that had piled up in the queue %s", dropped, queue)
    if queue == app.conf.task_default_queue:
        app.send_task("corpactions.tasks.sweep")
