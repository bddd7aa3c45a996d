from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.urls import resolve

from products.contention import BUSY, is_lock_timeout
from products.services.locking import waiting_at_most

PROBES = ("/healthz", "/readyz", "/metrics")
LOCK_SECONDS_FOR_A_PAGE = 25  # longer than the largest adjustment, and shorter than a proxy's patience

Handler = Callable[[HttpRequest], HttpResponse]


class ProbeMiddleware:
    """Answers the probes ahead of the host check: a load balancer asks each machine by its IP address.

    The check guards links that are built from the Host header, and a probe builds none.
    """

    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if request.path_info in PROBES:
            return resolve(request.path_info).func(request)
        return self.get_response(request)


class LockTimeoutMiddleware:
    """A page waits for a lock only as long as a person would, and then says so."""

    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        with waiting_at_most(LOCK_SECONDS_FOR_A_PAGE):
            return self.get_response(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not is_lock_timeout(error):
            return None
        page = render_to_string("busy.html", {"cause": BUSY})
        return HttpResponse(page, status=503, headers={"Retry-After": "30"})
