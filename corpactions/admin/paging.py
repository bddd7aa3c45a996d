from typing import Any

from django.core.paginator import Page
from django.db.models import F, Max, QuerySet
from unfold.paginator import InfinitePage, InfinitePaginator

NEWEST_ROWS = 5_000


class NewestFirstPaginator(InfinitePaginator):
    """For millions of rows, by default the newest first. It finds a page's ids, and then fetches those rows.

    Left alone, the planner walks back from the newest row until the page is full, and for an old product
    that is the whole table. So only the newest rows are walked, and after that the filter's indexes are used.
    """

    def __init__(self, rows: QuerySet[Any], per_page: int, *, unfiltered: QuerySet[Any]) -> None:
        super().__init__(rows, per_page)
        self.unfiltered = unfiltered

    def page(self, number: Any) -> Page[Any]:
        rows: Any = self.object_list
        number = self.validate_number(number)
        span = slice((number - 1) * self.per_page, number * self.per_page)
        is_sorted = rows.query.order_by[0] != "-id"
        found = rows.values_list("id", flat=True)[span] if is_sorted else self._newest(span)
        shown = self.unfiltered.filter(id__in=list(found)).order_by(*rows.query.order_by)
        page: Page[Any] = InfinitePage(shown, number, self)
        return page

    def _newest(self, span: slice) -> Any:
        rows: Any = self.object_list
        newest = rows.model.objects.aggregate(last=Max("id", default=0))["last"] - NEWEST_ROWS
        ids = rows.values_list("id", flat=True)
        if len(found := ids.filter(id__gt=newest)[span]) < self.per_page and newest > 0:
            found = ids.order_by((F("id") + 0).desc())[span]  # a sum has no index to walk
        return found
