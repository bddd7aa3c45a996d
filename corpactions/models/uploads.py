"""A file on its way from a browser or a feed to the worker, which may be on another machine."""

from dataclasses import replace

from django.conf import settings
from django.db import models

from corpactions.models.feeds import NOTICES, FeedToken
from products.errors import Fault
from products.vocabulary import Choice


class UploadState(Choice):
    CHECKING = "checking"
    CHECKED = "checked"
    LOADING = "loading"
    LOADED = "loaded"
    REFUSED = "refused"


QUEUED = (UploadState.CHECKING, UploadState.LOADING)


class Upload(models.Model):
    """A file that is queued for the worker, and then its report. Its bytes are in `UploadPart`s."""

    kind = models.CharField(max_length=32)
    name = models.CharField("file", max_length=255)
    options = models.JSONField()
    state = models.CharField(max_length=8, choices=UploadState.choices(), db_index=True)
    rows_read = models.BigIntegerField(default=0)
    step = models.TextField(blank=True, db_default="", help_text="What the worker is doing with it.")
    percent_done = models.PositiveSmallIntegerField(
        null=True, blank=True, help_text="Of that step, if known."
    )
    attempts = models.PositiveSmallIntegerField(
        default=0, db_default=0, help_text="Runs of the worker that were cut off."
    )
    report = models.TextField(blank=True)
    is_late = models.BooleanField(default=False, help_text="Refused as too late, and kept for a correction.")
    preview = models.TextField(blank=True, help_text="The first rows of a dry run, as understood.")
    uploaded_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    uploaded_at = models.DateTimeField()
    faults = models.JSONField(default=list, db_default=[], help_text="Of a refusal: line, field and cause.")
    # Of a feed's delivery.
    feed_token = models.ForeignKey(FeedToken, models.PROTECT, null=True, blank=True, related_name="uploads")
    digest = models.CharField(max_length=64, blank=True, db_default="", db_index=True)
    is_dry_run = models.BooleanField(default=False, db_default=False)

    def __str__(self) -> str:
        return self.name

    @property
    def is_queued(self) -> bool:
        return self.state in QUEUED

    @property
    def is_unread_notice(self) -> bool:
        """Whether it is a notice that could not be read. Its bytes are kept for a person to look at."""
        return self.kind == NOTICES and self.state == UploadState.REFUSED and bool(self.digest)

    def faults_for_others(self) -> list[str]:
        """The faults as anyone but the sender may see them.

        The cause of a faulty closing price is hidden: it may quote the price, which a second person must type
        without having seen it.
        """
        faults = [Fault(**fault) for fault in self.faults]
        if self.kind == "closing_prices":
            faults = [replace(f, cause="only the sender is told why") if f.line else f for f in faults]
        return list(map(str, faults))


class UploadPart(models.Model):
    """A chunk of an upload, so that no process holds a whole file. Deleted once it is no longer needed."""

    upload = models.ForeignKey(Upload, models.PROTECT, related_name="parts")
    data = models.BinaryField()

    def __str__(self) -> str:
        return f"Part of {self.upload}"
