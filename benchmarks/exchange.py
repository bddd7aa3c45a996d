"""A made-up exchange. It enters the book as any other: by files, signatures and confirmed prices."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stdout
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal
from io import BytesIO, StringIO
from multiprocessing import get_context
from typing import Any

from django.db import connection
from stdnum.isin import from_natid

from corpactions.models import CorporateAction
from corpactions.rehearsal.cast import Cast
from corpactions.rehearsal.replay import at, mark_rehearsal
from corpactions.services import drafting
from corpactions.services.advancing import advance_share
from corpactions.services.loading import load_file
from products.files import Options
from products.models import Rehearsal

SHARES, SERIES, POSITIONS, ACTIONS = 1_000, 200_000, 1_000_000, 200
TENTHS = 3  # shares of a tenth of the large one's size: a short run is noisy, and needs more samples
MEMBERS, ACCOUNTS_EACH = 50, 4
LAST_CUM_DATE, EX_DATE = date(2026, 3, 17), date(2026, 3, 18)
EXPIRIES = [date(2026 + n // 4, 3 + n % 4 * 3, 15) for n in range(1, 11)]
RIGHTS = {"kind": "rights_issue", "terms": {"held": "7", "offered": "2", "subscription_price": "27.50"}}
SPLIT = {"kind": "split", "terms": {"shares_before": "1", "shares_after": "3"}}
KEY = "product,expiry,call_put,strike,version"


def shared_out(total: int, among: int) -> list[int]:
    return [total // among + (place < total % among) for place in range(among)]


@dataclass(frozen=True)
class Share:
    number: int
    series_count: int
    position_count: int

    @property
    def isin(self) -> str:
        return str(from_natid("DE", f"000B{self.number:05}"))

    @property
    def codes(self) -> list[str]:
        return [f"O{self.number}", f"F{self.number}"]

    @property
    def has_rights_issue(self) -> bool:
        """The large share, its tenths, and a quarter of the crowd. The rest adjust futures for a split."""
        return self.number <= TENTHS or self.number % 4 == 0

    def series(self) -> Iterator[str]:
        """Calls and puts over a ladder of strikes, and one future for each expiry."""
        option, future = self.codes
        for expiry, count in zip(EXPIRIES, shared_out(self.series_count, len(EXPIRIES)), strict=True):
            for n in range(count - 1):
                yield f"{option},{expiry},{'CP'[n % 2]},{Decimal(2000 + n // 2 * 5) / 100:.2f},0"
        yield from (f"{future},{expiry},,,0" for expiry in EXPIRIES)

    def holdings(self) -> Iterator[tuple[int, str, int, int]]:
        """Account number, series, long and short. A series' first holder is short against the rest."""
        counts = shared_out(self.position_count, self.series_count)
        for n, (series, holders) in enumerate(zip(self.series(), counts, strict=True)):
            longs = [0, *((n + k) % 97 + 1 for k in range(1, holders))]
            for k, long in enumerate(longs):
                account = (self.number + n + 19 * k) % (MEMBERS * ACCOUNTS_EACH)
                yield account, series, long, 0 if k else sum(longs)


class Exchange:
    def __init__(self, shares: list[Share]) -> None:
        self.shares = shares
        self.now = mark_rehearsal(LAST_CUM_DATE)
        self.cast = Cast.assemble(self.now)

    def series(self) -> Iterator[str]:
        return (series for share in self.shares for series in share.series())

    def holdings(self) -> Iterator[tuple[int, str, int, int]]:
        return (holding for share in self.shares for holding in share.holdings())

    def set_clock(self, now: datetime) -> None:
        self.now = now
        Rehearsal.objects.update(clock_at=now)

    def load(self, kind: str, file: bytes, **options: Any) -> None:
        by = {"actor": self.cast.supervisor, "now": self.now}
        load_file(**by, kind=kind, stream=BytesIO(file), name=f"{kind}.csv", options=Options(**options))

    def list_contracts(self) -> None:
        products = (
            f"{code},{type_},{share.isin},Company {share.number},XETR,EUR,100"
            for share in self.shares
            for code, type_ in zip(share.codes, ("option", "future"), strict=True)
        )
        header = "code,type,underlying_isin,underlying_name,market,currency,contract_size"
        self.load("products", csv_file(header, products))
        self.load("series", csv_file(KEY, self.series()))

    def price_file(self, day: date, shares: list[Share]) -> bytes:
        prices = (
            f"{day},{series},{'40.10' if ',,' in series else Decimal((n + day.day) % 900 + 5) / 100}"
            for share in shares
            for n, series in enumerate(share.series())
        )
        return csv_file(f"date,{KEY},price", prices)

    def prepare_ex_dates(self, moving: list[Share], *, has_statistics: bool = True) -> None:
        """Signs an action for each of these shares, and determines it after the close."""
        self.load("settlement_prices", self.price_file(LAST_CUM_DATE, moving))
        if has_statistics:
            settle()
        in_two_processes(self._announce, moving)
        self.set_clock(at(LAST_CUM_DATE, time(23)))
        closes = (f"{LAST_CUM_DATE},{share.isin},40,EUR" for share in moving if share.has_rights_issue)
        self.load("closing_prices", csv_file("date,isin,price,currency", closes))
        in_two_processes(self._determine, moving)
        self.set_clock(at(EX_DATE, time.min))
        if has_statistics:
            settle()

    def _announce(self, share: Share) -> None:
        content = {
            "company": f"Company {share.number}",
            "isin": share.isin,
            "currency": "EUR",
            "last_cum_date": str(LAST_CUM_DATE),
            "ex_date": str(EX_DATE),
            **(RIGHTS if share.has_rights_issue else SPLIT),
            "products": share.codes if share.has_rights_issue else share.codes[1:],
        }
        action = drafting.capture(actor=self.cast.supervisor, now=self.now, content=content)
        with redirect_stdout(StringIO()):  # the officers' e-mail
            self.cast.approve(self.now, action)

    def _determine(self, share: Share) -> None:
        self.cast.confirm_prices(self.now, action := action_on(share))
        advance_share(share_id=action.underlying_id, now=self.now)


class LargeExchange(Exchange):
    """A million positions: one large share, a few of a tenth its size, and a crowd of small ones."""

    def __init__(self, shrink: int) -> None:
        series, positions, others = SERIES // shrink, POSITIONS // shrink, SHARES // shrink - 1 - TENTHS
        self.large = Share(0, series // 10, positions // 5)
        self.tenths = [Share(1 + n, series // 100, positions // 50) for n in range(TENTHS)]
        series, positions = series * (90 - TENTHS) // 100, positions * (80 - 2 * TENTHS) // 100
        sizes = (shared_out(series, others), shared_out(positions, others))
        rest = [Share(number, *size) for number, size in enumerate(zip(*sizes, strict=True), 1 + TENTHS)]
        self.crowd = rest[: ACTIONS // shrink]
        super().__init__([self.large, *self.tenths, *rest])


def in_two_processes(work: Callable[[Share], None], shares: Iterable[Share]) -> None:
    """Forks, so it must come before this process renders a PDF, which starts threads."""
    connection.close()  # each opens its own
    with ProcessPoolExecutor(2, get_context("fork")) as pool:
        list(pool.map(work, shares, chunksize=5))


def action_on(share: Share) -> CorporateAction:
    return CorporateAction.objects.get(isin=share.isin)


def csv_file(header: str, rows: Iterable[str]) -> bytes:
    return "\n".join([header, *rows, ""]).encode()


def settle() -> None:
    """What autovacuum would have done by the time that the next job runs."""
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")
