"""What the product's commands share."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from django.core.management import BaseCommand

from products.errors import Refusal, located
from products.models import Member
from products.progress import Watcher, unwatched


class Command(BaseCommand):
    """Results go to standard output and messages to standard error. `config.cli` prints a refusal."""

    requires_system_checks = []
    suppressed_base_arguments = {
        "--force-color", "--no-color", "--pythonpath", "--settings", "--traceback", "--verbosity", "--version"
    }  # fmt: skip

    def tell(self, message: str) -> None:
        self.stderr.write(message, style_func=str)

    @contextmanager
    def progress_bar(self, *, prints_rows: bool = False) -> Iterator[Watcher]:
        """Shows in a terminal, and vanishes when the work is done. A log gets none of it."""
        # A bar would run through rows that are printed to the same terminal.
        if not self.stderr.isatty() or (prints_rows and self.stdout.isatty()):
            yield unwatched
            return
        from rich.console import Console  # slow to import, and scripts have no use for it
        from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeElapsedColumn

        console = Console(file=self.stderr._out)
        columns = ("{task.description}", BarColumn(), TaskProgressColumn(), TimeElapsedColumn())
        with Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:

            def show(step: str, done: float | None) -> None:
                if not bar.tasks or bar.tasks[-1].description != step:
                    for task in bar.task_ids:
                        bar.remove_task(task)
                    bar.add_task(step, total=None if done is None else 1)
                bar.update(bar.task_ids[-1], completed=done)

            yield show


@contextmanager
def opened(path: Path) -> Iterator[BinaryIO]:
    """The file, with its name on every refusal."""
    with located(source=str(path)):
        try:
            file = path.open("rb")
        except OSError as error:
            raise Refusal(f"cannot be read: {error.strerror}") from None
        with file:
            yield file


def member_named(code: str) -> Member:
    if not (member := Member.objects.filter(code=code.strip().upper()).first()):
        raise Refusal(f"the book has no member {code!r}: a file that names one creates it")
    return member
