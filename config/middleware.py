from collections.abc import Callable

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse
from django.urls import resolve
from django.utils.log import log_response

from config.errors import unavailable
from products.contention import BUSY, is_lock_timeout
from products.services.locking import waiting_at_most

DOWN = "The database does not answer. Try again in a moment."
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


class DatabaseTroubleMiddleware:
    """Answers 503 when the database is down, or a lock takes longer than a person would wait."""

    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        with waiting_at_most(LOCK_SECONDS_FOR_A_PAGE):
            return self.get_response(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, OperationalError | InterfaceError):
            return None
        cause = BUSY if is_lock_timeout(error) else DOWN
        response = unavailable(request, cause)
        log_response("%s: %s", cause, request.path, response=response, request=request, exception=error)
        return response
