"""Every error as a problem document (RFC 9457)."""

from collections.abc import Iterator
from http import HTTPStatus
from typing import Any

from django.http import Http404, HttpRequest, JsonResponse
from django.views.decorators.csrf import csrf_exempt
from rest_framework import serializers
from rest_framework.exceptions import APIException, ValidationError

from products.errors import Fault, Refusal

PROBLEM = "application/problem+json"


class InvalidParamSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    reason = serializers.CharField()


class ProblemSerializer(serializers.Serializer[Any]):
    type = serializers.CharField()
    title = serializers.CharField()
    status = serializers.IntegerField()
    detail = serializers.CharField()
    invalid_params = InvalidParamSerializer(many=True, required=False)


class Conflict(APIException):
    status_code = HTTPStatus.CONFLICT


def problem(status: int, detail: str, **more: object) -> JsonResponse:
    body = {"type": "about:blank", "title": HTTPStatus(status).phrase, "status": status, "detail": detail}
    return JsonResponse(body | more, status=status, content_type=PROBLEM)


def handle(error: Exception, context: object) -> JsonResponse | None:
    if isinstance(error, Http404):
        return problem(404, "There is no such row.")
    if isinstance(error, ValidationError):
        error = Refusal(*_faults(error.detail))
    if isinstance(error, Refusal):
        named = [{"name": fault.field, "reason": fault.cause} for fault in error.faults if fault.field]
        return problem(400, "; ".join(map(str, error.faults)), invalid_params=named)
    if not isinstance(error, APIException):
        return None
    response = problem(error.status_code, str(error.detail))
    if scheme := getattr(error, "auth_header", None):
        response["WWW-Authenticate"] = scheme
    if seconds := getattr(error, "wait", None):
        response["Retry-After"] = seconds
    return response


@csrf_exempt
def no_such_route(request: HttpRequest) -> JsonResponse:
    return problem(404, "There is no such route. /api/v1/docs/ lists them; each ends in a slash.")


def _faults(detail: Any, name: str = "") -> Iterator[Fault]:
    if isinstance(detail, dict):
        for key, inner in detail.items():
            yield from _faults(inner, name if key == "non_field_errors" else f"{name}.{key}".lstrip("."))
    elif isinstance(detail, list):
        for inner in detail:
            yield from _faults(inner, name)
    else:
        yield Fault(str(detail), name)
