"""django-filter's filters, with the parsers that the files and the commands use too."""

from collections.abc import Iterable
from typing import Any

import django_filters
from django import forms
from django.db.models import Q, QuerySet
from django.http import QueryDict
from drf_spectacular.utils import extend_schema_field

from corpactions.api import parameters
from corpactions.calc import fields
from corpactions.calc.announcement import circular_number
from products.identifiers import product_code, valid_isin


class FilterSet(django_filters.FilterSet):
    base_filters: dict[str, Any]

    def __init__(self, data: QueryDict, *args: Any, **kwargs: Any) -> None:
        # django-filter copies every filter for every request. Those that were not asked for need no copy.
        self.base_filters = {name: self.base_filters[name] for name in self.base_filters if name in data}
        super().__init__(data, *args, **kwargs)


class ParsedField(forms.Field):
    def __init__(self, *, parse: parameters.Parser, **options: Any) -> None:
        self.parse = parse
        super().__init__(**options)

    def to_python(self, value: Any) -> Any:
        return self.parse(value)


class Filter(django_filters.Filter):
    """Keeps the rows where any of `lookups` matches. With none, the FilterSet uses the value itself."""

    field_class = ParsedField
    parse: parameters.Parser
    help_text = ""

    def __init__(self, *lookups: str, help_text: str = "", **options: Any) -> None:
        self.lookups = lookups
        super().__init__(label=help_text or self.help_text, parse=self.parse, **options)

    def filter(self, queryset: QuerySet[Any], value: Any) -> QuerySet[Any]:
        return queryset.filter(Q.create([(lookup, value) for lookup in self.lookups], Q.OR))


class CodeFilter(Filter, django_filters.CharFilter):
    parse: parameters.Parser = staticmethod(parameters.code)


class IsinFilter(CodeFilter):
    parse = staticmethod(valid_isin)
    help_text = "The share's ISIN."


class CircularFilter(CodeFilter):
    parse = staticmethod(circular_number)
    help_text = "A circular's number."


class ProductFilter(CodeFilter):
    parse = staticmethod(product_code)
    help_text = "A product's code."


class ProductInListFilter(ProductFilter):
    """The code is an item of a list."""

    def filter(self, queryset: QuerySet[Any], value: str) -> QuerySet[Any]:
        return queryset.filter(**{f"{lookup}__contains": [value] for lookup in self.lookups})


class ChoiceFilter(CodeFilter):
    def __init__(self, lookup: str, choices: Iterable[object], *, help_text: str) -> None:
        values = [str(choice) for choice in choices]
        self.parse = parameters.one_of(values)
        super().__init__(lookup, help_text=help_text)
        extend_schema_field({"type": "string", "enum": values, "description": help_text})(self)


class IdFilter(Filter):
    parse = staticmethod(parameters.identifier)

    def __init__(self, lookup: str, *, help_text: str) -> None:
        super().__init__(lookup, help_text=help_text)
        extend_schema_field({"type": "integer", "minimum": 0, "description": help_text})(self)


class DateFilter(Filter, django_filters.DateFilter):
    parse = staticmethod(fields.day)


class AsOfFilter(DateFilter):
    help_text = "As they stood on this day, after its adjustments."


class ChangedSinceFilter(Filter, django_filters.IsoDateTimeFilter):
    parse = staticmethod(parameters.instant)
    help_text = "Rows that changed at this time or later. To miss nothing, follow `events/`."


def ex_date_filters(lookup: str) -> tuple[DateFilter, DateFilter, DateFilter]:
    """For `ex_date`, `ex_date_from` and `ex_date_to`."""
    return (
        DateFilter(lookup, help_text="On this ex date."),
        DateFilter(f"{lookup}__gte", help_text="On this ex date or later."),
        DateFilter(f"{lookup}__lte", help_text="On this ex date or earlier."),
    )
