from django.db import models

from products.models.base import append_only


class AuditCheck(models.Model):
    """The outcome of one of the worker's regular checks of the audit chain."""

    checked_at = models.DateTimeField(help_text="By the real clock.")
    last_link = models.BigIntegerField(help_text="The number of the last link that was checked.")
    head = models.CharField(max_length=64, blank=True, help_text="The digest of that link.")
    faults = models.JSONField(help_text="What was found, in sentences.")

    class Meta:
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"Audit check of {self.checked_at}"
