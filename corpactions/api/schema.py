"""Adds to what drf-spectacular finds by itself: problems, examples and the CSV form."""

from typing import Any

from drf_spectacular import openapi
from drf_spectacular.utils import OpenApiExample, OpenApiParameter

from corpactions.api.examples import EXAMPLES
from corpactions.api.problems import PROBLEM, ProblemSerializer

PROBLEMS = {
    "400": "A parameter is unknown or malformed.",
    "401": "The token is missing, unknown, expired or revoked.",
    "404": "There is no such row, or it is another member's.",
    "429": "Too many requests. Retry-After says how many seconds to wait.",
}
PATH_PARAMETERS = {"id": int, "code": str, "number": str}


class AutoSchema(openapi.AutoSchema):
    """A view names its own errors in `problems`, by status, with None for one that it never gives."""

    view: Any

    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        if operation := super().get_operation(*args, **kwargs):
            content = {PROBLEM: {"schema": self.resolve_serializer(ProblemSerializer, "response").ref}}
            for status, description in (PROBLEMS | getattr(self.view, "problems", {})).items():
                if description:
                    operation["responses"][status] = {"description": description, "content": content}
        return operation

    def get_override_parameters(self) -> list[Any]:
        found = [
            OpenApiParameter(name, kind, OpenApiParameter.PATH)
            for name, kind in PATH_PARAMETERS.items()
            if f"{{{name}}}" in self.path
        ]
        if self.view.action == "retrieve" and "as_of" in self.view.get_parameter_parsers():
            description = self.view.filterset_class.base_filters["as_of"].label
            found.append(
                OpenApiParameter("as_of", {"type": "string", "format": "date"}, description=description)
            )
        return found

    def get_response_serializers(self) -> Any:
        serializer = super().get_response_serializers()
        return {
            (200, renderer.media_type): serializer if renderer.format == "json" else str
            for renderer in self.view.get_renderers()
        }

    def get_paginated_name(self, serializer_name: str) -> str:
        return f"{serializer_name}Page"

    def get_examples(self) -> list[OpenApiExample]:
        row = EXAMPLES.get(getattr(self.view.serializer_class, "__name__", ""))
        return [OpenApiExample("Circular 110/08", row)] if row else []
