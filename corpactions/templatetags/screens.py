"""Filters that show figures, states, users and circulars in the same way on every page."""

import re
from decimal import Decimal

from django import template
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString

from corpactions.models import Revision, Status
from corpactions.queries import logins
from corpactions.queries.timeline import PURPOSE_NOUNS
from products.figures import plain

register = template.Library()

TONES = {
    "good": "settled ready basket_adjusted intact applied active loaded valid adjusted serving alive sent",
    "busy": "announced determined checked checking loading running queued",
    "wait": "waiting warning submitted pending halted nominated retrying reversal",
    "bad": "missing held blocked overdue rejected refused suspended silent failed",
}
# The accounts under which processes write. The record keeps these names; only the pages translate them.
SERVICE_ACCOUNTS = {
    "system:scheduler": "the system",
    "system:command-line": "the command line",
    "system:feed:": "the feed ",
}
CHANGING_OUTCOMES = {
    "adjusted": "to_be_adjusted",
    "settled": "to_be_settled",
    "basket_adjusted": "basket_to_be_adjusted",
}


@register.filter
def figure(value: Decimal | int | None, places: int = 0) -> str:
    return "–" if value is None else plain(Decimal(value), int(places))


@register.filter
def percent(fraction: Decimal | None) -> str:
    return "–" if fraction is None else f"{fraction:.2%}"


@register.filter
def badge(state: str) -> SafeString:
    tone = next((tone for tone, states in TONES.items() if state in states.split()), "quiet")
    return format_html('<span class="badge {}">{}</span>', tone, state.replace("_", " ").capitalize())


@register.filter
def outcome_badge(outcome: str, stage: str) -> SafeString:
    """A product's outcome in the tense of `stage`: an action's status, `to_come` or `to_be_reversed`."""
    if outcome == "worthless":
        return badge("rights_are_worthless")
    if outcome not in CHANGING_OUTCOMES or stage in (Status.APPLIED, Status.NOT_ADJUSTED):
        return badge(outcome)
    is_undone = stage in (Status.REVERSED, Status.WITHDRAWN, "to_be_reversed")
    return badge(stage if is_undone else CHANGING_OUTCOMES[outcome])


@register.filter
def who(user_or_text: object) -> str:
    """A user's name, or a sentence with such names, with the service accounts in plain words."""
    text = str(user_or_text)
    for account, words in SERVICE_ACCOUNTS.items():
        text = text.replace(account, words)
    return text


@register.filter
def login_change(description: str) -> str:
    """The record names a login's fields by their columns."""
    for column, label in logins.LABELS.items():
        description = re.sub(rf"(^|; ){column}:", rf"\g<1>{label}:", description)
    return description


@register.filter
def purpose(revision: Revision) -> str:
    return PURPOSE_NOUNS[revision.purpose]


@register.filter
def circular_url(number: str) -> str:
    return reverse("circulars:page", args=[number.replace("/", "-")])


@register.filter
def circular_link(number: str) -> str:
    return format_html('<a href="{}">{}</a>', circular_url(number), number) if number else "–"
