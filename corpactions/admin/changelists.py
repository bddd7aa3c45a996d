"""The rows of a list: sorted by the column that was clicked, and counted."""

import json
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

from django.contrib.admin.views.main import ORDER_VAR, ChangeList
from django.db.models import F, QuerySet
from django.http import HttpRequest
from django.template.defaultfilters import pluralize

from corpactions.admin.filters import ProductFilter
from products.models import Member

MAX_COUNTED_ROWS = 1_000
MAX_SORTED_ROWS = 250_000


class Heading(NamedTuple):
    column: Any
    link: str  # sorts by it, or turns its order round; empty if it cannot be sorted by
    direction: str  # as aria-sort takes it


class SortableChangeList(ChangeList):
    """`?o=2` sorts by the third column, and `?o=-2` the other way. Empty cells come last."""

    is_sortable = True

    def get_ordering(self, request: HttpRequest, queryset: QuerySet[Any]) -> list[Any]:
        keys, is_descending = (
            self._sort_keys.get(self._sorted_by.removeprefix("-"), ()),
            "-" in self._sorted_by,
        )
        chosen = [F(key).desc(nulls_last=True) if is_descending else F(key).asc() for key in keys]
        return [*chosen, *self.default_ordering(request), "-pk"]

    def default_ordering(self, request: HttpRequest) -> Sequence[Any]:
        return self.model_admin.get_ordering(request)

    def headings(self) -> list[Heading]:
        headings = []
        for number, (place, keys) in enumerate(self._sort_keys.items()):
            link = direction = ""
            if keys and self.is_sortable:
                direction = {place: "ascending", f"-{place}": "descending"}.get(self._sorted_by, "")
                link = self.get_query_string({ORDER_VAR: f"-{place}" if direction == "ascending" else place})
            headings.append(Heading(self.list_display[number], link, direction))
        return headings

    def size_in_words(self) -> str:
        return _rows(self.result_count)

    @property
    def _sorted_by(self) -> str:
        return self.params.get(ORDER_VAR, "")

    @cached_property
    def _sort_keys(self) -> dict[str, tuple[str, ...]]:
        columns: Any = self.list_display
        return {str(place): column.sort_keys(self.root_queryset) for place, column in enumerate(columns)}


class LargeChangeList(SortableChangeList):
    """For tables where a count or a sort could read millions of rows. It asks the planner first."""

    def default_ordering(self, request: HttpRequest) -> Sequence[Any]:
        by_contract = getattr(self.model_admin, "ordering_in_products", ())
        return by_contract if by_contract and self._names_products else super().default_ordering(request)

    @cached_property
    def _names_products(self) -> bool:
        words = set(self.query.upper().split())
        is_filtered = bool(self.params.get(ProductFilter.parameter_name))
        return is_filtered or len(words) > Member.objects.filter(code__in=words).count()

    def get_results(self, request: HttpRequest) -> None:
        self.estimate = estimated_count(self.queryset)
        self.is_sortable = self.estimate <= MAX_SORTED_ROWS
        if not self.is_sortable:
            self.queryset = self.queryset.order_by(*self.default_ordering(request))
        super().get_results(request)

    def size_in_words(self) -> str:
        before, shown = (self.page_num - 1) * self.list_per_page, len(self.result_list)
        if shown < self.list_per_page and (shown or not before):  # the last page
            return _rows(before + shown)
        # The planner's estimate for a filter can be far too high, so a short list is always counted.
        if (
            count := self.queryset.order_by().values("pk")[: MAX_COUNTED_ROWS + 1].count()
        ) <= MAX_COUNTED_ROWS:
            return _rows(count)
        if self.estimate <= MAX_COUNTED_ROWS:
            return f"More than {_rows(MAX_COUNTED_ROWS)}"
        about = f"About {_rows(round(self.estimate, 2 - len(str(self.estimate))))}"
        advice = f". To sort them, narrow the list to {MAX_SORTED_ROWS:,} or fewer."
        return about if self.is_sortable else about + advice


def estimated_count(rows: QuerySet[Any]) -> int:
    """What PostgreSQL's planner expects, from its statistics. No row is read."""
    plan = rows.order_by().values("pk").explain(format="json")
    return int(json.loads(plan)[0]["Plan"]["Plan Rows"]) if plan else 0


def _rows(count: int) -> str:
    return f"{count:,} row{pluralize(count)}"
