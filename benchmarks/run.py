import sys
import time

from django.db import connection

from benchmarks import api, applying, loading, nights, searching, serving, valuing
from benchmarks.exchange import LargeExchange
from benchmarks.measuring import Databases, Figures
from config import schema
from config.postgres import Cluster

AGEING_SHRINK = 10


def run(cluster: Cluster, shrink: int, *, is_long: bool) -> Figures:
    began, figures = time.monotonic(), Figures()

    def report(step: str, measured: Figures) -> None:
        figures.update({name: round(value, 3) for name, value in measured.items()})
        print(f"{time.monotonic() - began:4.0f} s  {step}", file=sys.stderr)

    schema.prepare(upgrade=True)
    databases = Databases(cluster)
    databases.stop_autovacuum()
    report("ran the nights of each shape", nights.measure_shapes(databases, shrink))
    report(
        "ran thirty nights",
        nights.measure_ageing(databases, shrink if is_long else max(shrink, AGEING_SHRINK)),
    )
    report("valued 5,000 series", valuing.measure(databases, shrink))
    exchange = LargeExchange(shrink)
    exchange.list_contracts()
    report("listed the contracts", {})
    report("loaded the positions", loading.measure(databases, exchange))
    exchange.prepare_ex_dates([exchange.large, *exchange.tenths, *exchange.crowd])
    report("signed and determined the actions", {})
    report("applied", applying.measure(databases, exchange))
    figures["apply_vs_floor"] = max(figures["apply_vs_floor"], figures["apply_vs_floor_large"])
    report("searched the lists", searching.measure(exchange))
    report("read pages", api.measure())
    report("ran a crowded ex date, and served over HTTP", serving.measure(databases, exchange))
    connection.close()
    return figures | {"total_seconds": round(time.monotonic() - began)}
