"""Shows a notice beside the terms, and leads from each value to its place."""

import re
from typing import Any

from django import template

from corpactions.calc.events import KINDS
from corpactions.documents.labels import LABELS
from corpactions.models import Revision, Source
from corpactions.notices import marking
from corpactions.notices.findings import flattened
from corpactions.notices.replacing import Difference, differences, stated_in
from corpactions.queries import prefill

register = template.Library()


@register.filter
def stretches(source: Source) -> list[marking.Stretch]:
    return marking.stretches(source.text, source.reading)


@register.filter
def book_doubts(revision: Revision) -> list[str]:
    return prefill.book_doubts(revision.source.reading, revision.action.underlying) if revision.source else []


@register.filter
def departures(revision: Revision) -> list[Difference]:
    """Where the terms are not as the notice was read."""
    if not revision.source or revision.source.reading.get("function") in ("cancel", "reverse"):
        return []
    read = flattened(stated_in(revision.source.reading))
    terms = flattened(revision.content)
    return differences(read, {name: terms.get(name) for name in read})


@register.inclusion_tag("screens/_origin.html", takes_context=True)
def origin_of_field(context: template.Context, name: str) -> dict[str, Any]:
    """Where the value in a field of the capture form came from."""
    source, filled = context.get("source"), context.get("prefill")
    paths = {name.partition("[")[0], f"terms.{name}"}
    return {
        "place": next(iter(paths & _sources(source).keys()), None),
        "is_proposed": filled and paths & filled.proposed,
        "is_kept": filled and paths & filled.kept,
    }


@register.inclusion_tag("screens/_origin.html")
def origin_of_row(revision: Revision, label: str) -> dict[str, Any]:
    """The place in the notice of a row of the particulars."""
    terms = {f"terms.{term.name}": term.label for term in KINDS[revision.content["kind"]].terms()}
    labels = {
        path: text.en for path, text in {**LABELS, **terms}.items() if path in _sources(revision.source)
    }
    patterns = {path: re.escape(words).replace(re.escape("{code}"), r"\S+") for path, words in labels.items()}
    return {"place": next((path for path, pattern in patterns.items() if re.fullmatch(pattern, label)), None)}


def _sources(source: Source | None) -> dict[str, Any]:
    return source.reading.get("sources", {}) if source else {}
