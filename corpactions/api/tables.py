"""What every list shares: filters, pages by cursor, single rows, and a member's own rows as CSV."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar

from django.db.models import QuerySet
from django.http import HttpResponseBase, StreamingHttpResponse
from rest_framework.exceptions import NotFound
from rest_framework.renderers import BaseRenderer, JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param
from rest_framework.viewsets import ViewSet

from corpactions.api import filters
from corpactions.api.filters import Parameter
from corpactions.api.rows import Rows
from corpactions.calc.fields import whole_number
from products.files.writing import csv_chunks
from products.models import Member
from products.queries.exports import ROWS_A_FETCH

PAGE_SIZE, LARGEST_PAGE = 100, 1000
PAGING = {
    "cursor": replace(
        filters.number("Where to go on from, as a page gave it.", "id__gt"), schema={"type": "string"}
    ),
    "page_size": Parameter(
        f"Rows a page: {PAGE_SIZE} by default, and never more than {LARGEST_PAGE}.",
        lambda text: min(whole_number(1, 10**9 - 1)(text), LARGEST_PAGE),
        {"type": "integer", "minimum": 1},
    ),
}


class CsvRenderer(BaseRenderer):
    """Only takes part in negotiation: the view streams the rows."""

    media_type, format = "text/csv", "csv"


class MemberView(ViewSet):
    given: dict[str, Any]  # the query parameters, read

    def parameters(self) -> Mapping[str, Parameter]:
        return {}

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        if not force:
            self.perform_authentication(request)  # a stranger learns nothing, not even of a wrong format
        return super().perform_content_negotiation(request, force)

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        formats = filters.choice("", [renderer.format for renderer in self.get_renderers()])
        self.given = filters.read_parameters(request.query_params, {**self.parameters(), "format": formats})

    @property
    def member_id(self) -> int:
        return int(self.request.auth.member_id)  # type: ignore[union-attr]

    @property
    def default_response_headers(self) -> dict[str, str]:
        private = {"Cache-Control": "private, no-cache", "Vary": "Accept, Authorization"}
        return super().default_response_headers | private


class Table(MemberView):
    rows: ClassVar[type[Rows]]
    filters: ClassVar[Mapping[str, Parameter]] = {}
    has_cursor = False  # also on the last page

    def get_queryset(self) -> QuerySet[Any]:
        """All that the caller may see."""
        raise NotImplementedError

    def parameters(self) -> Mapping[str, Parameter]:
        if self.action == "list":
            return {**self.filters, **PAGING}
        return {name: parameter for name, parameter in self.filters.items() if name == "as_of"}

    def chosen(self) -> QuerySet[Any]:
        known = self.parameters()
        return self.get_queryset().filter(
            *(known[name].condition(value) for name, value in self.given.items() if name in known)
        )

    def list(self, request: Request, **kwargs: str) -> HttpResponseBase:
        size = self.given.get("page_size", PAGE_SIZE)
        found: Sequence[Any] = self.rows.select(self.chosen())[: size + 1]
        results = self.rows.objects(found)
        cursor = str(results[:size][-1]["id"] if results else self.given.get("cursor", 0))
        more = len(results) > size
        page = {
            "next": replace_query_param(request.build_absolute_uri(), "cursor", cursor) if more else None,
            **({"cursor": cursor} if self.has_cursor else {}),
            "results": results[:size],
        }
        return Response(page)


class Addressable(Table):
    lookup_url_kwarg = "id"
    lookup_value_regex = "[0-9]{1,18}"

    def address(self) -> dict[str, Any]:
        return {"id": self.kwargs["id"]}

    def retrieve(self, request: Request, **kwargs: str) -> Response:
        if not (found := self.rows.objects(self.rows.select(self.chosen().filter(**self.address())))):
            raise NotFound("There is no such row.")
        return Response(found[0])


class Own(Addressable):
    """The caller's rows. Those of others do not exist, whichever way they are asked for."""

    def everyones(self) -> QuerySet[Any]:
        raise NotImplementedError

    def get_queryset(self) -> QuerySet[Any]:
        named = self.given.get("member")
        if named and not Member.objects.filter(pk=self.member_id, code=named).exists():
            raise NotFound("There is no such member.")
        return self.everyones().filter(account__member=self.member_id)

    def get_renderers(self) -> list[BaseRenderer]:
        return [JSONRenderer(), CsvRenderer()] if self.action == "list" else [JSONRenderer()]

    def list(self, request: Request, **kwargs: str) -> HttpResponseBase:
        if request.accepted_renderer.format != "csv":
            return super().list(request)
        rows = self.rows.represent(self.rows.select(self.chosen()).iterator(ROWS_A_FETCH))
        return StreamingHttpResponse(
            csv_chunks(self.rows.header(), rows),
            content_type="text/csv; charset=utf-8",
            headers={"Content-Disposition": f'attachment; filename="{self.basename}.csv"'},
        )
