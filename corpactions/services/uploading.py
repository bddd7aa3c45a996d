"""Files from a browser or a feed: kept in the database, then checked or loaded by the worker."""

import io
import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict
from datetime import datetime, timedelta
from typing import Any, BinaryIO

from django.contrib.auth.models import User
from django.db import InterfaceError, OperationalError, connection, transaction

from corpactions.models import Upload, UploadPart, UploadState
from corpactions.models.feeds import NOTICES
from corpactions.models.uploads import QUEUED
from corpactions.queries.roles import Role, require
from corpactions.services import mail
from corpactions.services.inbox import receive_notice
from corpactions.services.kept_files import file_of, options_of, storable_name
from corpactions.services.loading import load_file
from products.errors import Refusal, TooLate
from products.files import Options
from products.services.locking import Lock, take_lock

log = logging.getLogger(__name__)

PART_BYTES = 2**20
PREVIEW_ROWS = 50
MAX_ATTEMPTS = 3
KEPT_FOR = timedelta(days=2)
TOLD_AGAIN_AFTER = timedelta(hours=12)


def accept_upload(
    *, actor: User, now: datetime, kind: str, name: str, parts: Iterable[bytes], options: Options, check: bool
) -> Upload:
    """Stores a file for the worker to load or, with `check`, to try in a dry run.

    For supervision. It also deletes the bytes of dry runs older than `KEPT_FOR`.
    """
    require(actor, Role.SUPERVISION)
    with transaction.atomic():
        UploadPart.objects.filter(
            upload__state=UploadState.CHECKED, upload__uploaded_at__lt=now - KEPT_FOR
        ).delete()
        return store(
            new_upload(actor=actor, now=now, kind=kind, name=name, options=options, check=check), parts
        )


def new_upload(*, actor: User, now: datetime, kind: str, name: str, options: Options, check: bool) -> Upload:
    """Builds a queued upload, without saving it."""
    return Upload(
        kind=kind,
        name=storable_name(name),
        options={name: value and str(value) for name, value in asdict(options).items()},
        state=UploadState.CHECKING if check else UploadState.LOADING,
        uploaded_by=actor,
        uploaded_at=now,
    )


def store(upload: Upload, parts: Iterable[bytes]) -> Upload:
    """Saves the upload and its bytes. Call it in a transaction, so that the worker finds all or nothing."""
    upload.save()
    for data in parts:
        UploadPart.objects.create(upload=upload, data=data)
    return upload


def keep_late_file(
    *, actor: User, now: datetime, kind: str, name: str, file: BinaryIO, options: Options, refusal: TooLate
) -> Upload:
    """Stores a file that `exdate load` refused as too late, so that it can be proposed as a correction."""
    upload = new_upload(actor=actor, now=now, kind=kind, name=name, options=options, check=False)
    with transaction.atomic():
        record_refusal(store(upload, iter(lambda: file.read(PART_BYTES), b"")), refusal)
    return upload


def record_refusal(upload: Upload, refusal: Refusal) -> None:
    """Marks the upload as refused. For a feed's, it mails supervision, unless the refusal is a repeat."""
    upload.state, upload.report = UploadState.REFUSED, _storable(str(refusal))
    upload.is_late = isinstance(refusal, TooLate) and not upload.is_dry_run
    upload.faults = [
        {"line": fault.line, "field": _storable(fault.field), "cause": _storable(fault.cause)}
        for fault in refusal.faults
    ]
    upload.save()
    if not upload.feed_token or upload.is_dry_run:
        return
    earlier = Upload.objects.filter(uploaded_by=upload.uploaded_by, kind=upload.kind, is_dry_run=False)
    earlier = earlier.filter(pk__lt=upload.pk, uploaded_at__gt=upload.uploaded_at - TOLD_AGAIN_AFTER)
    if earlier.values_list("digest", "faults").last() != (upload.digest, upload.faults):
        mail.notify(
            Role.SUPERVISION,
            f"Refused: {upload.kind.replace('_', ' ')} from the feed {upload.feed_token.name}",
            "\n".join([f"Nothing of {upload.name} was loaded.", "", *upload.faults_for_others()]),
            f"/admin/corpactions/upload/{upload.pk}/change/",
        )


def _storable(text: str) -> str:
    return text.replace("\0", "").encode(errors="replace").decode()


def load_checked(*, actor: User, now: datetime, upload_id: int) -> None:
    """Queues a file for loading after its dry run.

    Only for the supervisor who uploaded it, as the load is recorded in their name. Refuses a dry run that is
    older than `KEPT_FOR`, or has been loaded.
    """
    require(actor, Role.SUPERVISION)
    ready = Upload.objects.filter(
        pk=upload_id, state=UploadState.CHECKED, uploaded_by=actor, uploaded_at__gte=now - KEPT_FOR
    )
    if not ready.update(state=UploadState.LOADING, rows_read=0, step=""):
        raise Refusal(f"only your own dry run of the last {KEPT_FOR.days} days can be loaded, and only once")


def run_next_upload(*, now: datetime) -> bool:
    """Checks or loads the oldest queued upload, and stores its report or refusal.

    For the worker. It holds `Lock.UPLOAD` and does nothing if another has it, so files never take up the
    workers that an adjustment needs. Returns True if it dealt with a file and more are waiting.
    """
    with transaction.atomic():
        if not take_lock(Lock.UPLOAD, wait=False):
            return False
        if not (upload := Upload.objects.filter(state__in=QUEUED).first()):
            return False
        try:
            _count_attempt(upload)
            _run(upload, now)
        except (OperationalError, InterfaceError):
            raise  # the database's trouble, not the file's: the next sweep tries again
        except Refusal as refusal:
            record_refusal(upload, refusal)
        except Exception as error:
            log.exception("upload %s failed", upload.pk)
            record_refusal(upload, Refusal(f"It failed: {type(error).__name__}"))
        may_be_loaded = upload.state == UploadState.CHECKED and not upload.is_dry_run
        if not (may_be_loaded or upload.is_late or upload.is_unread_notice):
            upload.parts.all().delete()
        upload.attempts = 0
        upload.save()
    return Upload.objects.filter(state__in=QUEUED).exists()


def _count_attempt(upload: Upload) -> None:
    """Counts the attempt, and refuses a file that keeps killing the worker, so that others get their turn."""
    if upload.attempts >= MAX_ATTEMPTS:
        raise Refusal(
            f"The work on it was cut off {MAX_ATTEMPTS} times, by a time limit or a failure of the servers. "
            "Send it again, or in smaller parts."
        )
    with closing(connection.copy()) as aside, aside.cursor() as cursor:  # so that no rollback undoes it
        cursor.execute("UPDATE corpactions_upload SET attempts = attempts + 1 WHERE id = %s", [upload.pk])


def _run(upload: Upload, now: datetime) -> None:
    if upload.feed_token and upload.feed_token.revoked_at:
        raise Refusal("its token was revoked before it could be loaded")
    if upload.feed_token and upload.kind == NOTICES:
        with file_of(upload) as file, transaction.atomic():
            upload.report = receive_notice(
                token=upload.feed_token, now=now, name=upload.name, data=file.read()
            )
        upload.state = UploadState.LOADED
    else:
        _load(upload, now)


def _load(upload: Upload, now: datetime) -> None:
    preview = _FirstLines() if upload.state == UploadState.CHECKING else None
    with file_of(upload) as file, _progress_writer(upload) as show:
        report = load_file(
            actor=upload.uploaded_by,
            now=now,
            kind=upload.kind,
            stream=file,
            name=upload.name,
            options=options_of(upload.options),
            dry_run=preview,
            progress=lambda rows: show(rows_read=rows),
            watch=lambda step, done: show(step=step, percent_done=done and round(100 * done)),
        )
    upload.state = UploadState.CHECKED if preview else UploadState.LOADED
    upload.preview = preview.getvalue() if preview else ""
    upload.rows_read, upload.report = report.rows, "\n".join([f"{report}.", *report.notes])


class _FirstLines(io.StringIO):
    """A text buffer that keeps only the header and the first `PREVIEW_ROWS` rows."""

    def write(self, text: str) -> int:
        if (room := PREVIEW_ROWS + 1 - self.getvalue().count("\n")) > 0:
            super().write("".join(text.splitlines(keepends=True)[:room]))
        return len(text)


@contextmanager
def _progress_writer(upload: Upload) -> Iterator[Callable[..., None]]:
    """Yields a function that updates the upload on a second connection, to show progress at once."""
    with closing(connection.copy()) as aside:

        def show(**fields: Any) -> None:
            assignments = ", ".join(f"{name} = %s" for name in fields)
            with aside.cursor() as cursor:
                cursor.execute(
                    f"UPDATE corpactions_upload SET {assignments} WHERE id = %s",
                    [*fields.values(), upload.pk],
                )

        yield show
