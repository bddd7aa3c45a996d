"""A file on its way from the browser to the worker, which may be on another machine."""

from django.conf import settings
from django.db import models

from products.vocabulary import Choice


class UploadState(Choice):
    CHECKING = "checking"
    CHECKED = "checked"
    LOADING = "loading"
    LOADED = "loaded"
    REFUSED = "refused"


QUEUED = (UploadState.CHECKING, UploadState.LOADING)


class Upload(models.Model):
    kind = models.CharField(max_length=32)
    name = models.CharField("file", max_length=255)
    options = models.JSONField()
    state = models.CharField(max_length=8, choices=UploadState.choices(), db_index=True)
    rows_read = models.BigIntegerField(default=0)
    attempts = models.PositiveSmallIntegerField(default=0, db_default=0, help_text="Begun, and never ended.")
    report = models.TextField(blank=True)
    is_late = models.BooleanField(default=False, help_text="Refused as too late, and kept for a correction.")
    preview = models.TextField(blank=True, help_text="The first rows of a dry run, as understood.")
    uploaded_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    uploaded_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.name

    @property
    def is_queued(self) -> bool:
        return self.state in QUEUED


class UploadPart(models.Model):
    """Kept in parts so that no process holds a whole file, and dropped once it is of no more use."""

    upload = models.ForeignKey(Upload, models.PROTECT, related_name="parts")
    data = models.BinaryField()

    def __str__(self) -> str:
        return f"Part of {self.upload}"
