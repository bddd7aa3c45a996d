"""Circulars, Market Supervision Messages and the feed of events."""

from typing import Any

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import OuterRef, QuerySet
from rest_framework import serializers

from corpactions.api import filters
from corpactions.api.pagination import PollingPagination
from corpactions.api.serializers import CircularPath, Instant, RowSerializer, TextOrNull, texts
from corpactions.api.viewsets import ListViewSet, RetrieveMixin
from corpactions.calc.purposes import Purpose
from corpactions.models import Circular, EventKind, FeedEvent, Message, Signature


class CircularSerializer(RowSerializer):
    number = serializers.CharField()
    date = serializers.DateField()
    action = serializers.IntegerField()
    purpose = serializers.ChoiceField(Purpose.choices(), source="revision__purpose")
    title = serializers.CharField(source="documents__en__title")
    summary = serializers.CharField(source="documents__en__summary")
    signed_by = texts()
    page = CircularPath("/", source="number", help_text="Add `?lang=de` for German.")
    pdf = CircularPath(".pdf", source="number")
    published_at = Instant()


class CircularFilterSet(filters.FilterSet):
    action = filters.IdFilter("action", help_text="A corporate action's id.")
    isin = filters.IsinFilter("action__isin", "action__underlying__isin")
    ex_date, ex_date_from, ex_date_to = filters.ex_date_filters("action__ex_date")
    product = filters.ProductInListFilter("revision__content__products")
    changed_since = filters.ChangedSinceFilter("published_at__gte")


class CircularViewSet(RetrieveMixin, ListViewSet):
    """Published circulars. One is addressed by its number with a hyphen: 110-08."""

    serializer_class = CircularSerializer
    filterset_class = CircularFilterSet
    lookup_field, lookup_value_regex = "number", "[0-9]{3,4}-[0-9]{2}"

    def get_queryset(self) -> QuerySet[Any]:
        signers = Signature.objects.filter(revision=OuterRef("revision")).order_by("id")
        return Circular.objects.annotate(signed_by=ArraySubquery(signers.values("name")))

    def get_object(self) -> Any:
        self.kwargs["number"] = self.kwargs["number"].replace("-", "/")
        return super().get_object()


class MessageSerializer(RowSerializer):
    kind = serializers.ChoiceField(EventKind.choices())
    # By way of the circular, so that an action that is not yet signed stays unnamed.
    action = serializers.IntegerField(source="circular__action", allow_null=True)
    circular = TextOrNull(source="circular__number")
    products = texts(source="product_codes")
    subject = serializers.CharField(source="documents__en__subject")
    documents = serializers.DictField(help_text="For `en` and `de`: a subject and blocks of text.")
    audit_link = serializers.IntegerField(help_text="The link of the audit chain that seals the message.")
    audit_head = serializers.CharField(help_text="That link's digest.")
    published_at = Instant()


class MessageFilterSet(filters.FilterSet):
    action = filters.IdFilter("circular__action", help_text="A corporate action's id.")
    isin = filters.IsinFilter("circular__action__isin", "circular__action__underlying__isin")
    ex_date, ex_date_from, ex_date_to = filters.ex_date_filters("circular__action__ex_date")
    product = filters.ProductInListFilter("product_codes")
    kind = filters.ChoiceFilter("kind", EventKind, help_text="What it tells of.")
    changed_since = filters.ChangedSinceFilter("published_at__gte")


class MessageViewSet(RetrieveMixin, ListViewSet):
    """Market Supervision Messages: results, first trading days, halts and suspensions."""

    serializer_class = MessageSerializer
    filterset_class = MessageFilterSet

    def get_queryset(self) -> QuerySet[Any]:
        return Message.objects.with_audit_head()


class EventSerializer(RowSerializer):
    kind = serializers.ChoiceField(EventKind.choices())
    action = serializers.IntegerField(allow_null=True)
    circular = TextOrNull(source="circular__number")
    message = serializers.IntegerField(allow_null=True)
    products = texts(source="product_codes")
    occurred_at = Instant()


class EventFilterSet(filters.FilterSet):
    action = filters.IdFilter("action", help_text="A corporate action's id.")
    isin = filters.IsinFilter("action__isin")
    product = filters.ProductInListFilter("product_codes")
    kind = filters.ChoiceFilter("kind", EventKind, help_text="What happened.")
    changed_since = filters.ChangedSinceFilter("occurred_at__gte")


class EventViewSet(ListViewSet):
    """All that happened, in the order of its commits. Keep each page's `cursor`, and poll with it."""

    queryset = FeedEvent.objects.all()
    serializer_class = EventSerializer
    filterset_class = EventFilterSet
    pagination_class = PollingPagination
