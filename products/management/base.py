"""What the product's commands share."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from django.core.management import BaseCommand

from products.errors import Refusal, located
from products.models import Member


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


def member_named(code: str) -> Member:
    if not (member := Member.objects.filter(code=code.strip().upper()).first()):
        raise Refusal(f"the book has no member {code!r}: a file that names one creates it")
    return member
