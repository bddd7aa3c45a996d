"""Loads a file into the book, with all that follows from it for the actions."""

from collections.abc import Callable
from datetime import date, datetime
from typing import BinaryIO, TextIO

from django.contrib.auth.models import User

from corpactions.queries.due import pending_ex_dates
from corpactions.queries.fair_values import frozen_products
from corpactions.queries.feeds import require_supervision_or_feed
from corpactions.queries.prices import close_currencies
from corpactions.queries.shares import coming_isins
from corpactions.services.alarms import check_loaded_positions
from corpactions.services.fair_value_files import load_fair_values
from corpactions.services.margins import book_loaded_margins
from corpactions.services.pricing import enter_loaded_closes
from corpactions.services.winding_down import alarm_for_halted
from products.errors import located
from products.files import Options
from products.models import Position
from products.progress import Watcher, unwatched
from products.services.audit import COMMAND_LINE, Operation, operation
from products.services.loading import Outlook, Report, load


def load_file(
    *,
    actor: User,
    now: datetime,
    kind: str,
    stream: BinaryIO,
    name: str,
    options: Options,
    dry_run: TextIO | None = None,
    progress: Callable[[int], None] | None = None,
    only_date: date | None = None,
    watch: Watcher = unwatched,
) -> Report:
    """Loads a CSV or xlsx file, whole or not at all, and books the margin or raises the alarms that follow.

    For supervision, a feed of that kind, or the command line. Locks the shares that the file names. Refuses
    with each faulty line, and with `TooLate` where an adjustment has already used that day's rows. A dry run
    writes the rows as understood to `dry_run`, and changes nothing.
    """
    if actor.username != COMMAND_LINE:
        require_supervision_or_feed(actor, kind)
    file_name = "".join(filter(str.isprintable, name.rpartition("/")[2]))
    with located(source=name), operation(actor=actor, now=now, reason=f"loaded from {file_name}") as op:
        report = load(
            op,
            kind=kind,
            stream=stream,
            options=options,
            pending=pending_ex_dates,
            dry_run=dry_run,
            progress=progress,
            only_date=only_date,
            name=file_name,
            watch=watch,
            outlook=Outlook(coming_isins, close_currencies, frozen_products),
            loader=load_fair_values if kind == "fair_values" else None,
            then=lambda report: _follow_up(op, kind, report),
        )
        watch("Sealing the audit chain", None)
        return report


def _follow_up(op: Operation, kind: str, report: Report) -> None:
    if kind == "closing_prices":
        enter_loaded_closes(op)
    elif kind == "settlement_prices":
        report.notes += book_loaded_margins(op)
    elif kind == "positions":
        report.notes += check_loaded_positions(op)
        if Position.history.filter(operation=op.id).exists():  # not for a repeat
            report.notes += alarm_for_halted(op, report.product_codes)
