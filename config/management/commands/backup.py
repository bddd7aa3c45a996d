from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from config import dumps
from products.management import base


class Command(base.Command):
    help = "Writes the whole database to one file, while work goes on."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        with self.progress_bar() as watch:
            watch("Writing the backup", None)
            dumps.backup(file)
        self.tell(f"Wrote {file}.")
