import hashlib
import json
from datetime import UTC

from django.conf import settings
from django.db import models

from products.models.base import append_only

FIRST_PREVIOUS = "0" * 64


def digest_of(content: object) -> str:
    """SHA-256 of canonical JSON. Stored digests depend on this never changing."""
    canonical = json.dumps(content, sort_keys=True, separators=(",", ":"), ensure_ascii=True)
    return hashlib.sha256(canonical.encode()).hexdigest()


class AuditLink(models.Model):
    """One link of the audit chain: who did what and when, in one transaction.

    `seals` holds a hash of the rows that the transaction wrote, and `digest` covers those and the link
    before. So no row or link can be changed without breaking every later link.
    """

    number = models.BigIntegerField(primary_key=True)
    operation = models.BigIntegerField(unique=True)
    at = models.DateTimeField(help_text="Business time, which a rehearsal simulates.")
    recorded_at = models.DateTimeField()
    actor = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    actor_name = models.TextField()
    reason = models.TextField()
    seals = models.JSONField(help_text="For each table: the columns, the number of rows and their digest.")
    previous = models.CharField(max_length=64, unique=True)
    digest = models.CharField(max_length=64, unique=True)

    class Meta:
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"Audit link {self.number}"

    def compute_digest(self) -> str:
        instants = [
            at.astimezone(UTC).isoformat(timespec="microseconds") for at in (self.at, self.recorded_at)
        ]
        who = [self.actor_id, self.actor_name]
        return digest_of(
            [self.number, self.operation, *instants, *who, self.reason, self.seals, self.previous]
        )
