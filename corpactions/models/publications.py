"""What members are told: circulars, Market Supervision Messages, and the feed of events."""

from typing import Any, Self

import pgtrigger
from django.db import models
from django.db.models import OuterRef, Subquery

from corpactions.models.actions import CorporateAction, Revision
from corpactions.models.approvals import is_officer_sql
from products.models import AuditLink
from products.models.base import Sealed, guard
from products.vocabulary import Choice

LANGUAGES = ("en", "de")


class Circular(Sealed):
    """The published notice of a signed revision. It is stored whole, so no later release can change it."""

    number = models.CharField(max_length=7, unique=True)
    date = models.DateField()
    action = models.ForeignKey(CorporateAction, models.PROTECT, related_name="circulars")
    revision = models.OneToOneField(Revision, models.PROTECT, related_name="circular")
    documents = models.JSONField(help_text="The composed document in each language.")
    pdf_en = models.BinaryField()
    pdf_de = models.BinaryField()
    published_at = models.DateTimeField()

    class Meta(Sealed.Meta):
        triggers = [
            *Sealed.Meta.triggers,
            guard(
                "four_eyes",
                pgtrigger.Insert,
                {
                    "a circular needs the signatures of two officers": (
                        "(SELECT count(*) FROM corpactions_signature s WHERE s.revision_id = NEW.revision_id "
                        f"AND {is_officer_sql('s.officer_id')}) < 2 "
                        "OR EXISTS (SELECT FROM corpactions_rejection WHERE revision_id = NEW.revision_id)"
                    )
                },
            ),
        ]

    def __str__(self) -> str:
        return f"Circular {self.number}"

    @property
    def slug(self) -> str:
        """The number as it stands in a URL or a file name: 110-08."""
        return self.number.replace("/", "-")


class EventKind(Choice):
    """What a message or a feed event reports. The kinds of corporate action are `calc.events.KINDS`."""

    ANNOUNCED = "announced"
    AMENDED = "amended"
    WITHDRAWN = "withdrawn"
    REVERSAL_ANNOUNCED = "reversal_announced"
    DETERMINED = "determined"
    ORDERS_DELETED = "orders_deleted"
    APPLIED = "applied"
    NOT_ADJUSTED = "not_adjusted"
    REVERSED = "reversed"
    MARGIN_BOOKED = "margin_booked"
    FIRST_DAY_ANNOUNCED = "first_day_announced"
    PRODUCT_INTRODUCED = "product_introduced"
    HALTED = "halted"
    DISCONTINUED = "discontinued"
    SUSPENDED = "suspended"
    RESUMED = "resumed"
    CORRECTION_ANNOUNCED = "correction_announced"
    CORRECTED = "corrected"


class MessageQuerySet(models.QuerySet["Message"]):
    def with_audit_head(self) -> Self:
        """Annotates `audit_link` and `audit_head`: the number and digest of the link that sealed it."""
        link = AuditLink.objects.filter(operation=OuterRef("operation"))
        annotated: Any = self.annotate(
            audit_link=Subquery(link.values("number")), audit_head=Subquery(link.values("digest"))
        )
        return annotated


class Message(Sealed):
    """A Market Supervision Message: a short, unsigned notice to members, such as an action's result.

    If it has no circular, its action has not been announced, and must not be shown with it.
    """

    kind = models.CharField(max_length=20, choices=EventKind.choices())
    action = models.ForeignKey(CorporateAction, models.PROTECT, related_name="messages")
    circular = models.ForeignKey(Circular, models.PROTECT, null=True, blank=True, related_name="messages")
    product_codes = models.JSONField()
    documents = models.JSONField(help_text="In each language: a subject, and blocks as in a circular.")
    published_at = models.DateTimeField()

    objects = MessageQuerySet.as_manager()

    class Meta(Sealed.Meta):
        verbose_name = "Market Supervision Message"

    def __str__(self) -> str:
        return str(self.documents["en"]["subject"])


class FeedEvent(Sealed):
    """One entry in the members' event feed, which the API lists and webhooks post.

    It is written under the audit chain's lock, so ids rise in the order of commits. It has nothing to do with
    `FeedToken`, which is for feeds that come in.
    """

    kind = models.CharField(max_length=20, choices=EventKind.choices())
    action = models.ForeignKey(
        CorporateAction, models.PROTECT, null=True, related_name="events", help_text="Empty while unsigned."
    )
    circular = models.ForeignKey(Circular, models.PROTECT, null=True, related_name="+")
    message = models.ForeignKey(Message, models.PROTECT, null=True, related_name="+")
    product_codes = models.JSONField()
    occurred_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"{self.get_kind_display()}: {', '.join(self.product_codes)}"
