"""The account of a notice: where each value came from, and what no reader could explain."""

from collections import defaultdict
from typing import Any, NamedTuple

LONGEST_QUOTE = 160
MAX_PLACES = 50


class Span(NamedTuple):
    """A place in the notice's text."""

    start: int
    end: int

    def overlaps(self, other: "Span") -> bool:
        return self.start < other.end and other.start < self.end

    def through(self, other: "Span") -> "Span":
        return Span(min(self.start, other.start), max(self.end, other.end))


class Mention(NamedTuple):
    """Something that could be a term, such as an amount. It must be used, dismissed or reported."""

    noun: str
    at: Span
    context: Span


class Ledger:
    def __init__(self, text: str) -> None:
        self.text = text
        self._mentions: list[Mention] = []
        self._accounted = bytearray(len(text))
        self._cited: dict[str, list[Span]] = defaultdict(list)
        self._parts: dict[Span, tuple[Span, ...]] = {}

    def phrase(self, whole: Span, *parts: Span) -> Span:
        """A place that is quoted whole, but accounts for nothing that stands between its parts."""
        self._parts[whole] = parts
        return whole

    def enter(self, noun: str, at: Span, context: Span | None = None) -> None:
        self._mentions.append(Mention(noun, at, context or at))

    def account_for(self, *places: Span | None) -> None:
        """What stands there was used, is known to be irrelevant, or has a warning of its own."""
        for place in filter(None, places):
            for start, end in self._parts.get(place, [place]):
                self._accounted[start:end] = b"\1" * (end - start)

    def cite(self, field: str, *places: Span | None) -> None:
        """Records where a field's value stands."""
        self.account_for(*places)
        self._cited[field] += [place for place in places if place and place.start < place.end]

    def move(self, field: str, to: str) -> None:
        """The places that were cited for one field are another's."""
        self._cited[to] += self._cited.pop(field, [])

    def places(self, field: str) -> list[Span]:
        return list(dict.fromkeys(self._cited[field]))

    def is_open(self, at: Span) -> bool:
        return 0 in self._accounted[at.start : at.end]

    def is_untouched(self, at: Span) -> bool:
        """Whether nothing there is accounted for or quoted as a source."""
        return 1 not in self._accounted[at.start : at.end] and not any(map(at.overlaps, self._parts))

    def enter_unless_reported(self, noun: str, places: list[Span]) -> None:
        """A place that holds something unread is shown for that already."""
        reported = bytearray(len(self.text))
        for mention in self.unread():
            reported[mention.at.start] = 1
        self._mentions += [Mention(noun, at, at) for at in places if 1 not in reported[at.start : at.end]]

    def unread(self) -> list[Mention]:
        return sorted((one for one in self._mentions if self.is_open(one.at)), key=lambda one: one.at)

    def quote(self, at: Span) -> str:
        words = " ".join(self.text[at.start : at.end].split())
        return f"“{words[:LONGEST_QUOTE]}{'…' * (len(words) > LONGEST_QUOTE)}”"

    def as_source(self, places: list[Span]) -> dict[str, Any]:
        """The first place to the letter, and the offsets of them all."""
        text = self.text[places[0].start : places[0].end]
        return {"text": text, "places": [list(place) for place in places[:MAX_PLACES]]}
