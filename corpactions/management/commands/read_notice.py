import json
from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from corpactions.notices import MAX_BYTES, read_notice
from products.management import base


class Command(base.Command):
    help = "Prints the action that a notice states, as JSON. Needs no database."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="a circular, form, web notice, MT564, seev.031 or JSON")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        with base.opened(file) as stream:
            notice = read_notice(stream.read(MAX_BYTES + 1))
        self.stdout.write(json.dumps(notice.to_json(), indent=2))
        for warning in notice.warnings:
            self.tell(f"warning: {warning}")
