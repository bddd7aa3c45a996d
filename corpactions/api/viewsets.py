"""What the routes share: strict parameters, lists, single rows, and a member's own rows as CSV."""

from typing import Any, ClassVar

from django.conf import settings
from django.db.models import QuerySet
from django.http import StreamingHttpResponse
from rest_framework import mixins
from rest_framework.exceptions import Throttled
from rest_framework.renderers import BaseRenderer, JSONRenderer
from rest_framework.request import Request
from rest_framework.viewsets import GenericViewSet

from corpactions.api.access import MemberRateThrottle, caller_of
from corpactions.api.filters import FilterSet
from corpactions.api.pagination import IdPagination
from corpactions.api.parameters import Parser, one_of, parse_parameters
from corpactions.api.serializers import RowSerializer
from products.files.writing import csv_chunks
from products.queries.exports import ROWS_A_FETCH


class StrictViewSet(GenericViewSet[Any]):
    """Refuses every query parameter that it does not know, and tells a stranger nothing."""

    throttle_classes = [MemberRateThrottle]
    parameters: dict[str, Any]  # those of the request, parsed

    def get_parameter_parsers(self) -> dict[str, Parser]:
        return {"format": one_of(renderer.format for renderer in self.get_renderers())}

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        if not force:  # DRF would complain of a wrong format before it asks who is calling
            self.check_permissions(request)
            self.check_throttles(request)
        return super().perform_content_negotiation(request, force)

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.parameters = parse_parameters(request.query_params, self.get_parameter_parsers())

    def throttled(self, request: Request, wait: float) -> Any:
        raise Throttled(wait, f"A member may make {settings.API_REQUESTS_A_MINUTE} requests a minute.")

    @property
    def default_response_headers(self) -> dict[str, str]:
        private = {"Cache-Control": "private, no-cache", "Vary": "Accept, Authorization"}
        return super().default_response_headers | private


class ListViewSet(mixins.ListModelMixin, StrictViewSet):
    serializer_class: type[RowSerializer]
    filterset_class: ClassVar[type[FilterSet]] = FilterSet
    pagination_class: type[IdPagination] = IdPagination

    def get_parameter_parsers(self) -> dict[str, Parser]:
        parsers = {name: known.parse for name, known in self.filterset_class.base_filters.items()}
        if self.action == "list":
            parsers |= self.pagination_class.parsers
        else:
            parsers = {name: parse for name, parse in parsers.items() if name == "as_of"}
        return parsers | super().get_parameter_parsers()

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return self.serializer_class.select(super().filter_queryset(queryset))


class RetrieveMixin(mixins.RetrieveModelMixin):
    lookup_field = "id"
    lookup_value_regex = "[0-9]{1,18}"


class CsvRenderer(BaseRenderer):
    """Only takes part in negotiation: the view streams the rows."""

    media_type, format = "text/csv", "csv"


class MemberScopedViewSet(RetrieveMixin, ListViewSet):
    """The caller's rows. Those of others do not exist, whichever way they are asked for."""

    def base_queryset(self) -> QuerySet[Any]:
        """The rows of all members."""
        return super().get_queryset()

    def get_queryset(self) -> QuerySet[Any]:
        return self.base_queryset().filter(account__member=caller_of(self.request).member_id)

    def get_renderers(self) -> list[BaseRenderer]:
        return [JSONRenderer(), CsvRenderer()] if self.action == "list" else [JSONRenderer()]

    def list(self, request: Request, *args: Any, **kwargs: Any) -> Any:
        if request.accepted_renderer.format != "csv":
            return super().list(request, *args, **kwargs)
        rows = self.pagination_class().after_cursor(self.filter_queryset(self.get_queryset()), request)
        serializer = self.serializer_class
        return StreamingHttpResponse(
            csv_chunks(serializer.header(), map(serializer.cells, rows.iterator(ROWS_A_FETCH))),
            content_type="text/csv; charset=utf-8",
            headers={"Content-Disposition": f'attachment; filename="{self.basename}.csv"'},
        )
