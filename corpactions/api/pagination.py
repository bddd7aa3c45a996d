"""Pages in the order of ids. The cursor is the last id seen, so a deep page costs no more than the first."""

from typing import Any

from django.db.models import QuerySet
from rest_framework.pagination import BasePagination
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from corpactions.api import parameters
from corpactions.calc.fields import whole_number


class IdPagination(BasePagination):
    """Takes rows whose first column is the id."""

    page_size, max_page_size = 100, 1000
    parsers: dict[str, parameters.Parser] = {
        "cursor": parameters.identifier,
        "page_size": whole_number(1, 10**9 - 1),
    }

    def after_cursor(self, queryset: QuerySet[Any, Any], request: Request) -> QuerySet[Any, Any]:
        self.cursor = self.parsers["cursor"](request.query_params.get("cursor", "0"))
        return queryset.filter(id__gt=self.cursor) if self.cursor else queryset

    def paginate_queryset(self, queryset: Any, request: Request, view: object = None) -> list[Any]:
        asked = self.parsers["page_size"](request.query_params.get("page_size", str(self.page_size)))
        size = min(asked, self.max_page_size)
        found = list(self.after_cursor(queryset, request)[: size + 1])
        if page := found[:size]:
            self.cursor = page[-1][0]
        self.next = None
        if len(found) > size:
            self.next = replace_query_param(request.build_absolute_uri(), "cursor", self.cursor)
        return page

    def get_paginated_response(self, data: Any) -> Response:
        return Response({"next": self.next, "results": data})

    def get_paginated_response_schema(self, schema: Any) -> dict[str, Any]:
        link = {"type": "string", "format": "uri", "nullable": True, "example": None}
        return _object_schema(next=link, results=schema)

    def get_schema_operation_parameters(self, view: object) -> list[dict[str, Any]]:
        return [
            {
                "in": "query",
                "name": "cursor",
                "schema": {"type": "string"},
                "description": "Where to go on from, as a page gave it.",
            },
            {
                "in": "query",
                "name": "page_size",
                "schema": {"type": "integer", "minimum": 1},
                "description": f"Rows a page: {self.page_size} by default, "
                f"and never more than {self.max_page_size}.",
            },
        ]


class PollingPagination(IdPagination):
    """Gives the cursor with every page, so that a caller can ask for what comes after the last."""

    def get_paginated_response(self, data: Any) -> Response:
        return Response({"next": self.next, "cursor": str(self.cursor), "results": data})

    def get_paginated_response_schema(self, schema: Any) -> dict[str, Any]:
        link = super().get_paginated_response_schema(schema)["properties"]["next"]
        cursor = {"type": "string", "description": "Poll with it, also after the last page.", "example": "4"}
        return _object_schema(next=link, cursor=cursor, results=schema)


def _object_schema(**properties: Any) -> dict[str, Any]:
    return {"type": "object", "properties": properties, "required": sorted(properties)}
