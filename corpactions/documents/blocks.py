"""The plain data that a document is made of. Published circulars are stored in this form."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from corpactions.calc.events import Text
from corpactions.documents.rows import Row
from corpactions.documents.spelling import inert, spelt

Block = dict[str, Any]


def paragraph(*sentences: str) -> Block:
    return {"type": "paragraph", "text": " ".join(filter(None, sentences))}


def formula(*lines: str) -> Block:
    return {"type": "formula", "lines": list(lines)}


def table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> Block:
    return {"type": "table", "head": list(head), "rows": [list(cells) for cells in rows]}


@dataclass(frozen=True)
class Translator:
    """Writes in one language."""

    language: str

    def __call__(self, text: Text, **values: object) -> str:
        return text.in_(self.language).format_map(
            {name: spelt(v, self.language) for name, v in values.items()}
        )

    def section(self, heading: Text, blocks: Iterable[Block]) -> Block:
        return {"heading": self(heading), "blocks": list(blocks)}

    def rows(self, rows: Iterable[Row]) -> list[dict[str, str]]:
        return [{"label": f"{label}:", "value": self.inert(value)} for label, value in rows]

    def inert(self, text: str) -> str:
        return inert(text, self.language)
