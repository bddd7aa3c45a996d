from typing import Any

from django.core.management import CommandParser

from config import runner
from products.management import base


class Command(base.Command):
    help = "Runs web server, Celery worker and beat on this machine, until Ctrl-C or SIGTERM."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--host", default="127.0.0.1", help="Off loopback, a proxy must provide HTTPS.")

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        with runner.listening(host, port) as listener:
            runner.run(listener, started=lambda: self.tell(f"Serving on {runner.url_of(listener)}/"))
