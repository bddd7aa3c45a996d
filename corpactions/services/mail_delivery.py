"""Sends what is due in the outbox. No transaction is open while the mail server is talking.

A delivery's next attempt is scheduled before it is tried, and it is marked as sent afterwards. So a worker
that dies in between loses nothing, and at worst sends that one mail twice, under the same Message-ID.
"""

import logging
import smtplib
import time
from contextlib import suppress
from datetime import timedelta
from email.utils import format_datetime, parseaddr

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from corpactions.models import Mail, MailDelivery, MailState
from corpactions.queries.mail import due_mail, waiting_mail

log = logging.getLogger(__name__)

FIRST_PAUSE = timedelta(seconds=10)
LONGEST_PAUSE = timedelta(hours=1)
MAX_ATTEMPTS = 100  # nearly four days, to outlast a long weekend
TURN_SECONDS = 10  # then the worker is given back, and the next sweep goes on


def send_due(*, only: Mail | None = None) -> None:
    """Tries each due delivery once, for up to `TURN_SECONDS`. One failure holds up no other mail."""
    due = due_mail().filter(mail=only) if only else due_mail()
    server, deadline = get_connection(), time.monotonic() + TURN_SECONDS
    try:
        while time.monotonic() < deadline and due.exists():
            try:
                server.open()
            except (OSError, ValueError) as error:  # it would be the same for all, and may be slow
                for delivery in _claim(due):
                    _record_failure(delivery, error)
                return
            for delivery in _claim(due[:1]):
                try:
                    server.send_messages([_compose(delivery)])
                except (OSError, ValueError) as error:
                    _record_failure(delivery, error)
                    with suppress(OSError):  # the dialogue is in an unknown state
                        server.close()
                else:
                    _record(delivery, state=MailState.SENT, sent_at=timezone.now(), next_attempt_at=None)
    finally:
        with suppress(OSError):
            server.close()


@transaction.atomic
def _claim(due: QuerySet[MailDelivery]) -> list[MailDelivery]:
    """Counts an attempt and schedules the next, so that no other worker takes the deliveries meanwhile."""
    deliveries = list(due.select_related("mail").select_for_update(of=["self"]))
    for delivery in deliveries:
        pause = FIRST_PAUSE * 2 ** min(delivery.attempts, 16)
        delivery.attempts += 1
        delivery.next_attempt_at = timezone.now() + min(pause, LONGEST_PAUSE)
    MailDelivery.objects.bulk_update(deliveries, ["attempts", "next_attempt_at"])
    return deliveries


def _compose(delivery: MailDelivery) -> EmailMessage:
    mail, domain = delivery.mail, parseaddr(settings.DEFAULT_FROM_EMAIL)[1].rpartition("@")[2]
    headers = {
        "Message-ID": f"<{mail.key.hex}.{delivery.pk}@{domain}>",
        "Date": format_datetime(mail.queued_at),
        "Auto-Submitted": "auto-generated",  # RFC 3834: draws no out-of-office reply
    }
    message = EmailMessage(mail.subject, mail.body, to=[delivery.address], headers=headers)
    for file in mail.attachments.order_by("id"):
        message.attach(file.name, bytes(file.data), file.content_type)
    return message


def _record_failure(delivery: MailDelivery, error: Exception) -> None:
    cause = _cause(error)
    log.warning("mail delivery %s failed at attempt %s: %s", delivery.pk, delivery.attempts, cause)
    if delivery.attempts < MAX_ATTEMPTS:
        _record(delivery, state=MailState.RETRYING, last_error=cause)
    else:
        _record(delivery, state=MailState.FAILED, last_error=cause, next_attempt_at=None)


def _record(delivery: MailDelivery, **outcome: object) -> None:
    """Stores an attempt's outcome. A failure does not undo a dismissal that came in the meantime."""
    rows = MailDelivery.objects.all() if outcome["state"] == MailState.SENT else waiting_mail()
    rows.filter(pk=delivery.pk).update(**outcome)


def _cause(error: Exception) -> str:
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        error = smtplib.SMTPResponseException(*next(iter(error.recipients.values())))
    if isinstance(error, smtplib.SMTPResponseException):
        reply = error.smtp_error
        words = reply.decode(errors="replace") if isinstance(reply, bytes) else reply
        cause = f"The mail server answered: {error.smtp_code} {words}"
    elif isinstance(error, OSError):
        cause = f"The connection to the mail server failed: {error}"
    else:
        cause = f"The mail cannot be written: {error}"
    return " ".join(cause.replace("\0", "").split())[:500]
