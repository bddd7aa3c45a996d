"""Files from the browser: kept in the database, then checked or loaded by the worker."""

import io
import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict
from datetime import datetime, timedelta
from tempfile import TemporaryFile
from typing import BinaryIO

from django.contrib.auth.models import User
from django.db import InterfaceError, OperationalError, connection, transaction

from corpactions.models import Upload, UploadPart, UploadState
from corpactions.models.uploads import QUEUED
from corpactions.queries.roles import Role, require
from corpactions.services.loading import load_file
from products.errors import Refusal, TooLate
from products.files import Options
from products.services.locking import Lock, take_lock

log = logging.getLogger(__name__)

PART_BYTES = 2**20
PREVIEW_ROWS = 50
MAX_ATTEMPTS = 3
KEPT_FOR = timedelta(days=2)


def accept_upload(
    *, actor: User, now: datetime, kind: str, name: str, parts: Iterable[bytes], options: Options, check: bool
) -> Upload:
    require(actor, Role.SUPERVISION)
    with transaction.atomic():
        UploadPart.objects.filter(
            upload__state=UploadState.CHECKED, upload__uploaded_at__lt=now - KEPT_FOR
        ).delete()
        upload = Upload.objects.create(
            kind=kind,
            name="".join(filter(str.isprintable, name))[-255:],
            options={name: value and str(value) for name, value in asdict(options).items()},
            state=UploadState.CHECKING if check else UploadState.LOADING,
            uploaded_by=actor,
            uploaded_at=now,
        )
        for data in parts:
            UploadPart.objects.create(upload=upload, data=data)
    return upload


def load_checked(*, actor: User, now: datetime, upload_id: int) -> None:
    """The load goes on record in the uploader's name, so nobody else can start it."""
    require(actor, Role.SUPERVISION)
    ready = Upload.objects.filter(
        pk=upload_id, state=UploadState.CHECKED, uploaded_by=actor, uploaded_at__gte=now - KEPT_FOR
    )
    if not ready.update(state=UploadState.LOADING, rows_read=0):
        raise Refusal(f"only your own dry run of the last {KEPT_FOR.days} days can be loaded, and only once")


def run_next_upload(*, now: datetime) -> None:
    """One at a time, so that files never take up the workers that an adjustment needs."""
    with transaction.atomic():
        if not take_lock(Lock.UPLOAD, wait=False):
            return
        if not (upload := Upload.objects.filter(state__in=QUEUED).first()):
            return
        try:
            _count_attempt(upload)
            _run(upload, now)
        except (OperationalError, InterfaceError):
            raise  # the database's trouble, not the file's: the next sweep tries again
        except Refusal as refusal:
            upload.state, upload.report = UploadState.REFUSED, str(refusal).replace("\0", "")
            upload.is_late = isinstance(refusal, TooLate)
        except Exception as error:
            log.exception("upload %s failed", upload.pk)
            upload.state, upload.report = UploadState.REFUSED, f"It failed: {type(error).__name__}"
        if upload.state != UploadState.CHECKED and not upload.is_late:
            upload.parts.all().delete()
        upload.attempts = 0
        upload.save()


def _count_attempt(upload: Upload) -> None:
    """A file that outlasts the task's time limit, or kills the worker, must not hold up the rest for ever."""
    if upload.attempts >= MAX_ATTEMPTS:
        raise Refusal(
            f"The work on it was cut off {MAX_ATTEMPTS} times, by a time limit or a failure of the servers. "
            "Send it again, or in smaller parts."
        )
    with closing(connection.copy()) as aside, aside.cursor() as cursor:  # so that no rollback undoes it
        cursor.execute("UPDATE corpactions_upload SET attempts = attempts + 1 WHERE id = %s", [upload.pk])


def _run(upload: Upload, now: datetime) -> None:
    preview = _FirstLines() if upload.state == UploadState.CHECKING else None
    switches = {name: bool(upload.options.get(name)) for name in ("complete", "snapshot")}
    with _file_of(upload) as file, _progress_of(upload) as progress:
        report = load_file(
            actor=upload.uploaded_by,
            now=now,
            kind=upload.kind,
            stream=file,
            name=upload.name,
            options=Options(**upload.options | switches),
            dry_run=preview,
            progress=progress,
        )
    upload.state = UploadState.CHECKED if preview else UploadState.LOADED
    upload.preview = preview.getvalue() if preview else ""
    upload.rows_read, upload.report = report.rows, "\n".join([f"{report}.", *report.notes])


class _FirstLines(io.StringIO):
    def write(self, text: str) -> int:
        if (room := PREVIEW_ROWS + 1 - self.getvalue().count("\n")) > 0:
            super().write("".join(text.splitlines(keepends=True)[:room]))
        return len(text)


@contextmanager
def _file_of(upload: Upload) -> Iterator[BinaryIO]:
    with TemporaryFile() as file:
        for data in upload.parts.order_by("id").values_list("data", flat=True).iterator(4):
            file.write(data)
        file.seek(0)
        yield file


@contextmanager
def _progress_of(upload: Upload) -> Iterator[Callable[[int], None]]:
    """On a connection of its own, as nothing that the load writes shows before it commits."""
    with closing(connection.copy()) as aside:

        def show(rows: int) -> None:
            with aside.cursor() as cursor:
                cursor.execute(
                    "UPDATE corpactions_upload SET rows_read = %s WHERE id = %s", [rows, upload.pk]
                )

        yield show
