"""How a member's systems get into the API."""

from django.db import models
from django.utils import timezone

from products.models.base import History, Tracked
from products.models.holdings import Member


class ApiToken(Tracked):
    """A member's key to the API. Only the secret's digest is kept, and it expires by the real clock."""

    member = models.ForeignKey(Member, models.PROTECT, related_name="tokens")
    name = models.CharField(max_length=100, blank=True, help_text="What it is for.")
    prefix = models.CharField(max_length=12, help_text="How the token begins.")
    digest = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField(null=True, blank=True)
    revoked_at = models.DateTimeField(null=True, blank=True)

    history = History()

    class Meta(Tracked.Meta):
        verbose_name = "API token"

    def __str__(self) -> str:
        return f"{self.prefix}… of {self.member}"

    @property
    def state(self) -> str:
        if self.revoked_at:
            return "revoked"
        return "expired" if self.expires_at and self.expires_at <= timezone.now() else "valid"


class RequestCount(models.Model):
    """A member's API requests in the current minute. The table is unlogged, so it never waits for disk."""

    member_id = models.BigIntegerField(primary_key=True)
    since = models.DateTimeField()
    requests = models.IntegerField()

    def __str__(self) -> str:
        return f"{self.requests} requests since {self.since}"
