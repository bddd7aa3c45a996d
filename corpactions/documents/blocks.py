"""The plain data that a document is made of. Published circulars are stored in this form."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from corpactions.calc.events import Text
from corpactions.documents.rows import Row
from corpactions.documents.spelling import inert, spelt
from products.figures import plain

Block = dict[str, Any]


def paragraph(*sentences: str) -> Block:
    return {"type": "paragraph", "text": " ".join(filter(None, sentences))}


def formula(*lines: str) -> Block:
    return {"type": "formula", "lines": list(lines)}


def table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> Block:
    return {"type": "table", "head": list(head), "rows": [list(cells) for cells in rows]}


def figure_table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> Block:
    """A table whose cells are set as numbers."""
    return table(head, rows) | {"figures": True}


@dataclass(frozen=True)
class Translator:
    """Renders phrases and values in one language. Call it with a `Text` and its placeholders' values."""

    language: str

    def __call__(self, text: Text, **values: object) -> str:
        return text.in_(self.language).format_map(
            {name: spelt(v, self.language) for name, v in values.items()}
        )

    def figure(self, value: Decimal | None, places: int = 2) -> str:
        """For a table's cell: with at least these places, or a dash for none."""
        return "–" if value is None else spelt(Decimal(plain(value, places)), self.language)

    def section(self, heading: Text, blocks: Iterable[Block]) -> Block:
        return {"heading": self(heading), "blocks": list(blocks)}

    def rows(self, rows: Iterable[Row]) -> list[dict[str, str]]:
        return [{"label": f"{label}:", "value": self.inert(value)} for label, value in rows]

    def inert(self, text: str) -> str:
        return inert(text, self.language)
