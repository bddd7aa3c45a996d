from collections.abc import Callable

# Is told the step that long work has reached and, where it is known, how much of that is done, from 0 to 1.
Watcher = Callable[[str, float | None], None]


def unwatched(step: str, done: float | None) -> None:
    """The watcher where nobody is watching."""
