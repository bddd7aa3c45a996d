"""What a notice states, with a place for everything that it leaves out."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass, fields
from typing import Any

from corpactions.calc.announcement import Announcement
from corpactions.notices.limits import MAX_WARNINGS

BLANK: dict[str, Any] = {field.name: None for field in fields(Announcement) if field.name != "event"} | {
    "kind": None,
    "terms": {},
    "successors": [],
    "wind_down": [],
    "standard_sizes": {},
    "high_priority": False,
    "signed_by": [],
    "language": None,
    "function": "new",
    "amends": None,
    "sources": {},  # by field, the place that its value came from
    "unread": [],  # the places that were not understood
    "unsettled": [],  # the fields that the notice speaks of, and leaves open or in doubt
}


@dataclass(frozen=True)
class Notice:
    text: str
    stated: Mapping[str, Any]  # in the vocabulary of `Announcement.from_json`

    @property
    def warnings(self) -> list[str]:
        warnings = list(dict.fromkeys(self.stated.get("warnings", ())))
        if (more := len(warnings) - MAX_WARNINGS) > 0:
            warnings[MAX_WARNINGS:] = [f"Further warnings left out: {more}."]
        return warnings

    def to_json(self) -> dict[str, Any]:
        return deepcopy({**BLANK, **self.stated, "warnings": self.warnings})
