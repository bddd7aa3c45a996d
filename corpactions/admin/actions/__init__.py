"""Corporate actions: the list, and the routes to each one's pages."""

from datetime import datetime
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.formats import localize
from django.utils.html import format_html
from django.utils.timezone import localtime

from corpactions.admin.actions import capture, corrections, downloads, fair_values, overview, steps, waivers
from corpactions.admin.base import ReadOnlyModelAdmin
from corpactions.admin.columns import Column, Number, status_column
from corpactions.admin.filters import ProductFilter
from corpactions.calc.events import KINDS
from corpactions.models import CorporateAction
from corpactions.queries.contracts import names_product
from corpactions.queries.exports import EXPORTS
from corpactions.queries.roles import Role
from corpactions.screens.access import View
from corpactions.screens.site import site
from corpactions.templatetags.screens import circular_link
from products.models import Product


def _blocked_since(moment: datetime) -> str:
    return format_html('<span class="badge bad">{}</span>', localize(localtime(moment)))


class MeasureFilter(admin.SimpleListFilter):
    title, parameter_name = "measure", "kind"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [(kind, event.title.en) for kind, event in KINDS.items()]

    def queryset(self, request: HttpRequest, rows: Any) -> Any:
        return rows.filter(kind=self.value()) if self.value() else rows


class ActionProductFilter(ProductFilter):
    def narrow(self, rows: QuerySet[Any], found: Product) -> QuerySet[Any]:
        return rows.filter(names_product(found))


@admin.register(CorporateAction, site=site)
class Actions(ReadOnlyModelAdmin):
    list_display = (
        Column("Share", "underlying__name"),
        Column("Measure", "title", sort_by=("kind",)),
        Column("Last cum day", "last_cum_date"),
        Column("Ex date", "ex_date"),
        Column("Circular", "circular", circular_link),
        Number("R-factor", "determination__r_factor", 8),
        status_column(),
        Column("Blocked since", "blocked_at", _blocked_since),
    )
    list_select_related = ("underlying", "determination")
    search_fields = ("underlying__name", "isin", "circular", "event_reference")
    search_help_text = "Share, ISIN, circular or event reference"
    list_filter = (ActionProductFilter, "status", MeasureFilter, "ex_date")
    ordering = ("-ex_date", "-sequence")
    export = EXPORTS["actions"]
    adds = {"notice": ("Read a notice", Role.SUPERVISION), "add": ("Capture an action", Role.SUPERVISION)}

    def pages(self) -> dict[str, tuple[str, View]]:
        return {
            "add": ("add/", capture.edit),
            "notice": ("notice/", capture.read),
            "words": ("words/", capture.in_words),
            "change": ("<int:pk>/change/", overview.show),
            "moved": ("<int:pk>/moved/", overview.has_moved),
            "edit": ("<int:pk>/edit/", capture.edit),
            "withdraw": ("<int:pk>/withdraw/", steps.withdraw),
            "reverse": ("<int:pk>/reverse/", steps.reverse),
            "correct": ("<int:pk>/correct/", corrections.choose),
            "redo": ("<int:pk>/correct/redo/", corrections.redo),
            "catch_up": ("<int:pk>/correct/catch-up/", corrections.catch_up),
            "decide": ("<int:pk>/correct/<slug:kind>/", corrections.decide),
            "renew": ("revisions/<int:pk>/renew/", corrections.renew),
            "enter": ("<int:pk>/enter/<slug:term>/", steps.enter_price),
            "confirm": ("<int:pk>/confirm/<slug:term>/", steps.confirm_price),
            "waive": ("<int:pk>/waive/<slug:key>/", waivers.request_waiver),
            "confirm_waiver": ("waivers/<int:pk>/", waivers.confirm_waiver),
            "first_day": ("<int:pk>/first-day/<slug:code>/", steps.first_day),
            "fair_values": ("<int:pk>/fair-values/", fair_values.show),
            "fair_values_csv": ("<int:pk>/fair-values.csv", fair_values.as_csv),
            "run_model": ("<int:pk>/fair-values/model/", fair_values.run_model),
            "accept_values": ("<int:pk>/fair-values/accept/", fair_values.accept),
            "confirm_values": ("<int:pk>/fair-values/confirm/", fair_values.confirm),
            "reopen_values": ("<int:pk>/fair-values/anew/", fair_values.reopen),
            "propose_values": ("<int:pk>/fair-values/correct/", fair_values.propose),
            "is_valued": ("valuations/<int:pk>/done/", fair_values.is_valued),
            "dossier": ("<int:pk>/dossier.zip", downloads.dossier),
            "submit": ("revisions/<int:pk>/submit/", steps.submit),
            "discard": ("revisions/<int:pk>/discard/", steps.discard),
            "impact": ("revisions/<int:pk>/impact.csv", downloads.impact),
            "draft": ("revisions/<int:pk>/circular.pdf", downloads.draft),
            "source": ("sources/<int:pk>/", downloads.source),
        }
