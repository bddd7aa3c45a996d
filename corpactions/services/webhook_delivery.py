"""Posts the feed's events to members: in order, at least once, and each webhook at its own pace.

Each post waits in a thread of its own. Only the calling thread uses the database, and it holds no
transaction while it waits.
"""

import logging
import time
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from datetime import timedelta
from typing import Any, NamedTuple

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from corpactions.models import WebhookAttempt, WebhookChannel
from corpactions.queries.roles import Role
from corpactions.queries.webhooks import due_channels, event_body
from corpactions.services import mail
from corpactions.webhooks.posting import Answer, post
from corpactions.webhooks.signatures import signed_headers

log = logging.getLogger(__name__)

ANSWER_SECONDS = 10.0
RUN_SECONDS = 10.0
SLOW_SECONDS = 1.0
LOOK_SECONDS = 0.25  # how soon a new event is seen while posts are under way
MAX_THREADS = 500
FIRST_PAUSE, MAX_PAUSE = timedelta(seconds=3), timedelta(minutes=10)
FAILURES_BEFORE_ALARM = 8  # about six minutes


class Call(NamedTuple):
    channel: Any  # as `due_channels` gave it
    began: float


def pause_after(failures: int) -> timedelta:
    """The wait before the next attempt. It doubles with each failure, up to `MAX_PAUSE`."""
    return min(FIRST_PAUSE * 2 ** min(failures - 1, 20), MAX_PAUSE)


def post_due() -> None:
    """Posts each webhook's next events, and records every attempt.

    For the worker, which holds `Lock.WEBHOOKS`. Returns when nothing is due, or soon after `RUN_SECONDS`. If
    a slow server keeps it beyond that, it goes on serving the quick ones meanwhile.
    """
    end = time.monotonic() + RUN_SECONDS
    calls: dict[Future[Answer], Call] = {}
    slow: set[int] = set()
    with ThreadPoolExecutor(MAX_THREADS) as threads:
        while True:
            moment = time.monotonic()
            lingering = {call.channel.pk for call in calls.values() if moment - call.began > SLOW_SECONDS}
            slow |= lingering
            if moment < end or lingering:
                left_out = {call.channel.pk for call in calls.values()} | (set() if moment < end else slow)
                for channel in due_channels().exclude(pk__in=left_out).select_related("webhook"):
                    calls[_start(threads, channel)] = Call(channel, moment)
            if not calls:
                return
            for future in wait(calls, LOOK_SECONDS, FIRST_COMPLETED).done:
                _record(calls.pop(future).channel, _answer_of(future))


def _start(threads: ThreadPoolExecutor, channel: Any) -> Future[Answer]:
    body, moment = event_body(channel.event_id), timezone.now()
    headers = {"Content-Type": "application/json", "User-Agent": "exdate"} | signed_headers(
        f"evt_{channel.event_id}", int(moment.timestamp()), body, channel.secrets_at(moment)
    )
    return threads.submit(
        post, channel.webhook.url, body, headers, networks=settings.WEBHOOK_NETWORKS, seconds=ANSWER_SECONDS
    )


def _answer_of(future: Future[Answer]) -> Answer:
    """The post's answer. An exception becomes a failed attempt, so that the other posts go on."""
    if error := future.exception():
        log.error("a webhook's post failed", exc_info=error)
        return Answer(None, f"it failed: {type(error).__name__}", 0)
    return future.result()


@transaction.atomic
def _record(channel: Any, answer: Answer) -> None:
    """Stores the attempt, and moves the cursor on or schedules a retry. Repeated failures are mailed."""
    webhook, moment = channel.webhook, timezone.now()
    WebhookAttempt.objects.create(
        webhook=webhook, event_id=channel.event_id, ended_at=moment, **answer._asdict()
    )
    # If someone has asked meanwhile for events to be sent again, their cursor stands.
    unchanged = WebhookChannel.objects.filter(pk=channel.pk, next_attempt_at=channel.next_attempt_at)
    if not answer.error:
        unchanged.update(cursor=channel.event_id, failures=0)
        return
    failures = channel.failures + 1
    if unchanged.update(failures=failures, next_attempt_at=moment + pause_after(failures)):
        log.warning("%s did not take event %s: %s", webhook, channel.event_id, answer.error)
        if failures == FAILURES_BEFORE_ALARM:
            mail.notify(
                Role.SUPERVISION,
                f"{webhook.member} is not getting its webhooks",
                f"The last of {failures} attempts: {answer.error}. They go on, and no event is lost.",
                f"/admin/corpactions/webhook/{webhook.pk}/change/",
            )
