"""Announced corporate actions, and their ex dates as a calendar."""

from typing import Any

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import OuterRef, Q, QuerySet, Subquery
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request
from rest_framework.response import Response

from corpactions.api import filters
from corpactions.api.serializers import Figure, Instant, RowSerializer, TextOrNull, texts
from corpactions.api.viewsets import ListViewSet, RetrieveMixin, StrictViewSet
from corpactions.calc.events import KINDS
from corpactions.calc.plan import Outcome
from corpactions.models import Circular, CorporateAction, FeedEvent, Status
from corpactions.models.actions import AWAITED, RUN
from corpactions.queries.ex_dates import ex_date_calendar

PUBLIC_STATUSES = [(status.value, status.label) for status in (*AWAITED, *RUN, Status.WITHDRAWN)]
SIGNED = "revision__content__"


class SuccessorSerializer(serializers.Serializer[Any]):
    replaces = serializers.CharField()
    code = serializers.CharField()
    contract_size = Figure(0)
    isin = TextOrNull()
    trading_from = serializers.DateField(allow_null=True)


class OutcomeSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    outcome = serializers.ChoiceField(Outcome.choices())
    open_interest = serializers.IntegerField()
    series = serializers.IntegerField(help_text="How many of its series change.")


def terms_field(**options: Any) -> serializers.DictField:
    return serializers.DictField(child=serializers.CharField(), **options)


class CorporateActionSerializer(RowSerializer):
    status = serializers.ChoiceField(PUBLIC_STATUSES)
    circular = serializers.CharField(help_text="The one that announced it.")
    circulars = texts(source="circular_numbers", help_text="With amendments, withdrawal and reversal.")
    company = serializers.CharField(source=f"{SIGNED}company")
    isin = serializers.CharField()
    kind = serializers.ChoiceField(list(KINDS))
    terms = terms_field(source=f"{SIGNED}terms", help_text="As signed. Each kind has its own.")
    currency = serializers.CharField(source=f"{SIGNED}currency")
    last_cum_date = serializers.DateField(allow_null=True)
    ex_date = serializers.DateField(allow_null=True, help_text="Null while it is to be announced.")
    sequence = serializers.IntegerField(help_text="Its place among the share's actions of that day.")
    products = texts(source=f"{SIGNED}products")
    successors = SuccessorSerializer(source=f"{SIGNED}successors", many=True)
    wind_down = texts(source=f"{SIGNED}wind_down")
    standard_sizes = terms_field(source=f"{SIGNED}standard_sizes")
    new_isin = TextOrNull(source=f"{SIGNED}new_isin")
    new_name = TextOrNull(source=f"{SIGNED}new_name")
    distributed_isin = TextOrNull(source=f"{SIGNED}distributed_isin")
    event_reference = TextOrNull()
    closing_price = Figure(2, source="determination__close", allow_null=True)
    confirmed_terms = terms_field(source="determination__terms", allow_null=True)
    r_factor = Figure(8, source="determination__r_factor", allow_null=True)
    rulebook = TextOrNull(source="determination__rulebook")
    outcomes = OutcomeSerializer(source="determination__products", many=True, allow_null=True)
    reversal_date = serializers.DateField(allow_null=True)
    suspended = serializers.BooleanField(help_text="It is overdue, and its products do not trade.")
    changed_at = Instant(source="told_at", help_text="Of its latest event.")
    conditional = serializers.BooleanField(source="is_conditional", help_text="It may yet lapse.")
    public_date = serializers.DateField(source=f"{SIGNED}public_date", allow_null=True)
    new_codes = terms_field(
        source=f"{SIGNED}new_codes", allow_null=True, help_text="By present product code."
    )


class CorporateActionFilterSet(filters.FilterSet):
    isin = filters.IsinFilter("isin", "underlying__isin")
    product = filters.ProductInListFilter(f"{SIGNED}products")
    status = filters.ChoiceFilter("status", dict(PUBLIC_STATUSES), help_text="Where it stands.")
    kind = filters.ChoiceFilter("kind", KINDS, help_text="The kind of event.")
    ex_date, ex_date_from, ex_date_to = filters.ex_date_filters("ex_date")
    changed_since = filters.ChangedSinceFilter("told_at__gte")


class CorporateActionViewSet(RetrieveMixin, ListViewSet):
    """Actions that two officers have signed, with the terms in force and, once determined, the result."""

    serializer_class = CorporateActionSerializer
    filterset_class = CorporateActionFilterSet

    def get_queryset(self) -> QuerySet[Any]:
        # The action's own `changed_at` would betray the drafting of an amendment.
        events = FeedEvent.objects.filter(action=OuterRef("id")).order_by("-id")
        circulars = Circular.objects.filter(action=OuterRef("id")).order_by("id")
        return CorporateAction.objects.public().annotate(
            is_conditional=Q(revision__content__has_key="conditional"),
            told_at=Subquery(events.values("occurred_at")[:1]),
            circular_numbers=ArraySubquery(circulars.values("number")),
        )


class CalendarRenderer(BaseRenderer):
    media_type, format = "text/calendar", "ics"

    def render(self, data: bytes, *args: Any, **kwargs: Any) -> bytes:
        return data


class ExDateViewSet(StrictViewSet):
    """The ex dates of announced actions, as iCalendar."""

    renderer_classes = [CalendarRenderer]

    @extend_schema(operation_id="ex_dates", tags=["corporate-actions"], responses=str)
    def retrieve(self, request: Request) -> Response:
        return Response(ex_date_calendar())
