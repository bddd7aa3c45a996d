import os
import warnings

from celery import Celery, signals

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
