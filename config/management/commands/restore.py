from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from config import dumps
from products.management import base


class Command(base.Command):
    help = "Fills an empty database from a backup, whole or not at all."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        with self.progress_bar() as watch:
            watch("Restoring the backup", None)
            dumps.restore(file)
        self.tell(f"Restored {file}. Check it with `exdate verify_audit`.")
