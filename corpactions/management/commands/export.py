from typing import Any

from django.core.management import CommandParser

from corpactions.queries.exports import EXPORTS
from products.files.writing import ROWS_A_CHUNK, csv_chunks
from products.management import base
from products.progress import unwatched


class Command(base.Command):
    help = "Prints a table as CSV."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", choices=EXPORTS)

    def handle(self, *args: Any, kind: str, **options: Any) -> None:
        export = EXPORTS[kind]
        with self.progress_bar(prints_rows=True) as watch:
            total = 0 if watch is unwatched else export.everything.count()
            for done, chunk in enumerate(csv_chunks(export.header, export.rows())):
                self.stdout.write(chunk, ending="")
                watch("Writing the rows", min(done * ROWS_A_CHUNK / (total or 1), 1))
