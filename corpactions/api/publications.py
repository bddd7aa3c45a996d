"""Circulars, Market Supervision Messages and the feed of events."""

from typing import Any

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import OuterRef, QuerySet
from rest_framework import serializers

from corpactions.api import filters
from corpactions.api.rows import CircularPath, Instant, Rows, TextOrNull, texts
from corpactions.api.tables import Addressable, Table
from corpactions.calc.purposes import Purpose
from corpactions.models import Circular, EventKind, FeedEvent, Message, Signature


def _about(action: str) -> dict[str, filters.Parameter]:
    return {
        "action": filters.number("A corporate action's id.", action),
        "isin": filters.isin(filters.either(f"{action}__isin", f"{action}__underlying__isin")),
        **filters.ex_dates(f"{action}__ex_date"),
    }


class CircularSerializer(Rows):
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


class Circulars(Addressable):
    """Published circulars. One is addressed by its number with a hyphen: 110-08."""

    rows = CircularSerializer
    lookup_url_kwarg, lookup_value_regex = "number", "[0-9]{3,4}-[0-9]{2}"
    filters = {
        **_about("action"),
        "product": filters.product(filters.among("revision__content__products")),
        "changed_since": filters.changed_since("published_at"),
    }

    def get_queryset(self) -> QuerySet[Any]:
        signers = Signature.objects.filter(revision=OuterRef("revision")).order_by("id")
        return Circular.objects.annotate(signed_by=ArraySubquery(signers.values("name")))

    def address(self) -> dict[str, Any]:
        return {"number": self.kwargs["number"].replace("-", "/")}


class MessageSerializer(Rows):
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


class Messages(Addressable):
    """Market Supervision Messages: results, first trading days, halts and suspensions."""

    rows = MessageSerializer
    filters = {
        **_about("circular__action"),
        "product": filters.product(filters.among("product_codes")),
        "kind": filters.choice("What it tells of.", EventKind, "kind"),
        "changed_since": filters.changed_since("published_at"),
    }

    def get_queryset(self) -> QuerySet[Any]:
        return Message.objects.with_audit_head()


class EventSerializer(Rows):
    kind = serializers.ChoiceField(EventKind.choices())
    action = serializers.IntegerField(allow_null=True)
    circular = TextOrNull(source="circular__number")
    message = serializers.IntegerField(allow_null=True)
    products = texts(source="product_codes")
    occurred_at = Instant()


class Events(Table):
    """All that happened, in the order of its commits. Keep each page's `cursor`, and poll with it."""

    rows = EventSerializer
    has_cursor = True
    filters = {
        "action": filters.number("A corporate action's id.", "action"),
        "isin": filters.isin("action__isin"),
        "product": filters.product(filters.among("product_codes")),
        "kind": filters.choice("What happened.", EventKind, "kind"),
        "changed_since": filters.changed_since("occurred_at"),
    }

    def get_queryset(self) -> QuerySet[Any]:
        return FeedEvent.objects.all()
