from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.core.management import CommandParser

from corpactions.services.loading import load_file
from corpactions.services.uploading import keep_late_file
from products.errors import Refusal, TooLate
from products.files import KINDS, Options
from products.files.dates import DATE_ORDERS
from products.files.numbers import DECIMAL_MARKS
from products.management import base
from products.queries import clock
from products.services.audit import COMMAND_LINE, service_account

ROWS_A_MESSAGE = 100_000


class Command(base.Command):
    help = "Loads a CSV or xlsx file into the book, whole or not at all."
    _logged = 0

    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("kind", choices=KINDS)
        add("file", type=Path)
        add(
            "--dry-run", action="store_true", help="check and print the rows as understood, and write nothing"
        )
        add(
            "--complete", action="store_true", help="close the holdings in its products that it does not name"
        )
        add(
            "--snapshot",
            action="store_true",
            help="the whole book on one date: close all that it does not name",
        )
        add("--date", help="the day of a file with no date column, or on which a series file was made")
        add("--member", default="", help="the member of a file with no member column")
        add("--account", default="", help="the account of a file with no account column")
        add("--decimal-mark", default="", choices=DECIMAL_MARKS, help="settles numbers such as 1,250")
        add("--date-order", default="", choices=DATE_ORDERS, help="settles dates such as 03/04/2026")
        add("--encoding", default="", help="of a file that is not UTF-8, UTF-16 or Windows-1252")
        add("--sheet", default="", help="the sheet to read, where several would do")
        add("--user", help="the supervisor on record for the load")

    def handle(self, *, kind: str, file: Path, dry_run: bool, user: str | None, **given: Any) -> None:
        options = Options(**{option.name: given[option.name] for option in fields(Options)})
        actor = _actor(user)
        bar = self.progress_bar(prints_rows=dry_run)
        with base.opened(file) as stream, _offered_if_late(actor, kind, file, options, dry_run), bar as watch:
            report = load_file(
                actor=actor,
                now=clock.now(),
                kind=kind,
                stream=stream,
                name=str(file),
                options=options,
                dry_run=self.stdout if dry_run else None,  # type: ignore[arg-type]
                progress=None if self.stderr.isatty() else self._log_rows,
                watch=watch,
            )
        for note in report.notes:
            self.tell(note)
        self.tell(f"Dry run, nothing written. {report}." if dry_run else f"Loaded {report}.")

    def _log_rows(self, rows: int) -> None:
        if rows >= self._logged + ROWS_A_MESSAGE:
            self._logged = rows - rows % ROWS_A_MESSAGE
            self.tell(f"{self._logged:,} rows read")


@contextmanager
def _offered_if_late(actor: User, kind: str, file: Path, options: Options, dry_run: bool) -> Iterator[None]:
    try:
        yield
    except TooLate as late:
        if dry_run or not file.is_file():  # a pipe cannot be read twice
            raise TooLate(*late.faults, "upload it under Files to propose it as a correction") from None
        with base.opened(file) as stream:
            kept = keep_late_file(
                actor=actor,
                now=clock.now(),
                kind=kind,
                name=file.name,
                file=stream,
                options=options,
                refusal=late,
            )
        page = f"{settings.BASE_URL}/admin/corpactions/upload/{kept.pk}/change/"
        raise TooLate(*late.faults, f"nothing was loaded. Propose it as a correction at {page}") from None


def _actor(name: str | None) -> User:
    if name is None:
        return service_account(COMMAND_LINE)
    if not (user := User.objects.filter(username=name, is_active=True).first()):
        raise Refusal(f"there is no active user {name!r}", field="--user")
    return user
