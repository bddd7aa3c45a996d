"""What changed from one version of a row to the next, in the words of the other pages."""

from collections.abc import Collection, Iterator
from decimal import Decimal
from typing import Any

from django.contrib.auth.models import User

from corpactions.calc.events import KINDS
from corpactions.models import CorporateAction, Determination, Revision
from corpactions.templatetags.screens import figure, purpose, who

ACTION_LABELS = {
    "kind": "measure",
    "sequence": "order on the day",
    "revision": "terms in force",
    "determination": "result",
    "pending_correction": "signed correction yet to run",
    "blocked_at": "blocked since",
    "blocked_reason": "blocked because",
    "held_margins": "margin held back in",
}


def differences(old: Any, new: Any, hidden: Collection[str]) -> Iterator[tuple[str, Any, Any]]:
    """Label, old and new value of each field that changed. `old` is None for a row's first version."""
    labels = ACTION_LABELS if new.instance_type is CorporateAction else {}
    for field in new.tracked_fields:
        before, after = getattr(old, field.attname, None), getattr(new, field.attname)
        if field.name not in ("id", "changed_at", *hidden) and (before or after) and before != after:
            yield labels.get(field.name, field.verbose_name), _in_words(old, field), _in_words(new, field)


def _in_words(version: Any, field: Any) -> Any:
    match value := getattr(version, field.name, None):
        case _ if field.name == "pending_correction":
            return f"revision {value.number}" if value else "none"
        case None | "" | []:
            return None
        case bool():
            return "yes" if value else "no"
        case Decimal():
            return figure(value)
        case list():
            return ", ".join(map(str, value))
        case User():
            return who(value)
        case Revision():
            return f"{purpose(value)}, revision {value.number}"
        case Determination():
            return f"R = {figure(value.r_factor, 8)}" if value.r_factor else "no R-factor"
    if version.instance_type is CorporateAction and field.name == "kind":
        return KINDS[value].title.en
    return dict(field.flatchoices).get(value, value) if field.choices else value
