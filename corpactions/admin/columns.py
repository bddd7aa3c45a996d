"""The columns of a list: a heading, where the value comes from, how it shows, and what it sorts by."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.contrib.admin.utils import NotRelationField, get_fields_from_path
from django.core.exceptions import FieldDoesNotExist
from django.db.models import QuerySet
from django.utils.html import format_html

from corpactions.templatetags.screens import badge, figure, who


@dataclass(frozen=True)
class Column:
    label: str
    lookup: str
    show: Callable[[Any], Any] | None = None
    wraps: bool = False
    sort_by: tuple[str, ...] = ()

    do_not_call_in_templates = True

    def __call__(self, row: Any) -> Any:
        value = _follow(row, self.lookup)
        return self.show(value) if self.show and value is not None else value

    def sort_keys(self, rows: QuerySet[Any]) -> tuple[str, ...]:
        return self.sort_by or _sort_keys(rows, self.lookup)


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

    def sort_keys(self, rows: QuerySet[Any]) -> tuple[str, ...]:
        return _sort_keys(rows, self.lookup)


def status_column(lookup: str = "status") -> Column:
    return Column("Status", lookup, badge)


def user_column(label: str, lookup: str) -> Column:
    return Column(label, f"{lookup}__username", who)


def series_column() -> Column:
    keys = ("product__code", "expiry", "call_put", "strike", "version")
    return Column("Series", "series", sort_by=tuple(f"series__{key}" for key in keys))


def _follow(row: Any, lookup: str) -> Any:
    for name in lookup.split("__"):
        row = None if row is None else getattr(row, name)
    return row() if callable(row) else row


def _sort_keys(rows: QuerySet[Any], lookup: str) -> tuple[str, ...]:
    """Empty for a property, which the database cannot sort by, and for a relation, which it sorts by id."""
    if lookup in rows.query.annotations:
        return (lookup,)
    lookup = re.sub(r"get_(\w+)_display", r"\1", lookup)
    try:
        field = get_fields_from_path(rows.model, lookup)[-1]
    except (FieldDoesNotExist, NotRelationField):
        return ()
    return () if field.is_relation and not lookup.endswith("_id") else (lookup,)
