from typing import Any

from django.core.management import CommandParser

from corpactions.queries.exports import EXPORTS
from products.files.writing import csv_chunks
from products.management import base


class Command(base.Command):
    help = "Prints a table as CSV."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", choices=EXPORTS)

    def handle(self, *args: Any, kind: str, **options: Any) -> None:
        export = EXPORTS[kind]
        for chunk in csv_chunks(export.header, export.rows()):
            self.stdout.write(chunk, ending="")
