"""Failures that no view has answered: a page for people, and a problem document (RFC 9457) under the API."""

from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.views import defaults

from corpactions.api.problems import problem

API = "/api/"


def server_error(request: HttpRequest) -> HttpResponse:
    if request.path_info.startswith(API):
        return problem(500, "Something failed on our side, and was rolled back.")
    return defaults.server_error(request)


def unavailable(request: HttpRequest, cause: str) -> HttpResponse:
    if request.path_info.startswith(API):
        response: HttpResponse = problem(503, cause)
    else:
        response = HttpResponse(render_to_string("unavailable.html", {"cause": cause}), status=503)
    response["Retry-After"] = 30
    return response
