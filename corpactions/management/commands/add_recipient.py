from typing import Any

from django.core.management import CommandParser

from corpactions.models.publications import LANGUAGES
from corpactions.services.member_mail import add_recipient
from products.management import base
from products.queries import clock
from products.services.audit import COMMAND_LINE, service_account


class Command(base.Command):
    help = "Has every circular and message mailed to an address of a member."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("member", help="the member's code")
        parser.add_argument("address")
        parser.add_argument("--language", choices=LANGUAGES, default=LANGUAGES[0])

    def handle(self, *args: Any, member: str, address: str, language: str, **options: Any) -> None:
        by: dict[str, Any] = {"actor": service_account(COMMAND_LINE), "now": clock.now()}
        recipient = add_recipient(**by, member=base.member_named(member), address=address, language=language)
        self.tell(f"{recipient} gets circulars and messages in {recipient.get_language_display()}.")
