import ssl
from os import environ

from kombu import Queue

SWEEP_SECONDS = float(environ.get("EXDATE_SWEEP_SECONDS", "5"))
# Sized for the largest book: its longest step, a load of five million positions, takes minutes.
LOCK_SECONDS = float(environ.get("EXDATE_LOCK_SECONDS", "1800"))
# The process is killed, and so rolls back. An exception could be taken for a fault of the action or file.
CELERY_TASK_TIME_LIMIT = float(environ.get("EXDATE_TASK_SECONDS", "3600"))

# With no outside broker, the queue is a table in the database.
IN_DATABASE = "pgmq://database"
CELERY_BROKER_URL = environ.get("CELERY_BROKER_URL") or IN_DATABASE
if CELERY_BROKER_URL == IN_DATABASE:
    CELERY_BROKER_TRANSPORT = "config.broker:Transport"
    # No long poll, as that of one queue would keep the other waiting.
    CELERY_BROKER_TRANSPORT_OPTIONS = {"polling_interval": 0.05, "wait_time_seconds": 0}
elif CELERY_BROKER_URL.startswith("rediss:"):
    # kombu checks no certificate unless it is told to. Any `ssl_` parameter in the URL overrides this.
    CELERY_BROKER_USE_SSL = {"ssl_cert_reqs": ssl.CERT_REQUIRED, "ssl_check_hostname": True}
CELERY_TASK_DEFAULT_QUEUE = environ.get("EXDATE_QUEUE", "exdate")
# For tasks that wait on other people's servers. A worker that is given no `--queues` serves both.
OUTSIDE_QUEUE = f"{CELERY_TASK_DEFAULT_QUEUE}_outside"
CELERY_TASK_QUEUES = [Queue(name, routing_key=name) for name in (CELERY_TASK_DEFAULT_QUEUE, OUTSIDE_QUEUE)]
CELERY_TASK_ROUTES = ["corpactions.slow_tasks.route"]
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
# The database says what is due, so a lost task needs no redelivery: the next sweep sends it again.
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
# Celery would connect anew for each task, and a new connection must compile every guard again.
CELERY_DB_REUSE_MAX = 1000
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_WORKER_REDIRECT_STDOUTS = False
CELERY_BEAT_SCHEDULER = "celery.beat:Scheduler"  # keeps no file
CELERY_BEAT_SCHEDULE = {
    "sweep": {
        "task": "corpactions.tasks.sweep",
        "schedule": SWEEP_SECONDS,
        "options": {"expires": 60},  # see `config.celery.drop_backlog`
    },
}
