from typing import Any

from django.contrib.auth.models import User
from django.core.management import CommandParser

from corpactions.queries.feeds import KINDS
from corpactions.services.feed_tokens import issue_feed_token
from products.errors import Refusal
from products.management import base
from products.queries import clock
from products.services.audit import COMMAND_LINE, service_account


class Command(base.Command):
    help = "Prints a new token that may deliver these kinds, and nothing else. It is printed once."

    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("name", help="of the feed: a new token under a known name carries that feed on")
        add("--kind", choices=KINDS, action="extend", nargs="+", required=True, help="may be repeated")
        add(
            "--holder",
            action="append",
            default=[],
            help="the login of someone who sees the token, and so must never confirm what it delivers",
        )

    def handle(self, *args: Any, name: str, kind: list[str], holder: list[str], **options: Any) -> None:
        holders = list(User.objects.filter(username__in=holder))
        if unknown := set(holder) - {user.username for user in holders}:
            raise Refusal(f"there is no user {min(unknown)!r}", field="--holder")
        actor = service_account(COMMAND_LINE)
        self.stdout.write(
            issue_feed_token(actor=actor, now=clock.now(), name=name, kinds=kind, holders=holders)
        )
