"""Lets every log line carry the id of the action at hand."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

current_action: ContextVar[int | None] = ContextVar("current_action", default=None)


@contextmanager
def about_action(action_id: int) -> Iterator[None]:
    token = current_action.set(action_id)
    try:
        yield
    finally:
        current_action.reset(token)
