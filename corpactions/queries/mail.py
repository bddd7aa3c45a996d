from datetime import timedelta

from django.db.models import QuerySet
from django.utils import timezone

from corpactions.models.mail import UNDELIVERED, WAITING, MailDelivery

PATIENCE = timedelta(minutes=5)


def waiting_mail() -> QuerySet[MailDelivery]:
    return MailDelivery.objects.filter(state__in=WAITING)


def due_mail() -> QuerySet[MailDelivery]:
    """First attempts come first, so that no alarm waits behind addresses that keep failing."""
    return waiting_mail().filter(next_attempt_at__lte=timezone.now()).order_by("attempts", "id")


def late_mail() -> QuerySet[MailDelivery]:
    """Due for so long that no worker can be serving the outside queue."""
    return waiting_mail().filter(next_attempt_at__lte=timezone.now() - PATIENCE)


def undelivered_mail() -> QuerySet[MailDelivery]:
    """Has failed at least once, and has been neither sent nor dismissed since."""
    return MailDelivery.objects.filter(state__in=UNDELIVERED)
