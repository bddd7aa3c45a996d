"""Where a clearing system or a custodian delivers, and learns what became of it."""

import io
from dataclasses import fields
from typing import IO, Any

from django.db.models import QuerySet
from django.urls import reverse
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, status
from rest_framework.exceptions import APIException, NotFound, PermissionDenied, UnsupportedMediaType
from rest_framework.request import Request
from rest_framework.response import Response

from corpactions.api import parameters
from corpactions.api.access import BearerAuthentication, HasToken
from corpactions.api.serializers import Instant, TextOrNull
from corpactions.api.viewsets import RetrieveMixin, StrictViewSet
from corpactions.calc.fields import text
from corpactions.models import FeedToken, Upload, UploadState
from corpactions.models.feeds import NOTICES
from corpactions.queries.feeds import KINDS, is_superseded
from corpactions.services.feed_tokens import admit_feed
from corpactions.services.feeds import accept_delivery
from products.errors import Fault, Refusal
from products.files import Options
from products.files.transfer import TooLarge
from products.queries import clock

SWITCHES = ("dry_run", *(option.name for option in fields(Options) if option.default is False))
OPTIONS: dict[str, parameters.Parser] = {
    name: parameters.switch if name in SWITCHES else text
    for name in (*(option.name for option in fields(Options)), "dry_run")
}
KIND = OpenApiParameter("kind", str, OpenApiParameter.PATH, enum=KINDS)


class FeedTokenAuthentication(BearerAuthentication):
    def holder(self, secret: str) -> FeedToken | None:
        return admit_feed(secret)


class FeedTokenScheme(OpenApiAuthenticationExtension):
    target_class = FeedTokenAuthentication
    name = "feedToken"

    def get_security_definition(self, auto_schema: object) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class MayDeliverKind(HasToken):
    def has_permission(self, request: Request, view: Any) -> bool:
        super().has_permission(request, view)
        if view.kwargs["kind"] not in KINDS:
            raise NotFound(f"A feed delivers one of: {', '.join(KINDS)}.")
        if view.kwargs["kind"] not in view.token.kinds:
            raise PermissionDenied(f"This token may deliver only: {', '.join(view.token.kinds)}.")
        return True


class ContentTooLarge(APIException):
    status_code = status.HTTP_413_REQUEST_ENTITY_TOO_LARGE


class FaultSerializer(serializers.Serializer[Any]):
    line = serializers.IntegerField(allow_null=True)
    field = TextOrNull()
    cause = serializers.CharField()


class FeedDeliverySerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    kind = serializers.ChoiceField(KINDS)
    name = serializers.CharField()
    state = serializers.SerializerMethodField(
        help_text="`queued`, `running`, `loaded` or `refused`. A dry run that passes ends as `checked`."
    )
    superseded = serializers.SerializerMethodField(
        help_text="A later file of this kind has come, so the book may no longer hold what this one says."
    )
    faults = FaultSerializer(many=True)
    report = serializers.SerializerMethodField(help_text="What was loaded, in words.")
    rows_read = serializers.IntegerField()
    sha256 = TextOrNull(source="digest", help_text="Of the unpacked body.")
    received_at = Instant(source="uploaded_at")

    def get_state(self, upload: Upload) -> str:
        return ("running" if upload.rows_read else "queued") if upload.is_queued else upload.state

    def get_superseded(self, upload: Upload) -> bool:
        return is_superseded(upload)

    def get_report(self, upload: Upload) -> list[str]:
        return [] if upload.state == UploadState.REFUSED else upload.report.splitlines()


class FeedViewSet(RetrieveMixin, StrictViewSet):
    authentication_classes = [FeedTokenAuthentication]
    permission_classes = [MayDeliverKind]
    throttle_classes = []  # a night's files must never be turned away
    filter_backends = []
    serializer_class = FeedDeliverySerializer
    problems = {
        "400": "A parameter is unknown or malformed, or the body is empty, damaged or cut short.",
        "403": "The token may not deliver this kind.",
        "404": "There is no such kind or delivery, or it is another feed's.",
        "413": "The body is too large.",
        "415": "The body is a form, or packed otherwise than by gzip.",
        "429": None,
    }

    @property
    def token(self) -> FeedToken:
        assert isinstance(self.request.auth, FeedToken)
        return self.request.auth

    def get_queryset(self) -> QuerySet[Upload]:
        return Upload.objects.filter(uploaded_by=self.token.account, kind=self.kwargs["kind"])

    def get_parameter_parsers(self) -> dict[str, parameters.Parser]:
        if self.action != "create":
            return super().get_parameter_parsers()
        for_files = OPTIONS | {"again": parameters.switch}
        return {"name": text} | ({} if self.kwargs["kind"] == NOTICES else for_files)

    @extend_schema(
        request={"application/octet-stream": OpenApiTypes.BINARY},
        responses={202: FeedDeliverySerializer},
        parameters=[
            KIND,
            OpenApiParameter("name", description="What the desk sees the file as."),
            OpenApiParameter("again", bool, description="Load the file even if it has been loaded before."),
            *(
                OpenApiParameter(name, bool if name in SWITCHES else str, description="As for `exdate load`.")
                for name in OPTIONS
            ),
            OpenApiParameter("Location", location="header", response=[202], description="Of the delivery."),
        ],
    )
    def create(self, request: Request, kind: str) -> Response:
        """Queues the body for the worker. The same bytes with the same options lead to the first delivery."""
        given = dict(self.parameters)
        name, dry_run, again = given.pop("name", ""), given.pop("dry_run", False), given.pop("again", False)
        stream, length = _body_of(request)
        try:
            upload = accept_delivery(
                token=self.token,
                now=clock.now(),
                kind=kind,
                stream=stream,
                options=_options(given),
                name=name,
                length=length,
                is_gzip=_is_gzip(request),
                dry_run=dry_run,
                again=again,
            )
        except TooLarge as refusal:
            raise ContentTooLarge(f"The body {refusal}.") from None
        location = request.build_absolute_uri(reverse("feed-delivery", args=[kind, upload.pk]))
        return Response(
            FeedDeliverySerializer(upload).data, status.HTTP_202_ACCEPTED, headers={"Location": location}
        )

    @extend_schema(parameters=[KIND])
    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        """What has become of a delivery of your feed."""
        return super().retrieve(request, *args, **kwargs)


def _options(given: dict[str, Any]) -> Options:
    try:
        return Options(**given)
    except Refusal as refusal:  # it names the command's flags
        faults = (Fault(fault.cause, fault.field.lstrip("-").replace("-", "_")) for fault in refusal.faults)
        raise Refusal(*faults) from None


def _body_of(request: Request) -> tuple[IO[bytes], int | None]:
    """The stream, and the length that was promised. Django alone would read a chunked body as empty."""
    if request.content_type.lower().startswith("multipart/"):
        raise UnsupportedMediaType("", "Send the file itself as the body, not a form.")
    if request.META.get("HTTP_TRANSFER_ENCODING") and request.META.get("wsgi.input_terminated"):
        return request.META["wsgi.input"], None
    length = str(request.META.get("CONTENT_LENGTH", ""))
    return request.stream or io.BytesIO(), int(length) if length.isdecimal() else None


def _is_gzip(request: Request) -> bool:
    coding = request.headers.get("Content-Encoding", "").strip().lower()
    if coding not in ("", "identity", "gzip", "x-gzip"):
        raise UnsupportedMediaType("", "A body may be packed with gzip, and in no other way.")
    return coding.endswith("gzip")
