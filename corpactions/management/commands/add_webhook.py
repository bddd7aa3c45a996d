from typing import Any

from django.core.management import CommandParser

from corpactions.services.webhooks import add_webhook
from products.management import base
from products.queries import clock
from products.services.audit import COMMAND_LINE, service_account


class Command(base.Command):
    help = "Has the feed's events posted to a member's URL, and prints the secret that signs them, once."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("member", help="the member's code")
        parser.add_argument("url", help="HTTPS, unless it lies within EXDATE_WEBHOOK_NETWORKS")
        parser.add_argument(
            "--cursor", type=int, help="post the events after this one: 0 for all, by default only new ones"
        )

    def handle(self, *args: Any, member: str, url: str, cursor: int | None, **options: Any) -> None:
        by: dict[str, Any] = {"actor": service_account(COMMAND_LINE), "now": clock.now()}
        self.stdout.write(add_webhook(**by, member=base.member_named(member), url=url, cursor=cursor))
