from typing import Any

from django.core.management import CommandParser

from config import runner
from corpactions.rehearsal.demo import stage_demo
from corpactions.rehearsal.demo.present import OVERDUE
from corpactions.rehearsal.worker import private_worker
from products.management import base
from products.models import Member
from products.queries import clock
from products.services.audit import COMMAND_LINE, service_account
from products.services.tokens import issue_token


class Command(base.Command):
    help = "Replays a bundled book in a database of its own, leaves work at each step, and serves it."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000)

    def handle(self, *args: Any, port: int, **options: Any) -> None:
        with runner.listening("127.0.0.1", port) as listener:
            self.tell("Replaying the demo's book. It starts afresh each time.")
            with private_worker() as sweep, self.progress_bar() as watch:
                passwords = stage_demo(sweep, watch)
            member, actor = Member.objects.get(code="ALPHA"), service_account(COMMAND_LINE)
            token = issue_token(actor=actor, now=clock.now(), member=member, name="Demo")
            guide = _guide(runner.url_of(listener), passwords, token)
            runner.run(listener, started=lambda: self._show(guide))

    def _show(self, guide: str) -> None:
        self.stdout.write(guide)
        self.stdout.flush()


def _guide(url: str, passwords: dict[str, str], token: str) -> str:
    logins = "\n".join(f"  login: {name:14} password: {password}" for name, password in passwords.items())
    return f"""
Market supervision  {url}/admin/
Signatories         {url}/approvals/
Circulars           {url}/circulars/
Member API          {url}/api/v1/docs/

{logins}

Member ALPHA's token: {token}
  curl -H "Authorization: Bearer {token}" {url}/api/v1/adjustments/

{OVERDUE.name} is overdue. Log in as supervisor, confirm its closing price,
{OVERDUE.currency} {OVERDUE.price}, and the worker applies the adjustment within seconds.

Ctrl-C stops the demo.
"""
