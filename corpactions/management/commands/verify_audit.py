from typing import Any

from django.core.management import CommandParser

from corpactions.queries.verification import audit_faults
from products.errors import Refusal
from products.management import base
from products.models import AuditLink


class Command(base.Command):
    help = "Checks the audit chain, and exits non-zero where it has been tampered with."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--head",
            action="append",
            default=[],
            help="A digest published earlier, which must be in the chain.",
        )

    def handle(self, *args: Any, head: list[str], **options: Any) -> None:
        last = AuditLink.objects.order_by("number").last()
        with self.progress_bar() as watch:
            faults = audit_faults(head, watch=watch)
        if faults:
            raise Refusal(*faults)
        self.stdout.write(
            f"intact: {last.number} links, head {last.digest}" if last else "intact: no links yet"
        )
