from typing import Any

from django.core.management.commands import migrate

from config.schema import install_queue
from products.services.locking import Lock, lock_aside


class Command(migrate.Command):
    help = "Brings the tables up to date, and sets up Celery's queue unless there is an outside broker."

    def handle(self, *args: Any, **options: Any) -> None:
        if options["plan"] or options["check_unapplied"]:
            super().handle(*args, **options)
            return
        with lock_aside(Lock.SCHEMA):  # machines that are deployed together take turns
            super().handle(*args, **options)
            install_queue()
