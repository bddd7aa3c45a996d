"""An action as seev.031 and as MT564."""

from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.exceptions import NotFound
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request
from rest_framework.response import Response

from corpactions.api.parameters import Parser
from corpactions.api.viewsets import StrictViewSet
from corpactions.calc.announcement import circular_number
from corpactions.documents.coded.layout import Notification
from corpactions.documents.coded.mt564 import to_mt564
from corpactions.documents.coded.seev import to_seev
from corpactions.queries.notifications import notification_of

CIRCULAR = OpenApiParameter("circular", description="The message of this circular, in place of the latest.")


class SeevRenderer(BaseRenderer):
    media_type, format = "application/xml", "xml"

    def render(self, data: Notification, *args: Any, **kwargs: Any) -> bytes:
        return to_seev(data)


class Mt564Renderer(BaseRenderer):
    media_type, format = "text/plain", "fin"

    def render(self, data: Notification, *args: Any, **kwargs: Any) -> bytes:
        return to_mt564(data).encode("ascii")


class NotificationViewSet(StrictViewSet):
    def get_parameter_parsers(self) -> dict[str, Parser]:
        return {"circular": circular_number} | super().get_parameter_parsers()

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        """The route names the format, so a client that asks the whole API for JSON gets it all the same."""
        return super().perform_content_negotiation(request, force=True)

    @extend_schema(responses=str, parameters=[CIRCULAR])
    def retrieve(self, request: Request, id: str) -> Response:
        if not (notification := notification_of(int(id), self.parameters.get("circular"))):
            raise NotFound("There is no such action, or it has no such circular.")
        return Response(notification)


class SeevViewSet(NotificationViewSet):
    """The action as it stands, as seev.031.001.14. Once it is withdrawn or reversed, as seev.039.001.12."""

    renderer_classes = [SeevRenderer]


class Mt564ViewSet(NotificationViewSet):
    """The action as it stands, as the text block of an MT564."""

    renderer_classes = [Mt564Renderer]
