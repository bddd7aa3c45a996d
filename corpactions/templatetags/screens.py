from decimal import Decimal

from django import template
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString

from products.figures import plain

register = template.Library()

TONES = {
    "good": "settled ready basket_adjusted intact applied active loaded valid adjusted serving alive sent",
    "busy": "announced determined checked checking loading running queued",
    "wait": "waiting warning submitted pending halted nominated retrying",
    "bad": "missing held blocked overdue rejected refused suspended silent failed",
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
def circular_link(number: str) -> str:
    if not number:
        return "–"
    return format_html(
        '<a href="{}">{}</a>', reverse("circulars:page", args=[number.replace("/", "-")]), number
    )
