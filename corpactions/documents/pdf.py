"""A composed circular as PDF/A. The same document always gives the same bytes."""

import json
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Any

import typst

from corpactions.documents.phrases.general import CODE_POINTS
from corpactions.documents.spelling import CONTINUED, printable

LAYOUT = files(__package__).joinpath("circular.typ").read_bytes()


def to_pdf(document: Mapping[str, Any]) -> bytes:
    shown = _printable(document)
    replaced = json.dumps(shown).count("[U+") > json.dumps(document).count("[U+")
    inputs = {
        "document": json.dumps(shown),
        "note": CODE_POINTS.in_(document["language"]) if replaced else "",
        "continued": CONTINUED,
    }
    # PDF/A also makes a missing glyph an error, where plain PDF would print an empty box.
    return typst.compile(LAYOUT, font_paths=_fonts(), sys_inputs=inputs, pdf_standards="a-2u")


@cache
def _fonts() -> typst.Fonts:
    return typst.Fonts(include_system_fonts=False)


def _printable(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _printable(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_printable(item) for item in value]
    return printable(value) if isinstance(value, str) else value
