"""The evidence for one of our own circulars: the row that each value stands in, and what does not belong."""

import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from corpactions.calc.events import KINDS, event_kind
from corpactions.documents import labels
from corpactions.documents.labels import LABELS, label_pattern
from corpactions.notices.findings import Findings
from corpactions.notices.prose.amounts import Spelling
from corpactions.notices.prose.inventory import TERMS
from corpactions.notices.prose.traced import Traced, at
from products.errors import Refusal

LONGEST_ROW = 300


def with_sources(reading: dict[str, Any], content: str) -> dict[str, Any]:
    findings, text, language = Findings(content), Traced(content).flat(), reading["language"]
    terms = KINDS[reading["kind"]].terms() if reading.get("kind") else []
    rows = list(re.finditer(f"(?:^| )({label_pattern(language)}):", text))
    names = {name: LABELS[name] for name in reading if name in LABELS} | {
        term.name: term.label for term in terms
    }
    for name, label in names.items():
        pattern = re.escape(label.in_(language)).replace(re.escape("{code}"), r"\S+")
        for row, following in zip(rows, [*rows[1:], None], strict=True):
            if re.fullmatch(pattern, row[1]):
                end = min(following.start() if following else len(text), row.end() + LONGEST_ROW)
                findings.ledger.cite(name, findings.ledger.phrase(text.place(row.start(1), end)))
    if number := re.search(f"{labels.CIRCULAR.in_(language)} [0-9]+/[0-9]+", text):
        findings.ledger.cite("circular", at(number))
    for noun, match in _strangers(reading, text):
        findings.ledger.enter(noun, at(match))
    evidence = findings.evidence(reading)
    # It states all the terms, so one that it leaves out is not taken over from the circular that it amends.
    omitted = [f"terms.{term.name}" for term in terms if not reading["terms"].get(term.name)]
    return reading | evidence | {"warnings": reading["warnings"] + findings.warnings, "unsettled": omitted}


def _strangers(reading: Mapping[str, Any], text: Traced) -> Iterator[tuple[str, re.Match[str]]]:
    """The ISINs, amounts and ratios that are none of the action's. We print no ratio with a colon."""
    words, figures = str([value for name, value in reading.items() if name != "warnings"]), _figures(reading)
    marked = Spelling(text, reading["language"]).marked(text)
    for noun, pattern in TERMS.items():
        for match in re.finditer(pattern, marked):
            figure = match[0][4:] if noun == "amount" else ""
            is_a_term = re.fullmatch(r"[0-9]+(?:\.[0-9]+)?", figure) and Decimal(figure) in figures
            if not is_a_term and text.cut_at(at(match)) not in words:
                yield noun, match


def _figures(reading: Mapping[str, Any]) -> set[Decimal | None]:
    """Those of the terms, and the price up to which rights are worthless, which the procedure prints."""
    try:
        event = event_kind(reading["kind"]).from_json(reading["terms"])
    except Refusal:
        return set()
    return {event.worthless_up_to(), *(value for _, value in event.stated())}
