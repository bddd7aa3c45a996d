"""A notice's text with the places marked that its reading rests on."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any, NamedTuple

UNREAD = ""


class Stretch(NamedTuple):
    text: str
    fields: list[str]  # whose values were read from it
    anchors: list[str]  # the fields whose first place begins with it
    is_unread: bool


def stretches(text: str, reading: Mapping[str, Any]) -> list[Stretch]:
    """Cut wherever a place begins or ends, as places overlap. A reading of release 1.0 has none."""
    sources = reading.get("sources", {})
    places = [(field, *place) for field, source in sources.items() for place in source["places"]]
    places += [(UNREAD, *source["places"][0]) for source in reading.get("unread", ())]
    cuts = sorted({0, len(text), *(offset for _, *offsets in places for offset in offsets)})
    found = []
    for start, end in pairwise(cuts):
        over = list(dict.fromkeys(field for field, first, last in places if first <= start < last))
        anchors = [field for field, source in sources.items() if source["places"][0][0] == start]
        found.append(Stretch(text[start:end], [field for field in over if field], anchors, UNREAD in over))
    return found
