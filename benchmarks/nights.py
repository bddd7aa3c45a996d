"""A book's nightly files, against COPY of the same file: on each shape, and as the book grows old."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, time, timedelta
from functools import partial
from statistics import mean, median
from tempfile import NamedTemporaryFile
from time import sleep

import psutil
from django.db import connection
from django.db.models import Model

from benchmarks import api, applying, floors
from benchmarks.exchange import KEY, LAST_CUM_DATE, Exchange, csv_file, settle
from benchmarks.measuring import Databases, Figures, seconds
from benchmarks.shapes import MANY_SHARES, ONE_SHARE, SHAPES, Holdings, Shape
from corpactions.rehearsal.replay import at
from products.calendars import is_trading_day
from products.models import Member, Position, PositionLoad, SettlementPrice
from products.services.bulk import history_model

NIGHTS, NIGHTS_A_YEAR, MB = 30, 250, 2**20
OF_POSITIONS = (Position, history_model(Position), PositionLoad)
OF_PRICES = (SettlementPrice, history_model(SettlementPrice))


class Nights:
    """A book of one shape, with so many nights to go until the last cum day."""

    def __init__(self, shape: Shape, shrink: int, count: int) -> None:
        self.shape, self.exchange = shape, Exchange(shape.list_shares(shrink))
        self._holdings = Holdings(shape, self.exchange.shares)
        before = (LAST_CUM_DATE - timedelta(n) for n in range(2 * count + 7))
        self._days: Iterator[date] = reversed([*filter(is_trading_day, before)][:count])
        self.exchange.list_contracts()

    def next_file(self) -> bytes:
        self.day = next(self._days)
        self.exchange.set_clock(at(self.day, time(20)))
        if self.shape.has_statistics:
            settle()
        self._holdings.trade()
        return csv_file(f"date,member,account,{KEY},long,short", self._holdings.rows(self.day))

    def load(self, file: bytes, **options: bool) -> tuple[float, int]:
        """The seconds that it took, and the bytes that it added."""
        before = _bytes_of(OF_POSITIONS)
        taken = seconds(partial(self.exchange.load, "positions", file, **options))
        if (held := Position.objects.on(self.day).open().count()) != (named := file.count(b"\n") - 1):
            raise SystemExit(f"the book has {held:,} holdings on {self.day}, and the file {named:,}")
        return taken, _bytes_of(OF_POSITIONS) - before

    def load_prices(self) -> tuple[float, int]:
        before, file = _bytes_of(OF_PRICES), self.exchange.price_file(self.day, self.exchange.shares)
        return seconds(partial(self.exchange.load, "settlement_prices", file)), _bytes_of(OF_PRICES) - before


def measure_shapes(databases: Databases, shrink: int) -> Figures:
    """Each figure for each shape, and under its bare name the worst of them."""
    figures = Figures()
    for shape in SHAPES:
        for name, value in databases.in_own_process(partial(_measure_shape, shape, shrink)).items():
            figures[f"{name}_{shape.name}"] = value
            if "_vs_" in name or name.endswith("peak_mb"):
                figures[name] = max(value, figures.get(name, value))
    return figures


def _measure_shape(shape: Shape, shrink: int, url: str) -> Figures:
    nights = Nights(shape, shrink, 4)
    first, first_bytes = nights.load(nights.next_file(), snapshot=True)
    later, later_bytes = nights.load(file := nights.next_file(), snapshot=True)
    floor = floors.copy_seconds(file)
    complete, _ = nights.load(nights.next_file(), complete=True)
    figures = {
        "first_night_vs_copy": first / floor,
        "later_night_vs_copy": later / floor,
        "complete_vs_copy": complete / floor,
        "later_vs_first_night_bytes": later_bytes / first_bytes,
        "first_night_seconds": first,
        "later_night_seconds": later,
        "complete_seconds": complete,
        "copy_floor_seconds": floor,
        "first_night_mb": first_bytes / MB,
        "later_night_mb": later_bytes / MB,
    }
    if shape in (MANY_SHARES, ONE_SHARE):  # also the snapshot that the adjustment waits for
        figures["load_peak_mb"] = _peak_of_command(nights.next_file(), url) / MB
    if shape == ONE_SHARE:
        nights.exchange.prepare_ex_dates(nights.exchange.shares, has_statistics=False)
        figures |= applying.against_floor(nights.exchange.shares[0])
    return figures


def measure_ageing(databases: Databases, shrink: int) -> Figures:
    return databases.in_own_process(partial(_measure_ageing, shrink))


def _measure_ageing(shrink: int, url: str) -> Figures:
    """One night is too noisy to compare, so each of the two figures is the median of three in a row."""
    nights, loads, pages, sizes = Nights(MANY_SHARES, shrink, NIGHTS), [], [], []
    for night in range(1, NIGHTS + 1):
        positions, stored = nights.load(nights.next_file(), snapshot=True)
        prices, priced = nights.load_prices()
        loads.append(positions + prices)
        sizes.append((stored, priced))
        if night in (3, NIGHTS):
            settle()
            pages.append(api.first_page_seconds(Member.objects.earliest("id")))
    third, thirtieth = median(loads[1:4]), median(loads[-3:])
    stored, priced = map(mean, zip(*sizes[1:], strict=True))  # type: ignore[assignment]
    return {
        "thirtieth_vs_third_night": thirtieth / third,
        "thirtieth_vs_third_page": pages[1] / pages[0],
        "third_night_seconds": third,
        "thirtieth_night_seconds": thirtieth,
        "third_page_ms": 1000 * pages[0],
        "thirtieth_page_ms": 1000 * pages[1],
        "aged_positions": Position.objects.latest_known().open().count(),
        "nightly_positions_mb": stored / MB,
        "nightly_prices_mb": priced / MB,
        "year_mb": (sum(sizes[0]) + (NIGHTS_A_YEAR - 1) * (stored + priced)) / MB,
    }


def _bytes_of(models: tuple[type[Model], ...]) -> int:
    with connection.cursor() as cursor:
        tables = [model._meta.db_table for model in models]
        cursor.execute("SELECT sum(pg_total_relation_size(name)) FROM unnest(%s::text[]) name", [tables])
        return int(cursor.fetchone()[0])


def _peak_of_command(file: bytes, url: str) -> int:
    """The largest resident size of `exdate load`, sampled twenty times a second."""
    with NamedTemporaryFile(suffix=".csv") as saved:
        saved.write(file)
        saved.flush()
        command = [sys.executable, "manage.py", "load", "positions", saved.name, "--snapshot"]
        load = psutil.Popen(command, env=os.environ | {"DATABASE_URL": url}, stderr=subprocess.PIPE)
        peak = 0
        while load.poll() is None:
            sleep(0.05)
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, load.memory_info().rss)
        if load.returncode:
            raise SystemExit(load.stderr.read().decode())
        return peak
