"""Reads back the files of uploads. They are stored in parts, so that no process holds a whole one."""

import hashlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from tempfile import TemporaryFile
from typing import Any, BinaryIO

from corpactions.models import Upload
from products.files import Options

SWITCHES = ("complete", "snapshot")


def storable_name(name: str) -> str:
    """A sender's file name without control characters, cut to fit its column. The extension survives."""
    return "".join(filter(str.isprintable, name))[-255:]


def parts_of(upload: Upload) -> Iterator[bytes]:
    for pk in list(upload.parts.order_by("id").values_list("pk", flat=True)):
        yield bytes(upload.parts.get(pk=pk).data)


@contextmanager
def file_of(upload: Upload) -> Iterator[BinaryIO]:
    """The upload's bytes in a temporary file."""
    with TemporaryFile() as file:
        for data in parts_of(upload):
            file.write(data)
        file.seek(0)
        yield file


def digest_of_file(file: BinaryIO) -> str:
    """The file's SHA-256. Rewinds the file afterwards."""
    digest = hashlib.file_digest(file, "sha256").hexdigest()  # type: ignore[call-overload]
    file.seek(0)
    return digest


def options_of(stored: Mapping[str, Any]) -> Options:
    """Rebuilds the reading options that an upload stored as text."""
    return Options(**{**stored, **{name: bool(stored.get(name)) for name in SWITCHES}})
