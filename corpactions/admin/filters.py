"""Filters by a typed code. An exchange has too many members and products for a menu."""

from typing import Any

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest

from products.models import Member, Product


class CodeFilter(admin.SimpleListFilter):
    """Looks the code up first, so that the planner can go by the statistics of its id."""

    model: type[Member | Product]
    is_typed = True

    def __init__(self, request: HttpRequest, params: Any, model: Any, model_admin: Any) -> None:
        super().__init__(request, params, model, model_admin)
        self.model_admin = model_admin

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return []

    def has_output(self) -> bool:
        return True

    def queryset(self, request: HttpRequest, rows: QuerySet[Any]) -> QuerySet[Any]:
        if not (code := (self.value() or "").strip().upper()):
            return rows
        if found := self.model.objects.filter(code=code).first():
            return self.narrow(rows, found)
        messages.warning(request, f"The book has no {self.title} with the code {code}.")
        return rows.none()

    def narrow(self, rows: QuerySet[Any], found: Any) -> QuerySet[Any]:
        raise NotImplementedError


class MemberFilter(CodeFilter):
    title, parameter_name, model = "member", "member_code", Member

    def narrow(self, rows: QuerySet[Any], found: Member) -> QuerySet[Any]:
        return rows.filter(**{self.model_admin.member_path: found})


class ProductFilter(CodeFilter):
    title, parameter_name, model = "product", "product_code", Product

    def narrow(self, rows: QuerySet[Any], found: Product) -> QuerySet[Any]:
        return rows.filter(**{self.model_admin.product_path: found})
