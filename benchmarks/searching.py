"""Searches in the admin's list of positions, against the list as it opens."""

from functools import partial
from statistics import median

from django.test import Client

from benchmarks.exchange import LargeExchange
from benchmarks.measuring import Figures, seconds

ROUNDS = 5


def measure(exchange: LargeExchange) -> Figures:
    client = Client(headers={"Host": "localhost"})
    client.force_login(exchange.cast.supervisor, backend="django.contrib.auth.backends.ModelBackend")

    def typical_seconds(words: str) -> float:
        if (get := partial(client.get, "/admin/products/position/", {"q": words}))().status_code != 200:
            raise SystemExit(f"the search for {words!r} failed")
        return median(seconds(get) for _ in range(ROUNDS))

    large, small = exchange.large, exchange.crowd[0]  # both among the oldest rows
    searches = (
        large.codes[0],
        large.isin,
        small.codes[1],
        "Company",
        "M1",
        f"{large.codes[0]} M1",
        "nothing",
    )
    plain, slowest = typical_seconds(""), max(map(typical_seconds, searches))
    return {"search_vs_list": slowest / plain, "search_ms": 1000 * slowest, "list_ms": 1000 * plain}
