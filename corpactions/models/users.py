from django.conf import settings
from django.db import models

from products.models.base import Sealed


class UserChange(Sealed):
    """Who changed a login, and how. It never holds a password."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="changes")
    description = models.TextField()
    changed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    changed_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"{self.user}: {self.description}"
