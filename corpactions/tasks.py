"""Celery's entry points. A task carries no state, so losing or repeating one does no harm."""

from celery import shared_task, signals
from django.db import close_old_connections

from corpactions.models import Pulse, Upload, Valuation
from corpactions.models.uploads import QUEUED
from corpactions.queries.audit_checks import is_check_due
from corpactions.queries.due import due_shares
from corpactions.queries.mail import due_mail
from corpactions.queries.tonight import actions_to_remind_of
from corpactions.queries.webhooks import due_channels
from corpactions.services import reminding
from corpactions.services.advancing import advance_share
from corpactions.services.audit_checks import check_audit_trail
from corpactions.services.mail_delivery import send_due
from corpactions.services.pulses import show_life
from corpactions.services.uploading import run_next_upload
from corpactions.services.valuing import run_next_valuation
from corpactions.services.webhook_delivery import post_due
from corpactions.slow_tasks import SlowTask
from products.queries import clock
from products.services.locking import Lock, lock_aside

# For a task that waits on someone else's server, and so must stay off the workers that adjust.
OUTSIDE = {"base": SlowTask, "is_outside": True, "expires": 60}


@shared_task
def sweep() -> None:
    """Asks the database what is due, and sends a task for each piece of work. Beat runs it every few seconds.

    Each share gets a task of its own, so that one share's failure delays no other.
    """
    for share_id in due_shares(clock.now()):
        advance.delay(share_id)
    for action_id in actions_to_remind_of(clock.now()).values_list("id", flat=True):
        remind.delay(action_id)
    if Upload.objects.filter(state__in=QUEUED).exists():
        load_upload.delay()
    if due_channels().exists():
        post_webhooks.delay()
    if Valuation.objects.filter(result=None).exists():
        value_series.delay()
    if due_mail().exists():
        send_mail.delay()
    if is_check_due():
        verify_audit_trail.delay()
    show_life(Pulse.WORKER)


@shared_task
def advance(share_id: int) -> None:
    """Takes every step that is due for one share's actions."""
    advance_share(share_id=share_id, now=clock.now())


@shared_task
def remind(action_id: int) -> None:
    reminding.remind(action_id=action_id, now=clock.now())


@shared_task(base=SlowTask)
def load_upload() -> None:
    if run_next_upload(now=clock.now()):
        load_upload.delay()  # a feed's next file need not wait for the sweep


@shared_task(**OUTSIDE)
def post_webhooks() -> None:
    """One at a time, which keeps each member's events in order."""
    with lock_aside(Lock.WEBHOOKS, wait=False) as is_ours:
        if is_ours:
            post_due()


@shared_task(**OUTSIDE)
def send_mail() -> None:
    """One at a time, so that a slow mail server never takes up a second worker."""
    with lock_aside(Lock.MAIL, wait=False) as is_ours:
        if is_ours:
            send_due()


@shared_task(**OUTSIDE)
def verify_audit_trail() -> None:
    """It can read for minutes, so it stays off the workers that adjust."""
    with lock_aside(Lock.VERIFICATION, wait=False) as is_ours:
        if is_ours and is_check_due():
            check_audit_trail()


@shared_task(**OUTSIDE)
def value_series() -> None:
    """It can calculate for many seconds, so it stays off the workers that adjust."""
    with lock_aside(Lock.VALUATION, wait=False) as is_ours:
        if is_ours:
            run_next_valuation(now=clock.now())


@shared_task
def pulse(name: str) -> None:
    """Records a heartbeat, which shows that a worker has got this far in its queue."""
    show_life(name)


@signals.beat_init.connect
def watch_beat(**kwargs: object) -> None:
    """Makes beat record a heartbeat whenever it sends a task."""
    signals.after_task_publish.connect(_beat_has_sent)


def _beat_has_sent(**kwargs: object) -> None:
    close_old_connections()
    show_life(Pulse.BEAT)
