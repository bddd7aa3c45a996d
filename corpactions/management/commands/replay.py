from datetime import date
from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from corpactions.models import CorporateAction
from corpactions.rehearsal.cast import Cast
from corpactions.rehearsal.replay import Replay, mark_rehearsal
from corpactions.rehearsal.script import Script
from corpactions.rehearsal.worker import private_worker
from products.errors import Refusal
from products.management import base


class Command(base.Command):
    help = "Rehearses a book in an empty database, day by day, through the real services and a real worker."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", type=Path)
        parser.add_argument("--until", type=date.fromisoformat, required=True, metavar="YYYY-MM-DD")
        parser.add_argument(
            "--snapshots", action="store_true", help="Load each day's positions as the whole book."
        )

    def handle(self, *args: Any, folder: Path, until: date, snapshots: bool = False, **options: Any) -> None:
        script = Script.read(folder)
        first_day = min([until, *script.days])
        cast = Cast.assemble(mark_rehearsal(first_day), prefix="stand-in-")
        with private_worker() as sweep:
            replay = Replay(cast, sweep, self.stdout.write, snapshots=snapshots)
            replay.open_book(script, first_day)
            cast.dismiss(replay.walk(script, first_day, until))
        blocked = CorporateAction.objects.exclude(blocked_reason="").in_order()
        if faults := [
            *replay.refusals,
            *(f"circular {a.circular} is blocked: {a.blocked_reason}" for a in blocked),
        ]:
            raise Refusal(*faults)
