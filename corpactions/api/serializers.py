"""Serializers that read straight from `values_list`, as building models would cost more than the query.

A `RowSerializer` represents the tuples that its `select` gives. Each field's `source` is an ORM lookup, and
the first field is `id`, which orders the rows.
"""

from collections.abc import Callable, Sequence
from datetime import datetime
from decimal import Decimal
from functools import cache
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from products.figures import plain
from products.vocabulary import CallPut


@extend_schema_field({"type": "string", "format": "decimal", "pattern": r"^-?\d+(\.\d+)?$"})
class Figure(serializers.Field[Decimal, str, str, Any]):
    """A decimal as a string, with every significant digit and at least `places` decimals."""

    def __init__(self, places: int, **options: Any) -> None:
        self.places = places
        super().__init__(**options)

    def to_representation(self, value: Decimal) -> str:
        return plain(value, self.places)


class TextOrNull(serializers.CharField):
    """The database's empty text is JSON's null."""

    def __init__(self, **options: Any) -> None:
        super().__init__(allow_null=True, **options)

    def to_representation(self, value: str) -> Any:
        return value or None


@extend_schema_field({"type": "string", "enum": [*map(str, CallPut), None]})
class CallOrPut(TextOrNull):
    pass


class Instant(serializers.DateTimeField):
    def to_representation(self, value: datetime) -> str:
        return value.isoformat().replace("+00:00", "Z")


class CircularPath(serializers.CharField):
    """Where the circular with this number is published."""

    def __init__(self, ending: str, **options: Any) -> None:
        self.ending = ending
        super().__init__(**options)

    def to_representation(self, value: str) -> str:
        return f"/circulars/{value.replace('/', '-')}{self.ending}"


def texts(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), **options)


CONVERTED = (Figure, TextOrNull, Instant, CircularPath, serializers.DateField)


class RowSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()

    @classmethod
    def header(cls) -> list[str]:
        return list(_columns(cls))

    @classmethod
    def select(cls, queryset: QuerySet[Any]) -> QuerySet[Any, Any]:
        return queryset.order_by("id").values_list(*(field.source for field in _columns(cls).values()))

    @classmethod
    def cells(cls, values: Sequence[Any]) -> list[Any]:
        row = list(values)
        for at, convert in _converters(cls):
            if row[at] is not None:
                row[at] = convert(row[at])
        return row

    def to_representation(self, instance: Sequence[Any]) -> dict[str, Any]:
        return dict(zip(_columns(type(self)), self.cells(instance), strict=True))


@cache
def _columns(serializer: Any) -> dict[str, Any]:
    return dict(serializer().fields)


@cache
def _converters(serializer: Any) -> list[tuple[int, Callable[[Any], Any]]]:
    return [
        (at, str if isinstance(field, serializers.DateField) else field.to_representation)
        for at, field in enumerate(_columns(serializer).values())
        if isinstance(field, CONVERTED)
    ]
