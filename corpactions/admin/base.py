"""Read-only lists, with a page, a history and an export for their rows. Changes go through services."""

from typing import Any

from django.contrib import admin
from django.contrib.admin.options import IncorrectLookupParameters
from django.core.exceptions import BadRequest
from django.core.paginator import Paginator
from django.db.models import Model, Q, QuerySet
from django.db.models.expressions import RawSQL
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import URLPattern, path
from django.utils.text import capfirst
from django.views.decorators.http import require_safe
from unfold.admin import ModelAdmin

from corpactions.admin.changelists import LargeChangeList, SortableChangeList
from corpactions.admin.filters import MemberFilter, ProductFilter
from corpactions.admin.history import differences
from corpactions.admin.paging import NewestFirstPaginator
from corpactions.queries.roles import Role
from corpactions.screens.access import DESK, View, for_roles, has_role
from corpactions.screens.pages import csv_file, page
from products.models import Member, Product, Underlying
from products.queries.exports import Export


class ReadOnlyModelAdmin(ModelAdmin):
    roles: tuple[Role, ...] = DESK
    export: Export
    lookups: tuple[str, ...] = ()  # that links from other pages narrow the list by
    member_path = product_path = ""  # lookups that give the list a filter by member or product
    hidden_history: tuple[str, ...] = ()
    hidden_if_empty: tuple[str, ...] = ()  # labels of columns, on a row's own page
    actions = None
    list_per_page = 50
    show_full_result_count = False
    show_facets = admin.ShowFacets.NEVER
    change_list_template = "admin/list.html"
    heading = ""
    adds: dict[str, tuple[str, Role]] = {}  # the list's buttons: a page's name, its label and its role
    related_template = ""  # below one row's fields

    def has_module_permission(self, request: HttpRequest) -> bool:
        return has_role(request, *self.roles)

    def has_view_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return has_role(request, *self.roles)

    def has_add_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return False

    has_change_permission = has_delete_permission = has_add_permission

    def lookup_allowed(self, lookup: str, value: str, request: HttpRequest | None = None) -> bool:
        """Django allows any column, which would let a filter spell out a hidden value."""
        filters = [getattr(name, "parameter_name", name) for name in self.get_list_filter(request)]
        return lookup in self.lookups or any(f"{lookup}__".startswith(f"{name}__") for name in filters)

    def get_list_filter(self, request: HttpRequest | None) -> list[Any]:
        by_code = {MemberFilter: self.member_path, ProductFilter: self.product_path}
        return [*(code_filter for code_filter, lookup in by_code.items() if lookup), *self.list_filter]

    def get_changelist(self, request: HttpRequest, **kwargs: Any) -> type[SortableChangeList]:
        return SortableChangeList

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        rows = super().get_queryset(request)
        return rows.select_related(*self.list_select_related) if self.list_select_related else rows

    def pages(self) -> dict[str, tuple[str, View]]:
        """Further pages by name: route and view. Each view guards itself."""
        return {}

    def get_urls(self) -> list[URLPattern]:
        reading: dict[str, tuple[str, View]] = {
            "changelist": ("", self.changelist_view),
            "export": ("export/", self.export_view),
            "change": ("<int:pk>/change/", self.row_view),
        }
        if hasattr(self.model, "history"):
            reading["history"] = ("<int:pk>/history/", self.history_page_view)
        guarded = {
            name: (route, for_roles(*self.roles)(require_safe(view)))
            for name, (route, view) in reading.items()
        }
        prefix = f"{self.opts.app_label}_{self.opts.model_name}"
        return [
            path(route, view, name=f"{prefix}_{name}")
            for name, (route, view) in (guarded | self.pages()).items()
        ]

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        buttons = {name: label for name, (label, role) in self.adds.items() if has_role(request, role)}
        title = self.heading or capfirst(self.opts.verbose_name_plural)
        response = super().changelist_view(request, {"title": title, "buttons": buttons})
        if changelist := getattr(response, "context_data", {}).get("cl"):
            response.context_data["table"] = [(row, self._cells(row)) for row in changelist.result_list]
        return response

    def _cells(self, row: Any) -> list[tuple[Any, Any]]:
        return [(cell, cell(row)) for cell in self.list_display]

    def export_view(self, request: HttpRequest) -> HttpResponseBase:
        try:
            rows = self.get_changelist_instance(request).queryset
        except IncorrectLookupParameters as error:
            raise BadRequest("The list has no such filter.") from error
        return csv_file(str(self.opts.verbose_name_plural), self.export.header, self.export.rows(rows))

    def row_view(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        row = get_object_or_404(self.get_queryset(request), pk=pk)
        facts = [(cell.label, value) for cell, value in self._cells(row)]
        facts = [(label, value) for label, value in facts if value or label not in self.hidden_if_empty]
        context = {"row": row, "facts": facts, "model_admin": self, **self.related(request, row)}
        return page(request, "admin/row.html", str(row), **context)

    def related(self, request: HttpRequest, row: Any) -> dict[str, Any]:
        """The context of `related_template`."""
        return {}

    def history_of(self, row: Any) -> QuerySet[Any]:
        return row.history.select_related("history_user")

    def history_page_view(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        row = get_object_or_404(self.get_queryset(request), pk=pk)
        versions = list(self.history_of(row))
        pairs = Paginator(list(zip(versions, [*versions[1:], None], strict=False)), self.list_per_page)
        shown = pairs.get_page(request.GET.get("page"))
        entries = [(new, list(differences(old, new, self.hidden_history))) for new, old in shown]
        return page(request, "admin/history.html", f"History of {row}", entries=entries, rows=shown)


class LargeTableAdmin(ReadOnlyModelAdmin):
    """For millions of rows: their number is estimated, and a search finds ids before it joins."""

    ordering = ("-id",)
    ordering_in_products: tuple[str, ...] = ()  # replaces it when the list is narrowed to some products
    search_fields = ("id",)  # only shows the box

    @property
    def search_help_text(self) -> str:
        return "Product, share, ISIN or member" if self.member_path else "Product, share or ISIN"

    def get_changelist(self, request: HttpRequest, **kwargs: Any) -> type[SortableChangeList]:
        return LargeChangeList

    def get_paginator(
        self, request: HttpRequest, queryset: QuerySet[Any], per_page: int, *args: Any, **kwargs: Any
    ) -> NewestFirstPaginator:
        return NewestFirstPaginator(queryset, per_page, unfiltered=self.get_queryset(request))

    def get_search_results(self, request: HttpRequest, rows: QuerySet[Any], text: str) -> tuple[Any, bool]:
        found, words = [], text.upper().split()
        if len(words) > 1 and Underlying.objects.filter(name__icontains=" ".join(words)).exists():
            words = [" ".join(words)]  # a word of a share's name may also be a member's or product's code
        for word in words:
            if self.member_path and (member := Member.objects.filter(code=word).first()):
                rows = rows.filter(**{self.member_path: member})
            else:
                found.append(_product_ids(word))
        if found:
            rows = rows.filter(**{f"{self.product_path}__in": _listed(set.intersection(*found))})
        return rows, False


def _product_ids(word: str) -> set[int]:
    """The product of that code, or else those on the shares of that ISIN or name."""
    ids = Product.objects.values_list("id", flat=True)
    return set(
        ids.filter(code=word) or ids.filter(Q(underlying__isin=word) | Q(underlying__name__icontains=word))
    )


def _listed(ids: set[int]) -> RawSQL | list[int]:
    """For `__in`. Django would prepare thousands of ids one by one, for each query of the page."""
    return RawSQL(", ".join(map(str, sorted(ids))), []) if ids else []
