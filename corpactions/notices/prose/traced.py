"""Text that remembers where each character stood in the notice, however it is cut and respelt."""

import re
from bisect import bisect_left
from collections.abc import Callable, Sequence
from typing import Self

from corpactions.notices.ledger import Span


class Traced(str):
    """Only the methods here keep the trace. What is put in for a match stands for the whole of that match."""

    origins: Sequence[tuple[int, int]]

    def __new__(cls, text: str, origins: Sequence[tuple[int, int]] | None = None) -> Self:
        traced = super().__new__(cls, text)
        traced.origins = [(at, at + 1) for at in range(len(text))] if origins is None else origins
        return traced

    def place(self, start: int = 0, end: int | None = None) -> Span:
        end = len(self) if end is None else end
        return Span(self.origins[start][0], self.origins[end - 1][1]) if start < end else Span(0, 0)

    def cut(self, start: int, end: int | None = None) -> "Traced":
        return Traced(self[start:end], self.origins[start:end])

    def cut_at(self, place: Span) -> "Traced":
        """The stretch that came from a place in the notice."""
        return self.cut(*(bisect_left(self.origins, (offset,)) for offset in place))

    def sub(self, pattern: str | re.Pattern[str], by: str | Callable[[re.Match[str]], str]) -> "Traced":
        pieces, origins, position = [], list[tuple[int, int]](), 0
        for match in re.finditer(pattern, self):
            new = by(match) if callable(by) else match.expand(by) if "\\" in by else by
            if new != match[0]:
                start, end = match.span()
                pieces += [self[position:start], new]
                origins += self.origins[position:start]
                origins += [self.place(start if start < end else start - 1, end)] * len(new)
                position = end
        return (
            Traced("".join([*pieces, self[position:]]), [*origins, *self.origins[position:]])
            if pieces
            else self
        )

    def trimmed(self) -> "Traced":
        return self.cut(len(self) - len(self.lstrip()), len(self.rstrip()))

    def flat(self) -> "Traced":
        """On one line, with single spaces."""
        return self.sub(r"\s{2,}|[^\S ]", " ").trimmed()


def traced(match: re.Match[str], group: int | str = 0) -> Traced:
    """A group of a match in traced text."""
    assert isinstance(match.string, Traced)
    return match.string.cut(*match.span(group))


def at(match: re.Match[str], group: int | str = 0) -> Span:
    """Where a group of a match in traced text stands in the notice."""
    assert isinstance(match.string, Traced)
    return match.string.place(*match.span(group))
