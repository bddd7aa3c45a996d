"""How to know, and how to tell, that the wait for a lock has run out."""

from psycopg.errors import LockNotAvailable

BUSY = "Other work, such as a large load, has held this up for too long. Nothing was changed: try again."


def is_lock_timeout(error: BaseException) -> bool:
    return isinstance(error.__cause__, LockNotAvailable)
