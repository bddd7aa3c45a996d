"""Business time. Entry points ask for it once and pass it down."""

from datetime import date, datetime, timedelta

from django.conf import settings
from django.utils import timezone

from products import calendars
from products.models import Rehearsal


def now() -> datetime:
    return Rehearsal.objects.values_list("clock_at", flat=True).first() or timezone.now()


def business_date(at: datetime) -> date:
    return timezone.localdate(at, timezone.get_default_timezone())


def last_closed_date(at: datetime) -> date:
    """The latest day whose close of trading has passed."""
    local = timezone.localtime(at, timezone.get_default_timezone())
    return local.date() - timedelta(days=local.time() < settings.CLOSE_OF_TRADING)


def exchange_close(day: date) -> datetime:
    return datetime.combine(day, settings.CLOSE_OF_TRADING, timezone.get_default_timezone())


def market_close(day: date, market: str) -> datetime:
    """In Frankfurt time. A market with no calendar is taken to close with the exchange."""
    close = calendars.closing_time(day, market) or exchange_close(day)
    return timezone.localtime(close, timezone.get_default_timezone())


def is_demo() -> bool:
    return Rehearsal.objects.filter(is_demo=True).exists()
