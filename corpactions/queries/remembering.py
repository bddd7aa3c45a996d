"""Lets many checks ask the same question, and the database answer it once."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from django.db import connection

P = ParamSpec("P")
T = TypeVar("T")

_answers: ContextVar[dict[Hashable, Any]] = ContextVar("answers")


@contextmanager
def remembering() -> Iterator[None]:
    """Within it, each `remembered` query runs once, and again after a write or a wait for a share's lock."""
    if _answers.get(None) is not None:
        yield
        return
    token = _answers.set({})
    try:
        with connection.execute_wrapper(_forget_on_write):
            yield
    finally:
        _answers.reset(token)


def _forget_on_write(execute: Callable[..., T], sql: str, *args: Any) -> T:
    if not sql.lstrip().startswith("SELECT") or " UPDATE" in sql:  # FOR UPDATE takes the lock
        _answers.get().clear()
    return execute(sql, *args)


def remembered(query: Callable[P, T]) -> Callable[P, T]:
    """The query's arguments must be hashable, and callers must not change its answer."""

    @wraps(query)
    def ask(*args: P.args, **kwargs: P.kwargs) -> T:
        if (answers := _answers.get(None)) is None:
            return query(*args, **kwargs)
        if (key := (query, args, *kwargs.items())) not in answers:
            answers[key] = query(*args, **kwargs)
        answer: T = answers[key]
        return answer

    return ask
