from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.utils.html import format_html

from corpactions.templatetags.screens import badge, figure


@dataclass(frozen=True)
class Column:
    label: str
    lookup: str
    show: Callable[[Any], Any] | None = None
    wraps: bool = False

    do_not_call_in_templates = True

    def __call__(self, row: Any) -> Any:
        value = _follow(row, self.lookup)
        return self.show(value) if self.show and value is not None else value


@dataclass(frozen=True)
class Number:
    """A right-aligned column. `unit`, and `places` where it is text, are lookups too."""

    label: str
    lookup: str
    places: int | str = 0
    unit: str = ""

    do_not_call_in_templates = is_number = True

    def __call__(self, row: Any) -> str | None:
        if (value := _follow(row, self.lookup)) is None:
            return None
        digits = figure(value, _follow(row, self.places) if isinstance(self.places, str) else self.places)
        if self.unit:
            return format_html('{} <span class="unit">{}</span>', digits, _follow(row, self.unit))
        return digits


def state(lookup: str = "status") -> Column:
    return Column("Status", lookup, badge)


def _follow(row: Any, lookup: str) -> Any:
    for name in lookup.split("__"):
        row = None if row is None else getattr(row, name)
    return row() if callable(row) else row
