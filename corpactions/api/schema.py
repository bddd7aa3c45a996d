"""Tells drf-spectacular of our filters, pages and problems."""

from functools import cache
from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiExample, OpenApiParameter, inline_serializer
from rest_framework import serializers

from corpactions.api.examples import EXAMPLES
from corpactions.api.problems import PROBLEM, ProblemSerializer

PROBLEMS = {
    "400": "A parameter is unknown or malformed.",
    "401": "The token is missing, unknown, expired or revoked.",
    "404": "There is no such row, or it is another member's.",
    "429": "Too many requests. Retry-After says how many seconds to wait.",
}


@cache
def _page_of(rows: Any, has_cursor: bool) -> Any:
    cursor = {"cursor": serializers.CharField(help_text="Poll with it, also after the last page.")}
    fields = {
        "next": serializers.URLField(allow_null=True),
        **(cursor if has_cursor else {}),
        "results": rows(many=True),
    }
    return inline_serializer(rows.__name__.replace("Serializer", "Page"), fields)


class TableSchema(AutoSchema):
    view: Any

    def _is_list_view(self, serializer: Any = None) -> bool:
        return False  # a page is one object, which `get_response_serializers` describes

    def get_operation_id(self) -> str:
        return super().get_operation_id().removesuffix("retrieve") + self.view.action

    def get_override_parameters(self) -> list[Any]:
        in_path = {"id": int, "code": str, "number": str}
        return [
            *(
                OpenApiParameter(name, kind, OpenApiParameter.PATH)
                for name, kind in in_path.items()
                if f"{{{name}}}" in self.path
            ),
            *(
                OpenApiParameter(name, dict(parameter.schema), description=parameter.description)
                for name, parameter in self.view.parameters().items()
            ),
        ]

    def get_response_serializers(self) -> Any:
        if self.view.action != "list":
            return self.view.rows
        page = _page_of(self.view.rows, self.view.has_cursor)
        return {
            (200, renderer.media_type): str if renderer.format == "csv" else page
            for renderer in self.view.get_renderers()
        }

    def get_examples(self) -> list[OpenApiExample]:
        if not hasattr(self.view, "rows") or not (row := EXAMPLES.get(self.view.rows.__name__)):
            return []
        page = {
            "next": None,
            **({"cursor": str(row["id"])} if self.view.has_cursor else {}),
            "results": [row],
        }
        return [OpenApiExample("Circular 110/08", page if self.view.action == "list" else row)]

    def _get_response_bodies(self, direction: Any = "response") -> dict[str, Any]:
        problem = {PROBLEM: {"schema": self.resolve_serializer(ProblemSerializer, direction).ref}}
        problems = PROBLEMS | ({"409": "It has run or was withdrawn."} if self.method == "POST" else {})
        return super()._get_response_bodies(direction) | {
            status: {"description": description, "content": problem}
            for status, description in problems.items()
        }
