"""Reads a notice in prose by its labels and its sense, and accounts for all that it holds."""

import re
from typing import Any

from corpactions.calc.announcement import circular_number
from corpactions.calc.fields import long_text
from corpactions.calc.fields import text as short_text
from corpactions.notices.findings import Findings
from corpactions.notices.prose import contracts, history, layout, title
from corpactions.notices.prose.document import ASIDE, Document
from corpactions.notices.prose.event import EventReader
from corpactions.notices.prose.figures import figures_in
from corpactions.notices.prose.identity import identity_of
from corpactions.notices.prose.inventory import take_stock
from corpactions.notices.prose.kinds import kind_of
from corpactions.notices.prose.labels import CIRCULAR, HIGH_PRIORITY
from corpactions.notices.prose.names import are_alike
from corpactions.notices.prose.schedule import dates_of, open_dates
from corpactions.notices.prose.statements import unread_sentences
from corpactions.notices.prose.succession import succession_of
from corpactions.notices.prose.table import read_table
from corpactions.notices.prose.tidying import language_of, tidied
from corpactions.notices.prose.traced import Traced, at
from products.errors import Refusal

NOT_A_NOTICE = "is not a notice: it has no title or labels, and names no company with a corporate action"
FEWEST_LABELS = 4
NAMES = ("company", "new_name", "distributed_name")


def read(content: str) -> dict[str, Any]:
    text, findings = tidied(content), Findings(content)
    number, language = layout.circular_number_in(text), language_of(text)
    if number and len({circular_number(n) for n in re.findall(rf"{CIRCULAR}\s+Dat(?:e|um):", text)}) > 1:
        raise Refusal("holds more than one circular: read them one at a time")
    document = _document(text, findings, language, is_numbered=bool(number))
    history.rank_updates(document, findings)
    table = read_table(text, findings)
    reader = EventReader(document, findings, figures_in(document, findings), _kind(document, findings))
    event = reader.read()
    dates = dates_of(document, findings, event["kind"])
    products, excluded = contracts.products_of(document, findings, table.codes)
    priority = re.search(HIGH_PRIORITY, text.cut(0, 1500))
    findings.ledger.cite("high_priority", priority and at(priority))
    stated = {
        "language": language,
        "circular": number and findings.cited("circular", circular_number, number, number.place()),
        "high_priority": bool(priority),
        "company": document.company,
        "products": products or None,
        "excluded_products": excluded or None,
        "standard_sizes": contracts.standard_sizes_of(document, findings, products),
        **event,
        "new_codes": table.new_codes or None,
        **dates,
        **succession_of(document, findings, products, dates["ex_date"]),
        **identity_of(document, findings, event["kind"], reader.received),
        **_remarks(document, findings),
        **history.function_of(document, findings, number),
    }
    if not (stated["ex_date"] or stated["last_cum_date"] or stated.get("function") == "cancel"):
        stated |= open_dates(document, findings, event["kind"])
    sentences = unread_sentences(document, findings.ledger) if stated.get("function") != "cancel" else []
    take_stock(document, findings.ledger, [stated.get(name) or "" for name in NAMES])
    findings.ledger.enter_unless_reported("sentence", sentences)
    return findings.conclude(stated)


def _document(text: Traced, findings: Findings, language: str, *, is_numbered: bool) -> Document:
    is_form = layout.is_form(text)
    has_heading = is_numbered or is_form or title.has_web_heading(text)
    heading = None if is_form else title.title_in(text, any_measure=has_heading)
    parts = layout.parts_of(title.without(heading, text) if heading else text)
    labelled = next((part.lines.flat() for part in parts if part.label == "company"), None)
    name = heading.company if heading else labelled or title.subject_of(text)
    if not (has_heading or name or len({part.label for part in parts}) >= FEWEST_LABELS):
        raise Refusal(NOT_A_NOTICE)
    if name and not heading and not labelled:
        findings.warn(f"The notice has no title. Check that {name} is the company whose share it is about.")
    elif (
        name
        and (others := title.companies_in(text))
        and not any(are_alike(name, one) for one in (*others, title.target_of(text) or ""))
    ):
        findings.warn(f"The company is {name} in the title, but {others[0]} in the text.")
    company = findings.cited("company", short_text, name, name.place()) if name else None
    return Document(
        text, [layout.Part("title", heading.measure), *parts] if heading else parts, language, company
    )


def _kind(document: Document, findings: Findings) -> str | None:
    measures = [part.lines.flat() for part in document.parts if part.label in ("title", "measure")]
    silent = (*ASIDE, "title", "measure", "dividend_entitlement")
    story = [passage.text for passage in document.passages if passage.label not in silent]
    return kind_of(findings, measures, story, document.text)


def _remarks(document: Document, findings: Findings) -> dict[str, Any]:
    def values(label: str, until: str, parse: Any = long_text) -> list[str]:
        """They go into the circular as they are. A term among them is still reported."""
        found = []
        for lines in document.written(label):
            end = re.search(until, lines)
            words = lines.cut(0, end and end.start()).flat()
            found.append(findings.cited(label, parse, words, findings.ledger.phrase(words.place())))
        return list(filter(None, found))

    name_ends = rf"\n|{HIGH_PRIORITY}| \S+, (?:\w+ )?[0-9]"
    return {
        "authorized_by": next(iter(values("authorized_by", name_ends, short_text)), None),
        "dividend_entitlement": next(iter(values("dividend_entitlement", r"\n\n")), None),
        "rule_reference": next(
            iter(values("rule_reference", r"\.?(?:\n\n|\s*The updated|\s*Die aktualisierten|$)")), None
        ),
        "signed_by": values("signed_by", name_ends, short_text),
    }
