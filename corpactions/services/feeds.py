"""Takes what a feed posts, and queues it for the worker as an upload."""

from datetime import datetime
from functools import partial
from typing import IO

from django.contrib.auth.models import User
from django.db import transaction

from corpactions.models import FeedToken, Upload, UploadState
from corpactions.models.feeds import NOTICES
from corpactions.notices import limits as notice_limits
from corpactions.services import uploading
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
) -> Upload:
    """For a valid token of this kind. Returns the upload: an earlier one, if the feed has sent this before.

    The body is read to its end before a transaction begins. One that is cut short, damaged or too large is
    refused, kept on record without its bytes, and told to supervision.
    """
    if token.state != "valid" or kind not in token.kinds:
        raise Refusal(f"this token may not deliver {kind}")
    name = name or f"{token.name}-{kind}-{business_date(now)}"
    upload = uploading.new_upload(
        actor=token.account, now=now, kind=kind, name=name, options=options, check=dry_run
    )
    upload.feed_token, upload.is_dry_run = token, dry_run
    max_bytes = notice_limits.MOST_BYTES if kind == NOTICES else limits.MOST_BYTES
    try:
        with receiving(stream, length=length, is_gzip=is_gzip, max_bytes=max_bytes) as (file, digest):
            upload.digest = digest
            return _queue_once(upload, file)
    except Refusal as refusal:
        with transaction.atomic():
            uploading.record_refusal(upload, refusal)
        raise


@transaction.atomic
def _queue_once(upload: Upload, file: IO[bytes]) -> Upload:
    """What was refused may be sent again, as the book may have been mended since."""
    # A feed's posts take turns from here, so that a retry cannot pass its original.
    User.objects.select_for_update(no_key=True).get(pk=upload.uploaded_by_id)
    same = {name: getattr(upload, name) for name in ("uploaded_by", "kind", "digest", "options")}
    earlier = Upload.objects.filter(**same, is_dry_run=False).exclude(state=UploadState.REFUSED).first()
    if earlier and not upload.is_dry_run:
        return earlier
    return uploading.store(upload, iter(partial(file.read, uploading.PART_BYTES), b""))
