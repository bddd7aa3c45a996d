"""Books of different shapes, and how their holdings move from night to night."""

import random
from collections.abc import Iterator
from dataclasses import dataclass

from benchmarks.exchange import EXPIRIES, Share, shared_out

CHANGING, CHANGING_HANDS = 0.05, 0.1  # of the holdings each night; and of those


@dataclass(frozen=True)
class Shape:
    name: str
    shares: int
    series: int
    positions: int
    members: int
    accounts_each: int
    has_statistics: bool = True  # or the database is never analysed, nor vacuumed

    def list_shares(self, shrink: int) -> list[Share]:
        count = max(self.shares // shrink, 1)
        series = shared_out(max(self.series // shrink, 2 * len(EXPIRIES)), count)
        sizes = zip(series, shared_out(self.positions // shrink, count), strict=True)
        return [Share(number, *size) for number, size in enumerate(sizes)]


MANY_SHARES = Shape("many_shares", 300, 30_000, 300_000, 200, 1)
ONE_SHARE = Shape("one_share", 1, 20_000, 200_000, 50, 4, has_statistics=False)
FEW_MEMBERS = Shape("few_members", 100, 50_000, 100_000, 2, 2)
MANY_MEMBERS = Shape("many_members", 10, 1_000, 100_000, 1_000, 2)
SHAPES = (MANY_SHARES, ONE_SHARE, FEW_MEMBERS, MANY_MEMBERS)


@dataclass(slots=True)
class Pair:
    """One account long against one short, so that every series balances."""

    series: str
    long: int
    short: int
    spare: int  # an account that holds none of the series
    contracts: int


class Holdings:
    def __init__(self, shape: Shape, shares: list[Share]) -> None:
        self._random = random.Random(0)
        self._accounts = [f"M{m},P{a}" for m in range(shape.members) for a in range(shape.accounts_each)]
        self._pairs = [pair for share in shares for pair in self._pairs_in(share)]

    def _pairs_in(self, share: Share) -> Iterator[Pair]:
        counts = shared_out(share.position_count // 2, share.series_count)
        for series, count in zip(share.series(), counts, strict=True):
            accounts = iter(self._random.sample(range(len(self._accounts)), 3 * count))
            for long, short, spare in zip(accounts, accounts, accounts, strict=True):
                yield Pair(series, long, short, spare, self._random.randint(1, 500))

    def trade(self) -> None:
        """A day goes by. A holding that changes hands is closed in one account and opened in another."""
        for pair in self._random.sample(self._pairs, round(CHANGING * len(self._pairs))):
            pair.contracts = (pair.contracts + self._random.randint(0, 498)) % 500 + 1
            if self._random.random() < CHANGING_HANDS:
                pair.long, pair.spare = pair.spare, pair.long

    def rows(self, day: object) -> Iterator[str]:
        for pair in self._pairs:
            yield f"{day},{self._accounts[pair.long]},{pair.series},{pair.contracts},0"
            yield f"{day},{self._accounts[pair.short]},{pair.series},0,{pair.contracts}"
