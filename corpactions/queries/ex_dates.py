"""Announced ex dates as an iCalendar feed."""

from datetime import timedelta
from urllib.parse import urlsplit

from django.conf import settings
from django.db.models import Count, Max
from icalendar import Calendar, Event, Timezone

from corpactions.calc import wording
from corpactions.models import CorporateAction, Status


def ex_date_calendar() -> bytes:
    """Each action keeps its UID, so an amendment moves its entry and a withdrawal cancels it."""
    calendar = Calendar()
    calendar.add("prodid", "-//exdate//Ex dates//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", f"{settings.EXCHANGE_NAME}: ex dates")
    actions = CorporateAction.objects.public().exclude(ex_date=None).select_related("revision").in_order()
    for action in actions.annotate(editions=Count("circulars"), told_at=Max("circulars__published_at")):
        terms, entry = action.announcement, Event()
        sentence = wording.sentence(terms.event, terms.currency)
        entry.add("uid", f"action-{action.pk}@{urlsplit(settings.BASE_URL).hostname}")
        entry.add("sequence", action.editions - 1)
        entry.add("dtstamp", action.told_at)
        entry.add("dtstart", action.ex_date)
        entry.add("dtend", action.ex_date + timedelta(1))
        entry.add("summary", f"{terms.company}: {action.title} ({', '.join(terms.products)})")
        entry.add("description", f"{sentence} ISIN {terms.isin}. Circular {action.circular}.")
        entry.add("url", f"{settings.BASE_URL}/circulars/{action.circular.replace('/', '-')}/")
        entry.add("status", "CANCELLED" if action.status == Status.WITHDRAWN else "CONFIRMED")
        entry.add("transp", "TRANSPARENT")
        calendar.add_component(entry)
    if not calendar.subcomponents:  # RFC 5545, 3.6 demands one, and a time zone shows in no calendar
        calendar.add_component(Timezone.from_tzid("UTC"))
    return calendar.to_ical()
