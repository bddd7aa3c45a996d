"""The outbox. A mail's text and files are stored once, and each recipient has a delivery of its own."""

import uuid

from django.db import models

from products.vocabulary import Choice


class Mail(models.Model):
    """The subject and text that all its deliveries share."""

    key = models.UUIDField(default=uuid.uuid4, editable=False, help_text="Makes its Message-ID unique.")
    subject = models.TextField()
    body = models.TextField(blank=True)
    queued_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.subject


class MailAttachment(models.Model):
    mail = models.ForeignKey(Mail, models.PROTECT, related_name="attachments")
    name = models.CharField(max_length=255)
    content_type = models.CharField(max_length=127)
    data = models.BinaryField()

    def __str__(self) -> str:
        return self.name


class MailState(Choice):
    QUEUED = "queued"
    RETRYING = "retrying"
    SENT = "sent"
    FAILED = "failed"
    DISMISSED = "dismissed"


WAITING = (MailState.QUEUED, MailState.RETRYING)
UNDELIVERED = (MailState.RETRYING, MailState.FAILED)


class MailDelivery(models.Model):
    """One mail to one address, and its attempts. Its times are by the real clock, also in a rehearsal."""

    mail = models.ForeignKey(Mail, models.PROTECT, related_name="deliveries")
    address = models.TextField()
    state = models.CharField(
        "status", max_length=9, choices=MailState.choices(), default=MailState.QUEUED, db_index=True
    )
    attempts = models.PositiveIntegerField(default=0)
    next_attempt_at = models.DateTimeField(null=True)
    last_error = models.TextField(blank=True)
    sent_at = models.DateTimeField(null=True)

    class Meta:
        verbose_name_plural = "mail deliveries"

    def __str__(self) -> str:
        return f"Mail to {self.address}"

    @property
    def is_undelivered(self) -> bool:
        return self.state in UNDELIVERED

    @property
    def can_be_sent_again(self) -> bool:
        return self.state not in (MailState.QUEUED, MailState.SENT)
