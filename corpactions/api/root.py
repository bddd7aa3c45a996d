from typing import Any

from django.http import HttpRequest, HttpResponseBase, JsonResponse
from django.urls import reverse
from django.utils.decorators import method_decorator
from django.views.decorators.vary import vary_on_headers
from django.views.generic import RedirectView


@method_decorator(vary_on_headers("Accept"), name="get")
class ApiRoot(RedirectView):
    """Leads a browser to the docs. Asked for JSON, it lists the routes, which are no secret."""

    pattern_name = "api-docs"
    routes: dict[str, str] = {}  # the name of each route's URL pattern

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        preferred = request.get_preferred_type(["text/html", "application/json"])
        if preferred != "application/json" and request.GET.get("format") != "json":
            return super().get(request, *args, **kwargs)
        return JsonResponse(
            {route: request.build_absolute_uri(reverse(name)) for route, name in self.routes.items()}
        )
