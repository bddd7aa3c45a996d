"""What the product's commands share."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from django.core.management import BaseCommand

from products.errors import Refusal, located


class Command(BaseCommand):
    """Results go to standard output and messages to standard error. `config.cli` prints a refusal."""

    requires_system_checks = []
    suppressed_base_arguments = {
        "--force-color", "--no-color", "--pythonpath", "--settings", "--traceback", "--verbosity", "--version"
    }  # fmt: skip

    def tell(self, message: str) -> None:
        self.stderr.write(message, style_func=str)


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
