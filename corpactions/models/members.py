"""How members are told: their webhooks, and their addresses for mail."""

from datetime import datetime

from django.db import models
from django.db.models import Q

from corpactions.models.publications import LANGUAGES, FeedEvent
from corpactions.webhooks.addresses import MAX_URL_LENGTH
from products.models import Member
from products.models.base import History, Tracked, one_of


class Webhook(Tracked):
    """A member's URL, to which every `FeedEvent` is posted."""

    member = models.ForeignKey(Member, models.PROTECT, related_name="webhooks")
    url = models.CharField("URL", max_length=MAX_URL_LENGTH)
    stopped_at = models.DateTimeField(null=True, blank=True)

    history = History()

    class Meta(Tracked.Meta):
        constraints = [
            models.UniqueConstraint(
                fields=["member", "url"], condition=Q(stopped_at=None), name="webhook_once"
            )
        ]

    def __str__(self) -> str:
        return f"Webhook {self.pk} of {self.member}"

    @property
    def state(self) -> str:
        return "stopped" if self.stopped_at else "retrying" if self.channel.failures else "active"


class WebhookChannel(models.Model):
    """A webhook's secrets and delivery progress, kept apart so that they stay out of the history.

    Its times are by the real clock, also in a rehearsal.
    """

    webhook = models.OneToOneField(Webhook, models.PROTECT, primary_key=True, related_name="channel")
    secret = models.CharField(max_length=64)
    former_secret = models.CharField(max_length=64, blank=True)
    former_secret_until = models.DateTimeField(null=True, blank=True)
    cursor = models.BigIntegerField(help_text="The id of the last event that was accepted.")
    failures = models.PositiveIntegerField(default=0, help_text="Failed attempts since the last success.")
    next_attempt_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"{self.webhook} at event {self.cursor}"

    def secrets_at(self, moment: datetime) -> list[str]:
        """The secrets to sign a post with. For a while after a change, the former one signs too."""
        if self.former_secret_until and moment < self.former_secret_until:
            return [self.secret, self.former_secret]
        return [self.secret]


class WebhookAttempt(models.Model):
    """One post of one event, and the answer."""

    webhook = models.ForeignKey(Webhook, models.PROTECT, related_name="attempts")
    event = models.ForeignKey(FeedEvent, models.PROTECT, related_name="+", db_index=False)
    ended_at = models.DateTimeField()
    milliseconds = models.PositiveIntegerField()
    status = models.PositiveSmallIntegerField("HTTP status", null=True)
    error = models.TextField(blank=True)

    class Meta:
        verbose_name = "webhook delivery"
        verbose_name_plural = "webhook deliveries"

    def __str__(self) -> str:
        return f"Event {self.event_id} to {self.webhook.member}"

    @property
    def state(self) -> str:
        return "failed" if self.error else "sent"


class Recipient(Tracked):
    """An address at which a member gets every circular and message."""

    member = models.ForeignKey(Member, models.PROTECT, related_name="recipients")
    address = models.EmailField()
    language = models.CharField(max_length=2, choices=[("en", "English"), ("de", "German")])
    removed_at = models.DateTimeField(null=True, blank=True)

    history = History()

    class Meta(Tracked.Meta):
        constraints = [
            one_of("language", LANGUAGES, "recipient_language_known"),
            models.UniqueConstraint(
                fields=["member", "address"], condition=Q(removed_at=None), name="recipient_once"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.address} of {self.member}"

    @property
    def state(self) -> str:
        return "ended" if self.removed_at else "active"
