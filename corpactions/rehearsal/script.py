"""A book's folder, read through before anything is written."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any, Self

from corpactions.notices import MAX_BYTES, read_notice
from products.calendars import previous_trading_day
from products.errors import Refusal
from products.files import Options, read_rows
from products.management.base import opened

REFERENCE_KINDS = ("products", "series")
DAILY_KINDS = ("positions", "settlement_prices", "orders", "closing_prices", "fair_values")


@dataclass(frozen=True)
class ScriptedNotice:
    name: str
    data: bytes
    day: date


@dataclass(frozen=True)
class Script:
    files: Mapping[str, Path]
    row_days: Mapping[str, frozenset[date]]  # of each daily kind
    notices: Sequence[ScriptedNotice]  # in the order in which they are drafted

    @property
    def days(self) -> set[date]:
        return {notice.day for notice in self.notices}.union(*self.row_days.values())

    @classmethod
    def read(cls, folder: Path) -> Self:
        files = {k: path for k in (*REFERENCE_KINDS, *DAILY_KINDS) if (path := folder / f"{k}.csv").exists()}
        if "products" not in files:
            raise Refusal(f"{folder} is not a book: it has no products.csv")
        row_days = {}
        for kind, path in files.items():
            with opened(path) as stream:
                days = {
                    row.date if kind in DAILY_KINDS else None for row in read_rows(kind, stream, Options())
                }
            row_days[kind] = frozenset(filter(None, days))
        paths = [path for path in sorted(folder.glob("notices/*")) if path.is_file() and path.name[0] != "."]
        return cls(files, row_days, _notices(paths))


def _notices(paths: Sequence[Path]) -> list[ScriptedNotice]:
    read = []
    for path in paths:
        with opened(path) as stream:
            data = stream.read(MAX_BYTES + 1)
            read.append((path, data, read_notice(data).to_json()))
    days_of_events = {r.get("event_reference"): day for _, _, r in read if (day := _day(r))}
    ordered = []
    for path, data, reading in read:
        if not (day := _day(reading) or days_of_events.get(reading.get("event_reference") or "")):
            raise Refusal(f"{path}: states neither its own date nor an ex date")
        order = (
            day,
            reading.get("function", "new") != "new",
            reading.get("sequence") or 0,
            reading.get("circular") or "",
        )
        ordered.append((order, ScriptedNotice(str(path), data, day)))
    return [notice for _, notice in sorted(ordered, key=lambda pair: pair[0])]


def _day(reading: Mapping[str, Any]) -> date | None:
    """A notice with no date of its own arrives on the last cum day."""
    if stated := reading.get("date") or reading.get("last_cum_date"):
        return date.fromisoformat(stated)
    return previous_trading_day(date.fromisoformat(reading["ex_date"])) if reading.get("ex_date") else None
