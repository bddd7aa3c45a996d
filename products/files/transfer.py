"""Takes a file off the wire, a part at a time: whole, unpacked, and within its limit."""

import gzip
import hashlib
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from tempfile import TemporaryFile
from typing import IO, NamedTuple

from products.errors import Refusal
from products.files.limits import MB

GZIP_MAGIC = b"\x1f\x8b"
MAX_INFLATION = 100
ALWAYS_UNPACKED = 16 * MB  # whatever the inflation


class TooLarge(Refusal):
    pass


class Received(NamedTuple):
    file: IO[bytes]
    digest: str  # of the unpacked bytes


@contextmanager
def receiving(stream: IO[bytes], *, length: int | None, is_gzip: bool, max_bytes: int) -> Iterator[Received]:
    """`length` is what the sender promised, if anything. A gzip file is also known by its first bytes."""
    too_large = TooLarge(f"is larger than {max_bytes:,} bytes")
    if length and length > max_bytes:
        raise too_large
    with TemporaryFile() as sent, TemporaryFile() as unpacked:
        try:
            size = _copy(stream, sent, max_bytes, too_large)
        except OSError as error:
            if error.errno and not isinstance(error, ConnectionError | TimeoutError):
                raise  # our own disk, which is no fault of the sender
            raise Refusal("broke off before its end") from None
        # A table that is cut at the end of a line would pass for a whole one.
        if length is not None and size != length:
            raise Refusal(f"broke off after {size:,} of {length:,} bytes")
        file = sent
        if sent.read(2) == GZIP_MAGIC or is_gzip:
            file, size = unpacked, _unpack(sent, unpacked, size, max_bytes, too_large)
        if not size:
            raise Refusal("is empty: send the file itself as the body")
        file.seek(0)
        digest = hashlib.file_digest(file, "sha256").hexdigest()
        file.seek(0)
        yield Received(file, digest)


def _unpack(packed: IO[bytes], to: IO[bytes], size: int, max_bytes: int, too_large: TooLarge) -> int:
    if (plausible := max(ALWAYS_UNPACKED, MAX_INFLATION * size)) < max_bytes:
        max_bytes = plausible
        too_large = TooLarge(f"unpacks to more than {MAX_INFLATION} times its size, like a zip bomb")
    packed.seek(0)
    try:
        with gzip.GzipFile(fileobj=packed, mode="rb") as unpacking:
            return _copy(unpacking, to, max_bytes, too_large)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise Refusal("is not a whole gzip file") from None


def _copy(source: IO[bytes] | gzip.GzipFile, to: IO[bytes], max_bytes: int, too_large: TooLarge) -> int:
    size = 0
    while part := source.read(MB):
        if (size := size + len(part)) > max_bytes:
            raise too_large
        to.write(part)
    to.seek(0)
    return size
