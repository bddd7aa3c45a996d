import sys
import time

from django.db import connection

from benchmarks import api, applying, loading, serving
from benchmarks.exchange import Exchange
from benchmarks.measuring import Databases, Figures
from config import schema
from config.postgres import Cluster


def run(cluster: Cluster, shrink: int) -> Figures:
    began, figures = time.monotonic(), Figures()

    def report(step: str, measured: Figures) -> None:
        figures.update({name: round(value, 3) for name, value in measured.items()})
        print(f"{time.monotonic() - began:4.0f} s  {step}", file=sys.stderr)

    schema.prepare(upgrade=True)
    databases, exchange = Databases(cluster), Exchange(shrink)
    exchange.list_contracts()
    report("listed the contracts", {})
    report("loaded the positions", loading.measure(databases, exchange))
    exchange.prepare_ex_dates()
    report("signed and determined the actions", {})
    report("applied", applying.measure(databases, exchange))
    report("read pages", api.measure())
    report("ran a crowded ex date, and served over HTTP", serving.measure(databases, exchange))
    connection.close()
    return figures | {"total_seconds": round(time.monotonic() - began)}
