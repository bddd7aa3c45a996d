"""Systems that deliver files and notices by themselves, and the inbox in which their notices land."""

from typing import Self

import pgtrigger
from django.conf import settings
from django.db import models
from django.db.models import F, Q

from corpactions.models.actions import Source
from corpactions.models.users import is_officer_sql
from products.models.base import History, Tracked, guard

NOTICES = "notices"  # a feed's kind, beside the kinds of file


class FeedTokenQuerySet(models.QuerySet["FeedToken"]):
    def valid(self) -> Self:
        return self.filter(approved_at__isnull=False, revoked_at=None)

    def pending(self) -> Self:
        return self.filter(approved_at=None, revoked_at=None)


class FeedToken(Tracked):
    """The key with which an outside system posts certain kinds of file, or notices.

    Tokens with the same name belong to one feed, so a key can be replaced. Only the secret's digest is kept.
    """

    name = models.CharField("feed", max_length=60)
    kinds = models.JSONField()
    account = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        related_name="feed_tokens",
        help_text="Stands in the history for the feed. It cannot log in.",
    )
    prefix = models.CharField(max_length=12, help_text="How the token begins.")
    digest = models.CharField(max_length=64, unique=True)
    issued_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    approved_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        help_text="Empty for a token from the command line, which needs no approval.",
    )
    approved_at = models.DateTimeField(null=True, blank=True)
    revoked_at = models.DateTimeField(null=True, blank=True)

    objects = FeedTokenQuerySet.as_manager()
    history = History()

    class Meta(Tracked.Meta):
        constraints = [
            models.CheckConstraint(condition=~Q(approved_by=F("issued_by")), name="feed_token_four_eyes")
        ]
        triggers = [
            *Tracked.Meta.triggers,
            guard(
                "born_approved",
                pgtrigger.Insert,
                {
                    "only the command line issues a feed token that needs no approval": (
                        "NEW.approved_at IS NOT NULL AND NOT EXISTS (SELECT FROM auth_user "
                        "WHERE id = NEW.issued_by_id AND username = 'system:command-line')"
                    )
                },
            ),
            guard(
                "by_approval",
                pgtrigger.Update,
                {
                    "only an officer approves a feed token": (
                        "OLD.approved_at IS NULL AND NEW.approved_at IS NOT NULL "
                        f"AND NOT {is_officer_sql('NEW.approved_by_id')}"
                    ),
                    "a feed token stays as it was issued": (
                        "(NEW.kinds, NEW.digest, NEW.account_id, NEW.issued_by_id) "
                        "<> (OLD.kinds, OLD.digest, OLD.account_id, OLD.issued_by_id) "
                        "OR (OLD.revoked_at IS NOT NULL AND NEW.revoked_at IS NULL)"
                    ),
                },
            ),
        ]

    def __str__(self) -> str:
        return f"Token {self.prefix}… of the feed {self.name}"

    @property
    def state(self) -> str:
        return "revoked" if self.revoked_at else "valid" if self.approved_at else "pending"

    @property
    def kinds_in_words(self) -> str:
        return ", ".join(self.kinds).replace("_", " ")


class InboxItemQuerySet(models.QuerySet["InboxItem"]):
    def waiting(self) -> Self:
        """Neither set aside, nor the source of a draft."""
        return self.filter(set_aside_because="", source__revisions=None)


class InboxItem(Tracked):
    """A notice that a feed has delivered."""

    source = models.OneToOneField(Source, models.PROTECT, related_name="inbox_item")
    feed = models.CharField(max_length=60)
    set_aside_because = models.TextField(blank=True)

    objects = InboxItemQuerySet.as_manager()
    history = History()

    class Meta(Tracked.Meta):
        verbose_name = "notice"

    def __str__(self) -> str:
        return f"Notice from {self.feed}"

    @property
    def state(self) -> str:
        """Drafted, set aside or waiting. Annotate `is_drafted` on a list to save a query per row."""
        if vars(self)["is_drafted"] if "is_drafted" in vars(self) else self.source.revisions.exists():
            return "drafted"
        return "set_aside" if self.set_aside_because else "waiting"
