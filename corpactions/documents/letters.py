"""Circulars and messages as the subject and plain text of a mail."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from corpactions.calc.events import Text
from corpactions.documents.blocks import Block
from corpactions.documents.labels import CIRCULAR

ATTACHED = Text("The circular is attached.", "Das Rundschreiben finden Sie im Anhang.")


class Letter(NamedTuple):
    subject: str
    body: str


def circular_letter(number: str, document: Mapping[str, Any], language: str, link: str) -> Letter:
    subject = f"{CIRCULAR.in_(language)} {number}: {document['title']}"
    return Letter(subject, _joined(document["summary"], ATTACHED.in_(language), link))


def message_letter(document: Mapping[str, Any], link: str) -> Letter:
    return Letter(document["subject"], _joined(*map(_as_text, document["blocks"]), link))


def _joined(*paragraphs: str) -> str:
    return "\n\n".join(paragraphs) + "\n"


def _as_text(block: Block) -> str:
    if block["type"] == "table":
        rows = [block["head"], *block["rows"]]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return "\n".join("  ".join(map(str.rjust, row, widths)) for row in rows)
    return "\n".join(block["lines"]) if block["type"] == "formula" else str(block["text"])
