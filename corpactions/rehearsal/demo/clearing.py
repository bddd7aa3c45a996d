"""Stands in for the clearing house, which sends the whole book on every book day."""

from datetime import date, datetime
from io import BytesIO

from corpactions.models import CorporateAction, Upload
from corpactions.rehearsal.replay import Replay
from corpactions.rehearsal.script import Script
from corpactions.services.loading import load_file
from corpactions.services.uploading import keep_late_file
from products.errors import Refusal, TooLate
from products.files import Options
from products.files.writing import csv_chunks
from products.models import Position
from products.services.audit import COMMAND_LINE, service_account

COLUMNS = {
    "member": "account__member__code",
    "account": "account__code",
    "series_id": "series",
    "product": "series__product__code",
    **{name: f"series__{name}" for name in ("expiry", "call_put", "strike", "version")},
    "long": "long",
    "short": "short",
}


def deliver(now: datetime, kind: str, day: date, text: str, options: Options | None = None) -> None:
    """Loads a file as a feed would, so that whoever visits the demo is a second person."""
    actor, stream = service_account(COMMAND_LINE), BytesIO(text.encode())
    name = f"{kind}-{day}.csv"
    load_file(actor=actor, now=now, kind=kind, stream=stream, name=name, options=options or Options())


def deliver_late(now: datetime, kind: str, day: date, text: str) -> Upload:
    """Sends a file that an adjustment has overtaken, and returns it as it is kept."""
    try:
        deliver(now, kind, day, text)
    except TooLate as late:
        return keep_late_file(
            actor=service_account(COMMAND_LINE),
            now=now,
            kind=kind,
            name=f"{kind}-{day}-corrected.csv",
            file=BytesIO(text.encode()),
            options=Options(),
            refusal=late,
        )
    raise Refusal(f"the demo's file of {day} was meant to come too late")


class QuietMarket(Replay):
    """Where the script has no snapshot for a book day, nobody has traded since the last one."""

    def load_positions(self, now: datetime, script: Script, day: date) -> None:
        if day in script.row_days.get("positions", ()):
            super().load_positions(now, script, day)
        elif any(
            action.book_date == day for action in CorporateAction.objects.awaited().filter(ex_date__gt=day)
        ):
            held = Position.objects.on(day).open().order_by("id").values_list(*COLUMNS.values())
            text = "".join(csv_chunks(["date", *COLUMNS], ((day, *row) for row in held)))
            deliver(now, "positions", day, text, Options(snapshot=True))
