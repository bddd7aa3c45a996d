"""EXDATE_HOME: the folder of the embedded database and the generated secret key."""

import fcntl
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from products.errors import Refusal


def home() -> Path:
    data = os.environ.get("XDG_DATA_HOME") or "~/.local/share"
    return Path(os.environ.get("EXDATE_HOME") or f"{data}/exdate").expanduser().absolute()


def make_home(folder: Path) -> Path:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise Refusal(f"cannot create {folder}: {error.strerror}", field="EXDATE_HOME") from None
    if not os.access(folder, os.W_OK):
        raise Refusal(f"cannot write to {folder}", field="EXDATE_HOME")
    return folder


@contextmanager
def locked(path: Path, mode: int = fcntl.LOCK_EX) -> Iterator[int]:
    """A lock between processes. The kernel drops it with its holder, so none is ever stale."""
    descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o600)
    try:
        fcntl.flock(descriptor, mode)
        yield descriptor
    finally:
        os.close(descriptor)


def is_locked(path: Path) -> bool:
    try:
        with locked(path, fcntl.LOCK_EX | fcntl.LOCK_NB):
            return False
    except BlockingIOError:
        return True


def secret_key() -> str:
    with locked(make_home(home()) / "secret-key") as descriptor:
        if not (key := os.read(descriptor, 200)):
            key = secrets.token_urlsafe(50).encode()
            os.write(descriptor, key)
        return key.decode().strip()
