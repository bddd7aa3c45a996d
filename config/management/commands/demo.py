from typing import Any

from django.core.management import CommandParser

from config import runner
from corpactions.rehearsal.demo import stage_demo
from corpactions.rehearsal.demo.present import OVERDUE
from products.management import base


class Command(base.Command):
    help = "Replays a bundled book in a database of its own, leaves work at each step, and serves it."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000)

    def handle(self, *args: Any, port: int, **options: Any) -> None:
        with runner.listening("127.0.0.1", port) as listener:
            self.tell("Replaying the demo's book. It starts afresh each time.")
            guide = _guide(runner.url_of(listener), stage_demo())
            runner.run(listener, started=lambda: self._show(guide))

    def _show(self, guide: str) -> None:
        self.stdout.write(guide)
        self.stdout.flush()


def _guide(url: str, passwords: dict[str, str]) -> str:
    logins = "\n".join(f"  login: {name:14} password: {password}" for name, password in passwords.items())
    return f"""
Market supervision  {url}/admin/
Signatories         {url}/approvals/
Circulars           {url}/circulars/

{logins}

{OVERDUE.name} is overdue. Log in as supervisor, confirm its closing price,
{OVERDUE.currency} {OVERDUE.price}, and the worker applies the adjustment within seconds.

Ctrl-C stops the demo.
"""
