from datetime import timedelta
from typing import Any

from django.core.management import CommandParser
from django.utils import timezone

from products.errors import Refusal
from products.management import base
from products.queries import clock
from products.services.audit import COMMAND_LINE, service_account
from products.services.tokens import issue_token

MAX_DAYS = 3650


class Command(base.Command):
    help = "Prints a new API token for a member, once."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("member", help="the member's code")
        parser.add_argument("--name", default="", help="what the token is for")
        parser.add_argument("--days", type=int, help="after which it expires; by default it does not")

    def handle(self, *args: Any, member: str, name: str, days: int | None, **options: Any) -> None:
        holder = base.member_named(member)
        if days is not None and not 1 <= days <= MAX_DAYS:
            raise Refusal(f"must be from 1 to {MAX_DAYS}", field="--days")
        expires_at = timezone.now() + timedelta(days) if days else None
        actor = service_account(COMMAND_LINE)
        self.stdout.write(
            issue_token(actor=actor, now=clock.now(), member=holder, name=name, expires_at=expires_at)
        )
