"""The actions whose book day has come, and when the desk is reminded of what they lack."""

from datetime import datetime, timedelta

from django.conf import settings
from django.db.models import Exists, OuterRef
from django.utils import timezone

from corpactions.models import CorporateAction, Reminder
from corpactions.models.actions import AWAITED, UNSIGNED, ActionQuerySet
from products.calendars import next_trading_day
from products.queries.clock import business_date

CHECK_EVERY = timedelta(minutes=2)
LONGEST_CLOSURE = timedelta(days=7)


def tonights_actions(now: datetime) -> ActionQuerySet:
    """The actions that must run before the exchange opens next. On a Friday, they include Monday's."""
    today = business_date(now)
    soon = CorporateAction.objects.filter(
        status__in=(*UNSIGNED, *AWAITED), ex_date__gt=today, ex_date__lte=today + LONGEST_CLOSURE
    )
    # The calendar takes seconds to load, so an idle worker does without it.
    return soon.filter(ex_date__lte=next_trading_day(today)).in_order() if soon.exists() else soon.none()


def actions_to_remind_of(now: datetime) -> ActionQuerySet:
    """From the set time until midnight, each of tonight's actions is looked at every few minutes."""
    if timezone.localtime(now, timezone.get_default_timezone()).time() < settings.REMINDER_TIME:
        return CorporateAction.objects.none()
    checked = Reminder.objects.filter(
        action=OuterRef("pk"), date=business_date(now), checked_at__gt=now - CHECK_EVERY
    )
    return tonights_actions(now).filter(~Exists(checked))
