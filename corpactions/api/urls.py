from django.urls import URLPattern, URLResolver, path, re_path
from django.views.generic import RedirectView
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.routers import SimpleRouter

from corpactions.api import actions, contracts, holdings, problems, publications, what_if

ID = "(?P<id>[0-9]{1,18})"

router = SimpleRouter()
for prefix, table in {
    "products": contracts.Products,
    "series": contracts.SeriesTable,
    "corporate-actions": actions.CorporateActions,
    "circulars": publications.Circulars,
    "messages": publications.Messages,
    "events": publications.Events,
    "positions": holdings.Positions,
    "adjustments": holdings.Adjustments,
    "cash-flows": holdings.CashFlows,
}.items():
    router.register(prefix, table, basename=prefix)

urlpatterns: list[URLPattern | URLResolver] = [
    *router.urls,
    re_path("^products/(?P<code>[A-Za-z0-9]{1,12})/lineage/$", contracts.Lineage.as_view({"get": "list"})),
    re_path(f"^series/{ID}/history/$", contracts.SeriesHistory.as_view({"get": "list"})),
    re_path(f"^corporate-actions/{ID}/what-if/$", what_if.WhatIf.as_view({"post": "create"})),
    path("ex-dates.ics", actions.ExDates.as_view({"get": "retrieve"})),
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="schema"), name="api-docs"),
    path("", RedirectView.as_view(pattern_name="api-docs")),
    re_path("", problems.no_such_route),
]
