from os import environ

from kombu import Queue
from psycopg.conninfo import conninfo_to_dict, make_conninfo

from config.settings.core import DATABASE_URL

SWEEP_SECONDS = float(environ.get("EXDATE_SWEEP_SECONDS", "5"))
# Sized for the largest book: its longest step, a load of five million positions, takes minutes.
LOCK_SECONDS = float(environ.get("EXDATE_LOCK_SECONDS", "1800"))

# With no outside broker, the queue is a table in the database.
IN_DATABASE = "pgmq://database"
# The queue's client keeps five parameters of a URL, and joins them unquoted with the password last.
# Appended there, the whole address overrides them, with its socket folder and TLS options.
_whole = make_conninfo("", **conninfo_to_dict(DATABASE_URL))
_address = make_conninfo(password=f"'' host='' user='' {_whole}")
CELERY_BROKER_URL = environ.get("CELERY_BROKER_URL") or IN_DATABASE
CELERY_BROKER_TRANSPORT_OPTIONS = (
    {
        "conn_string": _address,
        "init_extension": False,
        "pool_size": 4,
        "pool_timeout": 5,
        "polling_interval": 0.05,
        "wait_time_seconds": 0,  # a long poll of one queue would keep the other waiting
    }
    if CELERY_BROKER_URL == IN_DATABASE
    else {}
)
CELERY_TASK_DEFAULT_QUEUE = environ.get("EXDATE_QUEUE", "exdate")
# For tasks that wait on other people's servers. A worker that is given no `--queues` serves both.
OUTSIDE_QUEUE = f"{CELERY_TASK_DEFAULT_QUEUE}_outside"
CELERY_TASK_QUEUES = [Queue(name, routing_key=name) for name in (CELERY_TASK_DEFAULT_QUEUE, OUTSIDE_QUEUE)]
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
# The database says what is due, so a lost task needs no redelivery: the next sweep sends it again.
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_WORKER_REDIRECT_STDOUTS = False
CELERY_BEAT_SCHEDULER = "celery.beat:Scheduler"  # keeps no file
CELERY_BEAT_SCHEDULE = {
    # Sweeps that piled up while no worker ran are dropped: one does the work of all.
    "sweep": {"task": "corpactions.tasks.sweep", "schedule": SWEEP_SECONDS, "options": {"expires": 600}},
}
