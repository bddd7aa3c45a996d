from django.urls import URLPattern, URLResolver, path, re_path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.routers import SimpleRouter

from corpactions.api import (
    actions,
    contracts,
    delivery,
    feeds,
    holdings,
    notifications,
    problems,
    publications,
    what_if,
)
from corpactions.api.root import ApiRoot

FEED = "feeds/(?P<kind>[a-z_]{1,32})"
ID = "(?P<id>[0-9]{1,18})"

router = SimpleRouter()
for prefix, viewset in {
    "products": contracts.ProductViewSet,
    "series": contracts.SeriesViewSet,
    "corporate-actions": actions.CorporateActionViewSet,
    "circulars": publications.CircularViewSet,
    "messages": publications.MessageViewSet,
    "events": publications.EventViewSet,
    "positions": holdings.PositionViewSet,
    "adjustments": holdings.AdjustmentViewSet,
    "cash-flows": holdings.CashFlowViewSet,
}.items():
    router.register(prefix, viewset, basename=prefix)

ROUTES = {
    **{prefix: f"{basename}-list" for prefix, _, basename in router.registry},
    "ex-dates": "ex-dates",
    "schema": "schema",
    "docs": "api-docs",
}

urlpatterns: list[URLPattern | URLResolver] = [
    *router.urls,
    re_path(
        "^products/(?P<code>[A-Za-z0-9]{1,12})/lineage/$", contracts.LineageViewSet.as_view({"get": "list"})
    ),
    re_path(f"^series/{ID}/delivery/$", delivery.DeliveryViewSet.as_view({"get": "retrieve"})),
    re_path(f"^series/{ID}/history/$", contracts.SeriesHistoryViewSet.as_view({"get": "list"})),
    re_path(f"^corporate-actions/{ID}/what-if/$", what_if.WhatIfViewSet.as_view({"post": "create"})),
    re_path(f"^corporate-actions/{ID}/seev031/$", notifications.SeevViewSet.as_view({"get": "retrieve"})),
    re_path(f"^corporate-actions/{ID}/mt564/$", notifications.Mt564ViewSet.as_view({"get": "retrieve"})),
    re_path(f"^{FEED}/$", feeds.FeedViewSet.as_view({"post": "create"})),
    re_path(f"^{FEED}/{ID}/$", feeds.FeedViewSet.as_view({"get": "retrieve"}), name="feed-delivery"),
    path("ex-dates.ics", actions.ExDateViewSet.as_view({"get": "retrieve"}), name="ex-dates"),
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="schema"), name="api-docs"),
    path("", ApiRoot.as_view(routes=ROUTES)),
    re_path("", problems.no_such_route),
]
