"""Takes what a feed posts, and queues it for the worker as an upload."""

from datetime import datetime
from functools import partial
from typing import IO

from django.contrib.auth.models import User
from django.db import transaction

from corpactions.models import FeedToken, Upload, UploadState
from corpactions.models.feeds import NOTICES
from corpactions.notices import limits as notice_limits
from corpactions.queries.feeds import is_superseded
from corpactions.queries.roles import Role
from corpactions.services import mail, uploading
from products.errors import Refusal
from products.files import Options, limits
from products.files.transfer import receiving
from products.queries.clock import business_date


def accept_delivery(
    *,
    token: FeedToken,
    now: datetime,
    kind: str,
    stream: IO[bytes],
    options: Options,
    name: str = "",
    length: int | None = None,
    is_gzip: bool = False,
    dry_run: bool = False,
    again: bool = False,
) -> Upload:
    """Stores what a feed has posted as an upload for the worker, and returns the upload.

    For a valid token of this kind. If the feed has sent the same file before, the earlier upload is returned
    instead, unless `again` is set.

    The whole body is read before a transaction begins. One that is cut short, damaged or too large is
    refused: the refusal is stored without the bytes, and mailed to supervision.
    """
    if token.state != "valid" or kind not in token.kinds:
        raise Refusal(f"this token may not deliver {kind}")
    name = name or f"{token.name}-{kind}-{business_date(now)}"
    upload = uploading.new_upload(
        actor=token.account, now=now, kind=kind, name=name, options=options, check=dry_run
    )
    upload.feed_token, upload.is_dry_run = token, dry_run
    max_bytes = notice_limits.MAX_BYTES if kind == NOTICES else limits.MAX_BYTES
    try:
        with receiving(stream, length=length, is_gzip=is_gzip, max_bytes=max_bytes) as (file, digest):
            upload.digest = digest
            return _queue_once(upload, file, again)
    except Refusal as refusal:
        with transaction.atomic():
            uploading.record_refusal(upload, refusal)
        raise


@transaction.atomic
def _queue_once(upload: Upload, file: IO[bytes], again: bool) -> Upload:
    """Stores the upload, or returns the earlier one that it repeats. A refused file may be sent again."""
    # A feed's posts take turns from here, so that a retry cannot pass its original.
    User.objects.select_for_update(no_key=True).get(pk=upload.uploaded_by_id)
    same = {name: getattr(upload, name) for name in ("uploaded_by", "kind", "digest", "options")}
    earlier = Upload.objects.filter(**same, is_dry_run=False).exclude(state=UploadState.REFUSED).last()
    if earlier and not upload.is_dry_run and not again:
        if is_superseded(earlier):
            _tell_of_repeat(earlier)
        return earlier
    return uploading.store(upload, iter(partial(file.read, uploading.PART_BYTES), b""))


def _tell_of_repeat(earlier: Upload) -> None:
    """Mails supervision, as only a person can tell a late retry from the right file after a wrong one."""
    mail.notify(
        Role.SUPERVISION,
        f"Sent again, and not loaded: {earlier.name}",
        "A feed has sent this file once more. Another of its kind has come in between, and that one stands. "
        "If this is the right one, upload it by hand, or have the sender post it with again=true.",
        f"/admin/corpactions/upload/{earlier.pk}/change/",
    )
