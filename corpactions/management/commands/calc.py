import json
from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from corpactions.calc.request import calculate_all
from products.management import base


class Command(base.Command):
    help = "What-if, with no database: one JSON request, or one a line. Prints one JSON result a line."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        with base.opened(file) as stream:
            results = calculate_all(stream)
        for result in results:
            self.stdout.write(json.dumps(result))
            for warning in result["warnings"]:
                self.tell(f"warning: {warning}")
