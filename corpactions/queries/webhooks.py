"""Which webhooks have an event to be posted, and what is posted."""

import json

from django.db.models import Max, OuterRef, QuerySet, Subquery
from django.utils import timezone

from corpactions.models import FeedEvent, WebhookChannel


def latest_event_id() -> int:
    return FeedEvent.objects.aggregate(latest=Max("id"))["latest"] or 0


def due_channels() -> QuerySet[WebhookChannel]:
    """Each with `event_id`, the event that is next. Ids rise in the order of commits, so none is skipped."""
    following = FeedEvent.objects.filter(id__gt=OuterRef("cursor")).order_by("id").values("id")[:1]
    waiting = WebhookChannel.objects.filter(webhook__stopped_at=None, next_attempt_at__lte=timezone.now())
    return waiting.annotate(event_id=Subquery(following)).filter(event_id__isnull=False)


def event_body(event_id: int) -> bytes:
    """The event as the API's `events/` gives it."""
    columns = {
        "id": "id",
        "kind": "kind",
        "action": "action",
        "circular": "circular__number",
        "message": "message",
        "products": "product_codes",
    }
    *values, moment = FeedEvent.objects.values_list(*columns.values(), "occurred_at").get(pk=event_id)
    event = dict(zip(columns, values, strict=True))
    return json.dumps(event | {"occurred_at": moment.isoformat().replace("+00:00", "Z")}).encode()
