"""One load under way, and the steps that every kind of file takes."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import connection

from products.errors import Fault, LateFault
from products.figures import plain
from products.files import Options
from products.files.limits import MAX_FAULTS
from products.files.reading import refuse
from products.models.base import Tracked
from products.services import bulk
from products.services.audit import Operation
from products.services.locking import Lock, lock_shares, take_lock

MAX_NAMED = 20

# A series' id, a date, and the strike and version that the series had before that date.
FormerTerms = tuple[int, date, Decimal | None, int]


@dataclass
class Report:
    rows: int = 0
    added: int = 0
    changed: int = 0
    unchanged: int = 0
    notes: list[str] = field(default_factory=list)
    product_codes: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        rows = "1 row" if self.rows == 1 else f"{self.rows:,} rows"
        return f"{rows}: {self.added:,} added, {self.changed:,} changed, {self.unchanged:,} unchanged"


@dataclass(frozen=True)
class Rule:
    field: str
    broken_if: str  # SQL
    cause: str  # may name the row's columns, in braces
    is_lateness: bool = False  # a signed correction may break it


@dataclass(frozen=True)
class Outlook:
    """What signed actions mean for a file. Each is asked when it is needed."""

    coming_isins: Callable[[], Mapping[str, int]] = dict  # the share that is about to get each
    close_currencies: Callable[[], Mapping[tuple[int, date], str]] = dict  # by share and day
    frozen_products: Callable[[], Mapping[str, date]] = dict  # since when each gets no new series


@dataclass
class Batch:
    op: Operation
    options: Options
    pending: Callable[[], Mapping[str, date]]
    faults: list[Fault]
    report: Report
    name: str = ""
    former_terms: Iterable[FormerTerms] | None = None  # given for a signed correction
    outlook: Outlook = Outlook()

    def lock(self, product_codes: Sequence[str] = (), share_ids: Sequence[int] = ()) -> None:
        # Loads take turns, as two of them could name the same new member, share or order.
        take_lock(Lock.LOAD)
        lock_shares(share_ids, product_codes=product_codes)

    def check(self, *rules: Rule, rows: str = "matched") -> None:
        """Notes the first rule that each row breaks."""
        rules = tuple(rule for rule in rules if not rule.is_lateness or self.former_terms is None)
        if not rules:
            return
        cases = " ".join(f"WHEN {rule.broken_if} THEN {number}" for number, rule in enumerate(rules))
        broken = f"SELECT CASE {cases} END AS broken, * FROM {rows}"
        known = {fault.line for fault in self.faults if fault.line}
        with connection.cursor() as cursor:
            cursor.execute(
                f"SELECT * FROM ({broken}) r WHERE broken >= 0 ORDER BY line LIMIT {MAX_FAULTS + 1}"
            )
            for values in cursor.fetchall():
                row = dict(zip((column.name for column in cursor.description), values, strict=True))
                if row["line"] not in known:
                    known |= {row["line"]} - {None}
                    rule, shown = rules[row["broken"]], {name: _shown(value) for name, value in row.items()}
                    cause = " ".join(rule.cause.format_map(shown).split())
                    self.faults.append(
                        (LateFault if rule.is_lateness else Fault)(cause, rule.field, row["line"])
                    )

    def drop_repeats(self, what: str, key: str, values: str) -> None:
        """Rows with one key must agree in these values, and then count once."""
        if not has_repeats(key):
            return
        ranked = f"""(
            SELECT line, first_value(line) OVER same AS first_line,
                   ROW({values})::text <> first_value(ROW({values})::text) OVER same AS differs
            FROM matched WINDOW same AS (PARTITION BY {key} ORDER BY line)
        ) ranked"""
        self.check(
            Rule("", "differs", f"line {{first_line}} gives the same {what} other values"), rows=ranked
        )
        bulk.execute(f"DELETE FROM matched WHERE line IN (SELECT line FROM {ranked} WHERE line > first_line)")

    def refuse_faults(self) -> None:
        refuse(self.faults)

    def update(
        self, model: type[Tracked], assignments: str, params: bulk.Params = None, *, rows: str = "matched"
    ) -> int:
        """Changes the stored row of each row `r` that has an `old_id` and is not `is_unchanged`."""
        where = changed_rows(rows, "NOT r.is_unchanged")
        return bulk.update(self.op, model, assignments, params, source=f"{rows} r", where=where)

    def count(self, *, added: int, changed: int = 0) -> None:
        self.report.added, self.report.changed = added, changed
        self.report.unchanged = self.report.rows - added - changed

    def note(self, what: str, select: str) -> None:
        """Reports the first few names that the query gives, if it gives any."""
        counted = f"SELECT name, count(*) OVER () FROM ({select}) names (name) ORDER BY 1 LIMIT {MAX_NAMED}"
        if found := fetch(counted):
            more = f" and {found[0][1] - MAX_NAMED:,} more" if found[0][1] > MAX_NAMED else ""
            self.report.notes.append(f"{what}: {', '.join(name for name, _ in found)}{more}.")


def fetch(select: str, params: bulk.Params = None) -> list[tuple[Any, ...]]:
    with connection.cursor() as cursor:
        cursor.execute(select, params)
        return cursor.fetchall()


def column(select: str) -> list[Any]:
    return [value for (value,) in fetch(select)]


def has_repeats(key: str) -> bool:
    """Whether rows of `matched` share this key. It spares most files the sort that finds out which."""
    return bool(fetch(f"SELECT 1 FROM matched GROUP BY {key} HAVING count(*) > 1"))


def changed_rows(rows: str, condition: str) -> str:
    """Joins the stored rows `t` to those of a temporary table `r` that meet the condition, by `old_id`."""
    ids = f"SELECT old_id FROM {rows} r WHERE old_id IS NOT NULL AND {condition}"
    return f"t.id = ANY(ARRAY({ids})) AND t.id = r.old_id AND {condition}"  # the array leads to the index


def _shown(value: object) -> object:
    return plain(value) if isinstance(value, Decimal) else "" if value is None else value
